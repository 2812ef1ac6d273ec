"""Accessions as sources."""

import re
from hashlib import sha256
from pathlib import Path

from invindel.errors import InputError
from invindel.genomes.discovery import Source

_NUCLEOTIDE = re.compile(r"(?:[A-Z]{2}_[A-Z]{0,6}|[A-Z]{1,2}|[A-Z]{4}|[A-Z]{6})\d{5,11}(\.\d+)?")


def accession_source(text: str, folder: Path) -> Source:
    """One genome, whose replicons may have an accession each. The first gives the id."""
    accessions = tuple(dict.fromkeys(re.findall(r"[^\s+,;]+", text.upper()))) or (text,)
    for accession in accessions:
        if accession.startswith(("GCA_", "GCF_")):
            raise InputError(
                f"{accession} names an assembly. Give its nucleotide accessions, or download it "
                "with NCBI Datasets and give the zip."
            )
        if not _NUCLEOTIDE.fullmatch(accession):
            raise InputError(f"{accession!r} is no nucleotide accession, such as NC_012920.1.")
    name = "+".join(accessions)
    if len(accessions) > 2:
        name = f"{accessions[0]}+{sha256(name.encode()).hexdigest()[:12]}"
    return Source(
        folder / f"{name}.gb.gz",
        accessions[0],
        records="replicons" * (len(accessions) > 1),
        accessions=accessions,
    )
