"""Simulated genomes as an annotator would hand them over, mistakes included."""

import numpy as np
from Bio.Seq import Seq, reverse_complement, translate
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from invindel.jit import Array
from invindel.simulate.sequences import SPACER_CODONS, dna

MISSING, WRONG_STRAND, UNNAMED, WRONG_NAME = MISTAKES = (
    "missing",
    "wrong strand",
    "unnamed",
    "wrong name",
)
# A gene order has no names apart from its markers, and no DNA to correct them by.
ORDER_MISTAKES = MISTAKES[:2]


def draw_mistakes(
    size: int, noise: float, kinds: tuple[str, ...], rng: np.random.Generator
) -> dict[int, str]:
    """The mistakes of one genome, by place. The first gene is spared, so that one is left."""
    places = 1 + np.flatnonzero(rng.random(size - 1) < noise)
    return {place: kinds[rng.integers(len(kinds))] for place in places.tolist()}


def observed_order(markers: list[int], mistakes: dict[int, str]) -> list[int]:
    return [
        -marker if mistakes.get(place) == WRONG_STRAND else marker
        for place, marker in enumerate(markers)
        if mistakes.get(place) != MISSING
    ]


def _qualifiers(family: int, tag: str, coding: str, mistake: str) -> dict[str, list[str]]:
    name = f"sim{family + (mistake == WRONG_NAME)}"
    values = {"gene": name, "locus_tag": tag, "product": f"protein {name}", "transl_table": "11"}
    if mistake == UNNAMED:
        del values["gene"]
        values["product"] = "hypothetical protein"
    # A feature on the wrong strand has no reading frame to translate.
    if mistake != WRONG_STRAND:
        values["translation"] = translate(coding[:-3], table=11)
    return {key: [value] for key, value in values.items()}


def genbank_record(
    name: str,
    accession: str,
    markers: list[int],
    genes: list[Array],
    mistakes: dict[int, str],
    circular: bool,
) -> SeqRecord:
    """``genes`` holds the codons of each marker."""
    pieces, features, length, spacer = [], [], 0, 3 * SPACER_CODONS
    for place, (marker, codons) in enumerate(zip(markers, genes, strict=True)):
        text, mistake = dna(codons), mistakes.get(place, "")
        pieces.append(text if marker > 0 else reverse_complement(text))
        start = length + spacer * (marker > 0)
        length += len(text)
        if mistake != MISSING:
            strand = 1 if (marker > 0) != (mistake == WRONG_STRAND) else -1
            qualifiers = _qualifiers(
                abs(marker), f"{accession}_{place + 1}", text[spacer:], mistake
            )
            location = SimpleLocation(start, start + len(text) - spacer, strand)
            features.append(SeqFeature(location, "CDS", qualifiers=qualifiers))
    organism = f"Simulated genome {name}"
    source = SeqFeature(SimpleLocation(0, length, 1), "source", qualifiers={"organism": [organism]})
    return SeqRecord(
        Seq("".join(pieces)),
        f"{accession}.1",
        accession,
        f"{organism}, complete genome",
        features=[source, *features],
        annotations={
            "molecule_type": "DNA",
            "topology": "circular" if circular else "linear",
            "organism": organism,
            "source": organism,
        },
    )
