"""GenBank files to replicons."""

import gzip
import re
import warnings
import zlib
from pathlib import Path
from typing import Any

from Bio import SeqIO

from invindel.errors import InputError
from invindel.genomes.model import MITOCHONDRION, PLASTID, Feature, Part, Replicon

_KINDS = {"CDS", "rRNA", "tRNA", "tmRNA", "ncRNA", "misc_RNA", "gene"}


def _feature(source: Any) -> Feature:
    def text(key: str) -> str:
        return " ".join(source.qualifiers.get(key, [""])[0].split())

    parts: tuple[Part, ...] = ()
    if source.location is not None and not any(part.ref for part in source.location.parts):
        parts = tuple(Part(int(p.start), int(p.end), p.strand or 1) for p in source.location.parts)
    anticodon = re.search(r"seq:\s*([acgtu]{3})", text("anticodon"), re.IGNORECASE)
    return Feature(
        kind=source.type,
        parts=parts,
        gene=text("gene"),
        product=text("product"),
        locus_tag=text("locus_tag"),
        aliases=tuple(filter(None, map(text, ("protein_id", "old_locus_tag")))),
        note=text("note") if source.type != "CDS" else "",
        anticodon=anticodon[1] if anticodon else "",
        codon=text("codon_recognized"),
        protein=text("translation").replace(" ", ""),
        genetic_code=int(text("transl_table")) if text("transl_table").isdigit() else 11,
        phase={"2": 1, "3": 2}.get(text("codon_start"), 0),
        pseudo="pseudo" in source.qualifiers or "pseudogene" in source.qualifiers,
        trans_spliced="trans_splicing" in source.qualifiers,
        remark="" if parts else "the location cannot be read",
    )


def _without_parent_genes(features: list[Feature]) -> tuple[Feature, ...]:
    """Drop each gene feature that merely wraps a CDS or an RNA."""
    tags = {f.locus_tag for f in features if f.kind != "gene" and f.locus_tag}
    children = [part for f in features if f.kind != "gene" for part in f.parts]

    def is_parent(gene: Feature) -> bool:
        return gene.locus_tag in tags or any(
            2 * (min(p.end, c.end) - max(p.start, c.start)) >= min(p.end - p.start, c.end - c.start)
            for p in gene.parts
            for c in children
        )

    return tuple(f for f in features if f.kind != "gene" or not is_parent(f))


def _replicon(path: Path, record: Any) -> Replicon:
    origin: Any = next((f.qualifiers for f in record.features if f.type == "source"), {})
    label = f"{origin.get('organelle', [''])[0]} {record.description}".lower()
    organelle = ""
    if "mitochondri" in label:
        organelle = MITOCHONDRION
    elif re.search("plastid|chloroplast", label):
        organelle = PLASTID
    features = _without_parent_genes([_feature(f) for f in record.features if f.type in _KINDS])
    if any(part.end > len(record) for feature in features for part in feature.parts):
        raise InputError(f"{path}: record {record.id} has genes beyond the end of its sequence.")
    return Replicon(
        name=record.id,
        length=len(record),
        circular=record.annotations.get("topology") == "circular",
        sequence=bytes(record.seq).upper() if record.seq.defined else b"",
        features=features,
        description=record.description,
        organism=record.annotations.get("organism", ""),
        organelle=organelle,
        plasmid="plasmid" in origin or "plasmid" in record.description.lower(),
    )


def read_genbank(path: Path) -> list[Replicon]:
    try:
        with path.open("rb") as raw:
            opener: Any = gzip.open if raw.read(2) == b"\x1f\x8b" else open
        with (
            opener(path, "rt", encoding="utf-8-sig") as handle,
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("always")
            records = list(SeqIO.parse(handle, "genbank"))
    except (OSError, ValueError, EOFError, AssertionError, zlib.error) as error:
        raise InputError(f"{path}: cannot be read as GenBank ({error}).") from None
    if any(re.search("Premature end|Expected sequence length", str(w.message)) for w in caught):
        raise InputError(f"{path}: is truncated. Download it again.")
    if not records:
        raise InputError(f"{path}: holds no GenBank record.")
    return [_replicon(path, record) for record in records]
