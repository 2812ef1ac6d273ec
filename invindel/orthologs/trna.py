"""Transfer RNAs: amino acid and anticodon, from the annotation and from the sequence."""

import re
from functools import cache
from itertools import product
from typing import NamedTuple

from invindel.dna import on_strand, reverse_complement
from invindel.genomes.model import MITOCHONDRION, PLASTID, Feature

_AMINO_ACIDS = "AlaArgAsnAspCysGlnGluGlyHisIleLeuLysMetPheProSerThrTrpTyrValSec"
_THREE_LETTERS = dict(
    zip(re.findall("...", _AMINO_ACIDS.lower()), "ARNDCQEGHILKMFPSTWYVU", strict=True)
)
_STANDARD_CODE = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"
_CODONS = ["".join(codon) for codon in product("TCAG", repeat=3)]
# Readings outside the standard code, in mitochondria, mycoplasmas and by base modification.
_OTHER_CODONS = {"W": ["TGA"], "U": ["TGA"], "M": ["ATA"], "I": ["ATG"], "S": ["AGA"], "G": ["AGA"]}
# The usual numbering of animal mitochondria, by the first two letters of the codon.
_BOXES = {("L", "CT"): "L1", ("L", "TT"): "L2", ("S", "AG"): "S1", ("S", "TC"): "S2"}
_PAIRS = {"AT": 2, "TA": 2, "CG": 2, "GC": 2, "GT": 1, "TG": 1}
# Of 14: five stem pairs at 2 each, 2 for U33, and 1 each for pyrimidine 32 and purine 37.
SOUND_ARM = 11
# A plastid's three tRNAs with the anticodon CAU, which records often confuse. The sequences are
# those of Arabidopsis (NC_000932.1). Unrelated tRNAs share under a fifth of their words.
_PLASTID_CAU = {
    "I": b"GCATCCATGGCTGAATGGTTAAAGCGCCCAACTCATAATTGGCGAATTCGTAGGTTCAATTCCTACTGGATGCA",
    "M": b"ACCTACTTAACTCAGTGGTTAGAGTATTGCTTTCATACGGCAGGAGTCATTGGTTCAAATCCAATAGTAGGTA",
    "fM": b"CGCGGGGTAGAGCAGTTTGGTAGCTCGCAAGGCTCATAACCTTGAGGTCACGGGTTCAAATCCTGTCTCCGCAA",
}
_WORD, _SHARED_WORDS = 6, 1 / 3
# The initiator, as in trnM(cau)f and trnM-f.
_INITIATOR = re.compile(r"trnm(\W*ca[tu])?\W*f\W*$|initiator")

_NAME = re.compile(
    r"(?:(?:transfer[\s_-]*rna|trna)[\s_:\-]*(?P<long>f?(?:"
    + "|".join(_THREE_LETTERS)
    + r"))[a-z]*?"
    r"|(?:(?:transfer[\s_-]*rna|trna)[\s_:\-]+|trn|^mt-t|^(?=[a-z][12]?$))(?P<short>fm|[a-z]))"
    r"[_-]?(?P<number>\d)?(?:[\s_:\-(]*(?P<triplet>[acgtu]{2}[acgtunry]))?(?![a-z])"
)
_NOTED = re.compile(r"(anticodon|codons? recognized)[\s:=]*([acgtu]{2}[acgtunry])\b")


class Trna(NamedTuple):
    """``amino_acid`` is one letter, or fM. ``box`` is the first two letters of the codon."""

    amino_acid: str
    anticodon: str = ""
    box: str = ""


def _reverse(triplet: str) -> str:
    return reverse_complement(triplet.encode()).decode()


@cache
def _anticodons(amino_acid: str) -> frozenset[str]:
    letter = amino_acid[-1]
    codons = [c for c, meaning in zip(_CODONS, _STANDARD_CODE, strict=True) if meaning == letter]
    return frozenset(map(_reverse, codons + _OTHER_CODONS.get(letter, [])))


def with_anticodon(amino_acid: str, anticodon: str) -> Trna:
    return Trna(amino_acid, anticodon, _reverse(anticodon)[:2])


def annotated_trna(feature: Feature) -> Trna | None:
    texts = (feature.product, feature.gene, feature.note, feature.anticodon, feature.codon)
    return _parse(*(text.lower() for text in texts))


@cache
def _parse(product: str, gene: str, note: str, anticodon: str, codon: str) -> Trna | None:
    names = [m for text in (gene, product, note) if (m := _NAME.search(text))]
    letters = [
        "fM"
        if (m["long"] or m["short"]) in ("fm", "fmet")
        else _THREE_LETTERS.get(m["long"], "")
        if m["long"]
        else m["short"].upper()
        for m in names
    ]
    known = [letter for letter in letters if letter == "fM" or letter in _THREE_LETTERS.values()]
    if not known:
        return None
    initiator = "fM" in known or any(map(_INITIATOR.search, (gene, product, note)))
    amino_acid = "fM" if known[0] == "M" and initiator else known[0]
    names = [m for m, letter in zip(names, letters, strict=True) if letter[-1:] == amino_acid[-1]]
    noted = {kind[0]: triplet for kind, triplet in _NOTED.findall(note)}
    either = [m["triplet"] for m in names if m["triplet"]]
    valid = _anticodons(amino_acid)
    for text in (anticodon, noted.get("a", ""), *either):
        if (triplet := text.upper().replace("U", "T")) in valid:
            return with_anticodon(amino_acid, triplet)
    for text in (codon, noted.get("c", ""), *either):
        box = text.upper().replace("U", "T")[:2]
        if any(_reverse(triplet)[:2] == box for triplet in valid):
            return Trna(amino_acid, "", box)
    numbered = {f"{amino_acid}{m['number']}" for m in names}
    return Trna(amino_acid, "", next((b for (_, b), n in _BOXES.items() if n in numbered), ""))


@cache
def _any_anticodon(amino_acid: str) -> re.Pattern[str]:
    # Outside eukaryotic nuclei, only arginine has an A at the wobble position.
    valid = (a for a in sorted(_anticodons(amino_acid)) if a[0] != "A" or amino_acid == "R")
    return re.compile(f"(?={'|'.join(valid)})")


def best_arm(dna: bytes, amino_acid: str) -> tuple[int, str]:
    """The score and anticodon of the best anticodon arm that reads the amino acid."""
    text = dna.decode("latin-1")
    best = (0, 0, "")
    for found in _any_anticodon(amino_acid).finditer(text, 16, min(len(text) - 16, 44) + 2):
        at = found.start()
        stem = sum(_PAIRS.get(text[at - 3 - k] + text[at + 5 + k], 0) for k in range(5))
        loop = 2 * (text[at - 1] == "T") + (text[at - 2] in "CT") + (text[at + 3] in "AG")
        best = max(best, (stem + loop, -abs(at - 31), text[at : at + 3]))
    return best[0], best[2]


def read_trna(dna: bytes, trna: Trna, compartment: str) -> tuple[Trna, int]:
    """The tRNA as its sequence shows it, and the strand with a sound arm, or 0 if in doubt."""
    arms = {strand: best_arm(on_strand(dna, strand), trna.amino_acid) for strand in (1, -1)}
    strand = 1 if arms[1][0] >= arms[-1][0] else -1
    score, anticodon = arms[strand]
    # A stem is as good from the other strand, so only a clearly better loop turns a gene.
    if score < SOUND_ARM or (strand < 0 and (score == SOUND_ARM or score < arms[1][0] + 3)):
        return trna, 0
    amino_acid = trna.amino_acid
    if compartment == PLASTID and anticodon == "CAT":
        text = on_strand(dna, strand)
        words = {text[at : at + _WORD] for at in range(len(text) - _WORD + 1)}
        shared, name = max((sum(w in gene for w in words), n) for n, gene in _PLASTID_CAU.items())
        amino_acid = name if shared >= _SHARED_WORDS * len(words) else amino_acid
    return with_anticodon(amino_acid, anticodon), strand


def family_name(trna: Trna, compartment: str) -> str:
    """The family, or "" if it depends on an anticodon that is not known."""
    amino_acid, anticodon, box = trna
    if compartment == MITOCHONDRION:
        # The wobble base changes freely among animals (trnK is UUU or CUU), so only the box counts.
        if amino_acid in "LS":
            return f"trn{_BOXES[amino_acid, box]}" if (amino_acid, box) in _BOXES else ""
        second = (amino_acid, box) == ("R", "AG") or (amino_acid, anticodon) == ("I", "CAT")
        return f"trn{amino_acid}{'2' * second}"
    if compartment != PLASTID and (anticodon == "CAT" or amino_acid[-1] == "M"):
        # Bacterial annotators rarely tell the three CAU tRNAs apart.
        return "trnM-CAU"
    if not anticodon and amino_acid in ("M", "fM"):
        anticodon = "CAT"
    return f"trn{amino_acid}-{anticodon.replace('T', 'U')}" if anticodon else ""
