"""GFF3 files, with their FASTA, to records."""

import re
from collections import defaultdict
from urllib.parse import unquote

from invindel.errors import InputError
from invindel.genomes.fasta import match_sequences, no_sequence, parse_fasta
from invindel.genomes.feature_types import GENE_KINDS, WHOLE_RECORD
from invindel.genomes.hierarchy import Line, add_entries
from invindel.genomes.locations import Interval
from invindel.genomes.records import Record

_FASTA = re.compile(r"\n(?:##FASTA.*|(?=>))")
_GTF_ATTRIBUTE = re.compile(r'\s*(\w+) +"(.*)"\s*')
_POSITION = re.compile("[0-9]{1,12}")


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


def _line(text: str, number: int) -> tuple[str, Line]:
    columns = [column.strip() for column in text.split("\t", 8)]
    if len(columns) < 8 or not all(map(_POSITION.fullmatch, columns[3:5])):
        raise InputError(
            f"line {number} is not GFF3, which has nine columns between tabs, so the file is "
            "truncated or edited. Download or export it again."
        )
    name, _, kind, first, last, _, strand, phase = columns[:8]
    attributes = _attributes("".join(columns[8:]))
    if phase in ("1", "2"):
        attributes["codon_start"] = str(int(phase) + 1)
    interval = Interval(int(first), int(last), -1 if strand == "-" else 1)
    line = Line(unquote(kind), (interval,), attributes)
    if strand not in ("+", "-") and line.kind in GENE_KINDS:
        line = line._replace(intervals=(), remark="has no strand")
    return unquote(name), line


def _describe(record: Record, lines: list[Line], length: int) -> list[Line]:
    """Take what the lines say of the whole record, and return the others."""
    others, described = [], False
    for line in lines:
        given = line.qualifiers
        is_whole = line.kind == WHOLE_RECORD and line.intervals[0].first == 1 and not described
        if is_whole or ("is_circular" in given and line.kind not in GENE_KINDS):
            record.source, described = record.source | given, True
            record.circular |= given.get("is_circular", "").lower() == "true"
            record.states_topology |= "is_circular" in given
            length = length or line.intervals[0].last
        else:
            others.append(line)
    if record.length < length:
        raise InputError(
            f"record {record.name} should have {length} bases but its FASTA has {record.length}, "
            "so that is truncated or of another assembly. Download or export both again."
        )
    if record.source.get("genome") == "plasmid" or "plasmid-name" in record.source:
        record.source["plasmid"] = ""
    return others


def parse_gff(annotation: str, fasta: str) -> list[Record]:
    """Raises InputError, without the file's name."""
    lengths: dict[str, int] = {}
    lines: dict[str, list[Line]] = defaultdict(list)
    for number, text in enumerate(annotation.split("\n"), 1):
        if region := re.match(r"##sequence-region\s+(\S+)\s+\d+\s+([0-9]{1,12})", text):
            lengths[unquote(region[1])] = int(region[2])
        elif text.strip() and not text.lstrip().startswith("#"):
            name, line = _line(text, number)
            lines[name].append(line)
    records = parse_fasta(fasta)
    matched = match_sequences(lines, records)
    for name, record in match_sequences(lengths, records).items():
        _describe(record, [], lengths[name])
    for name, own in lines.items():
        if name in matched:
            add_entries(matched[name], _describe(matched[name], own, lengths.get(name, 0)))
        elif any(line.kind in GENE_KINDS for line in own):
            raise no_sequence(name)
    if assembly := re.search(r"^#!genome-build-accession \w+:(\S+)", annotation, re.M):
        for record in records:
            record.assembly = assembly[1]
    return records
