"""GFF3 files, with their FASTA, to records."""

import re
from collections import defaultdict
from typing import NamedTuple
from urllib.parse import unquote

from invindel.errors import InputError
from invindel.genomes.flatfile import clean_sequence
from invindel.genomes.locations import Interval
from invindel.genomes.records import KINDS, Entry, Record

_KINDS = {
    **KINDS,
    **dict.fromkeys(("pseudogene", "ncrna_gene", "trna_gene", "rrna_gene"), "gene"),
    **dict.fromkeys(("rnase_p_rna", "srp_rna", "antisense_rna", "snorna", "snrna"), "ncRNA"),
    "pseudogenic_trna": "tRNA",
    "pseudogenic_rrna": "rRNA",
    "pseudogenic_cds": "CDS",
}
_WHOLE_RECORD = {"region", "source", "chromosome", "contig", "databank_entry"}
_FASTA = re.compile(r"^(?:##FASTA.*|(?=>))", re.M)
_GTF_ATTRIBUTE = re.compile(r'\s*(\w+) +"(.*)"\s*')


class _Line(NamedTuple):
    type: str
    interval: Interval
    phase: str
    stranded: bool
    attributes: dict[str, str]


def split_fasta(text: str) -> tuple[str, str]:
    """The annotation, and the FASTA that follows it."""
    mark = _FASTA.search(text)
    return (text[: mark.start()], text[mark.end() :]) if mark else (text, "")


def _attributes(column: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in column.split(";"):
        gtf = _GTF_ATTRIBUTE.fullmatch(item) if '"' in item else None
        key, value = gtf.groups() if gtf else item.partition("=")[::2]
        found.setdefault(key.strip().lower(), " ".join(unquote(value).split()))
    return found


def _line(text: str, number: int) -> tuple[str, _Line]:
    columns = [column.strip() for column in text.split("\t", 8)]
    if len(columns) < 8 or not all(re.fullmatch("[0-9]{1,12}", c) for c in columns[3:5]):
        raise InputError(
            f"line {number} is not GFF3, which has nine columns between tabs, so the file is "
            "truncated or edited. Download or export it again."
        )
    name, _, kind, first, last, _, strand, phase = columns[:8]
    interval = Interval(int(first), int(last), -1 if strand == "-" else 1)
    attributes = _attributes("".join(columns[8:]))
    return unquote(name), _Line(kind, interval, phase, strand in ("+", "-"), attributes)


def _in_reading_order(lines: list[_Line]) -> list[_Line]:
    if all(line.attributes.get("part", "").isdecimal() for line in lines):
        return sorted(lines, key=lambda line: int(line.attributes["part"]))
    strands = {line.interval.strand for line in lines}
    if len(strands) > 1 or "trans-splic" in lines[0].attributes.get("exception", ""):
        return lines
    return sorted(lines, key=lambda line: line.interval, reverse=strands == {-1})


def _add_entries(record: Record, lines: list[_Line]) -> None:
    """The lines of one feature share an ID; or, for a CDS, a transcript."""
    by_id = {line.attributes["id"]: line for line in lines if "id" in line.attributes}
    groups: dict[object, list[_Line]] = defaultdict(list)
    exons = defaultdict(list)
    for index, line in enumerate(lines):
        given, kind = line.attributes, line.type.lower()
        parent = by_id.get(given.get("parent", "").partition(",")[0])
        whole = line.interval.first == 1 and not record.source
        if kind in _WHOLE_RECORD and (whole or "is_circular" in given):
            record.source = given
            record.circular |= given.get("is_circular", "").lower() == "true"
            record.length = record.length or line.interval.last
        elif kind in _KINDS or given.get("gbkey") == "misc_RNA":
            key = given.get("id") or (kind == "cds" and given.get("transcript_id")) or index
            if kind == "cds" and parent and parent.type in ("mRNA", "transcript"):
                key = parent.attributes["id"]
                gene = by_id.get(parent.attributes.get("parent", ""), parent).attributes
                given.setdefault("gene", gene.get("gene") or gene.get("name", ""))
            groups[kind, key, given.get("locus_tag"), given.get("product")].append(line)
        else:
            record.ignored[line.type] += 1
            if kind == "exon" and parent:
                exons[parent.attributes["id"]].append(line)
    for group in groups.values():
        first = group[0]
        kind, given = _KINDS.get(first.type.lower(), "misc_RNA"), dict(first.attributes)
        spliced = exons.get(given.get("id", "")) if kind not in ("CDS", "gene") else None
        parts = _in_reading_order(spliced or group)
        if parts[0].phase in ("1", "2"):
            given["codon_start"] = str(int(parts[0].phase) + 1)
        if first.type.lower().startswith("pseudogen"):
            given["pseudo"] = "true"
        if first.stranded:
            record.entries.append(Entry(kind, tuple(line.interval for line in parts), given))
        else:
            record.entries.append(Entry(kind, (), given, "has no strand"))


def _add_sequences(records: dict[str, Record], fasta: str) -> None:
    for entry in f"\n{fasta}".split("\n>")[1:]:
        title, _, bases = entry.partition("\n")
        name, description = [*title.split(None, 1), "", ""][:2]
        record = records.setdefault(name, Record(name))
        if record.sequence:
            raise InputError(f"its FASTA has two sequences named {name}. Rename one.")
        record.sequence = clean_sequence(re.sub(r"\n#.*", "", bases), name)
        record.description = description.strip()
        record.circular |= bool(re.search("topology=circular|circular=true", title, re.I))
        if len(record.sequence) < record.length:
            raise InputError(
                f"record {name} should have {record.length} bases but its FASTA has "
                f"{len(record.sequence)}, so that is truncated or of another assembly. "
                "Download or export both again."
            )
        record.length = len(record.sequence)


def parse_gff(annotation: str, fasta: str) -> list[Record]:
    """Raises InputError, without the file's name."""
    records: dict[str, Record] = {}
    lines = defaultdict(list)
    for number, text in enumerate(annotation.split("\n"), 1):
        if region := re.match(r"##sequence-region\s+(\S+)\s+\d+\s+(\d{1,12})", text):
            records[unquote(region[1])] = Record(unquote(region[1]), int(region[2]))
        elif text.strip() and not text.lstrip().startswith("#"):
            name, line = _line(text, number)
            lines[name].append(line)
    for name, found in lines.items():
        _add_entries(records.setdefault(name, Record(name)), found)
    _add_sequences(records, fasta)
    assembly = re.search(r"^#!genome-build-accession \w+:(\S+)", annotation, re.M)
    for name, record in records.items():
        if record.entries and not record.sequence:
            raise InputError(
                f"record {name} has no sequence in the FASTA, which is truncated or names its "
                "sequences otherwise. The first word of each title must match column 1."
            )
        record.assembly = assembly[1] if assembly else ""
        if record.source.get("genome") == "plasmid" or "plasmid-name" in record.source:
            record.source["plasmid"] = ""
    return list(records.values())
