"""What a feature key or a type of the Sequence Ontology, by name or by accession, stands for."""

import re
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

# Types that are no genes, but tell how those are put together.
TRANSCRIPT, EXON, WHOLE_RECORD = "transcript", "exon", "record"
GENE_KINDS = frozenset(("CDS", "rRNA", "tRNA", "tmRNA", "ncRNA", "misc_RNA", "gene"))

# The first that matches counts. They cover the ontology's subtypes, under their old names too.
_PATTERNS = {
    "gene": r"(.+_|retro|trans|crypto)?gene|gene_(with|silenced|rearranged)_.+|.*pseudogene.*",
    "CDS": r"(.+_)?cds|cds_(fragment|predicted|independently_known|supported_.+|.*extension)",
    "rRNA": r"(?!pre)(.+_)?rrna|rrna_[\d_]+s",
    "tRNA": r"(?!pre)(.+_)?trna",
    "tmRNA": r"tmrna",
    "misc_RNA": r"misc_rna",
    TRANSCRIPT: r"(.+_)?mrna|mrna_(with|recoded)_.+|(.+_)?transcript",
    "ncRNA": r"(?!pre).+rna|rna_(6s|7sk)|.*ribozyme",
    EXON: r"(.+_)?exon|exon_of_single_exon_gene",
    WHOLE_RECORD: r"region|source|(.+_)?chromosome|(super)?contig|databank_entry|plasmid",
}
# A flat file has room for 15 or 16 letters of a key.
_CUT_SHORT = (
    *("protein_coding_gene", "small_subunit_rrna", "large_subunit_rrna"),
    *("pseudogenic_trna", "pseudogenic_rrna"),
)
_AMINO_ACIDS = {
    "asparaginyl": "Asn",
    "glutaminyl": "Gln",
    "isoleucyl": "Ile",
    "tryptophanyl": "Trp",
    "pyrrolysyl": "Pyl",
    "selenocysteinyl": "Sec",
}


class FeatureType(NamedTuple):
    """``kind`` is empty for a type of no concern. ``implied`` are the qualifiers that it stands
    for, as alanyl_tRNA does for a product."""

    kind: str
    implied: dict[str, str]


@cache
def _accessions() -> dict[int, str]:
    names: dict[int, str] = {}
    for row in Path(__file__).with_suffix(".tsv").read_text().splitlines()[1:]:
        name, *ranges = row.split()
        for ends in (text.split("-") for text in ranges):
            names |= dict.fromkeys(range(int(ends[0]), int(ends[-1]) + 1), name)
    return names


def _implied(name: str, kind: str) -> dict[str, str]:
    implied = {"pseudo": "true"} if "pseudogen" in name else {}
    if kind == "gene" and (rna := re.search(r"(?:^|_)(t|r|tm)rna_|(?<!m)rna_", name)):
        implied["gene_biotype"] = f"{rna[1] or 'nc'}RNA"
    elif kind == "tRNA" and (acid := re.fullmatch(r"(\w+yl)_trna", name)):
        implied["product"] = f"tRNA-{_AMINO_ACIDS.get(acid[1], acid[1][:3].title())}"
    elif kind == "rRNA" and (size := re.search(r"\d+(_\d)?s", name)):
        implied["product"] = f"{size[0].replace('_', '.').upper()} ribosomal RNA"
    elif kind == "rRNA" and (unit := re.search("(small|ssu)|large|lsu", name)):
        implied["product"] = f"{'small' if unit[1] else 'large'} subunit ribosomal RNA"
    return implied


@lru_cache(maxsize=1024)
def feature_type(written: str) -> FeatureType:
    name = written.lower()
    if accession := re.fullmatch(r"so[:_]([0-9]{1,7})", name):
        name = _accessions().get(int(accession[1]), "").lower()
    elif len(name) in (15, 16):
        name = next((whole for whole in _CUT_SHORT if whole.startswith(name)), name)
    kind = next((kind for kind, pattern in _PATTERNS.items() if re.fullmatch(pattern, name)), "")
    return FeatureType(kind, _implied(name, kind))
