"""NCBI's five-column feature table, with its FASTA, to records."""

import re
from dataclasses import dataclass, field

from invindel.errors import InputError
from invindel.genomes.fasta import match_sequences, no_sequence, parse_fasta
from invindel.genomes.feature_types import GENE_KINDS, feature_type
from invindel.genomes.locations import Interval
from invindel.genomes.records import Entry, Record

_HEADER = re.compile(r">\s*Features?\s+(\S+)", re.I)
_OFFSET = re.compile(r"\[\s*offset\s*=\s*(-?[0-9]{1,12})\s*\]", re.I)
# Editors turn tabs into spaces, so any blank separates the columns.
_INTERVAL = re.compile(r" ?[<>]?([0-9]{1,12})\^?\s+[<>]?([0-9]{1,12})(?:\s+(\S+)(?:\s+(.*))?)?")
_QUALIFIER = re.compile(r"\s+([A-Za-z][\w-]*)(?:\s+(.*))?")


@dataclass
class _Feature:
    key: str
    ends: list[tuple[int, int]] = field(default_factory=list)
    qualifiers: dict[str, str] = field(default_factory=dict)

    def intervals(self) -> tuple[Interval, ...]:
        """The reverse strand is written backwards. A single base has the strand of the others."""
        strands = [(first < last) - (first > last) for first, last in self.ends]
        usual = next(filter(None, strands), 1)
        pairs = zip(self.ends, strands, strict=True)
        return tuple(Interval(min(ends), max(ends), strand or usual) for ends, strand in pairs)


def _features(text: str) -> dict[str, list[_Feature]]:
    tables: dict[str, list[_Feature]] = {}
    table, offset = None, 0
    for number, line in enumerate(map(str.rstrip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        if header := _HEADER.match(line):
            table, offset = tables.setdefault(header[1], []), 0
        elif shift := _OFFSET.fullmatch(line.strip()):
            offset = int(shift[1])
        elif table is not None and (row := _INTERVAL.fullmatch(line)) and (row[3] or table):
            if row[3]:
                table.append(_Feature(row[3]))
            table[-1].ends.append((int(row[1]) + offset, int(row[2]) + offset))
            if row[4] and (given := _QUALIFIER.fullmatch(f" {row[4]}")):
                table[-1].qualifiers[given[1].lower()] = given[2] or ""
        elif table and (given := _QUALIFIER.fullmatch(line)):
            table[-1].qualifiers.setdefault(given[1].lower(), " ".join((given[2] or "").split()))
        else:
            raise InputError(
                f"line {number} is not part of a feature table, whose lines hold a start, an end "
                "and a key, or three tabs and a qualifier. Download or export it again."
            )
    return tables


def _add(feature: _Feature, record: Record) -> None:
    (kind, implied), given = feature_type(feature.key), feature.qualifiers
    if kind in GENE_KINDS:
        if given.get("gene") == "-":
            # This says that the feature is not part of the gene around it.
            del given["gene"]
        if "|" in (written := given.get("protein_id", "")):
            given["protein_id"] += " " + written.rstrip("|").rpartition("|")[2]
        record.entries.append(Entry(kind, feature.intervals(), implied | given))
    elif feature.key == "source":
        record.source = given | record.source
    elif feature.key != "REFERENCE":
        record.ignored[feature.key] += 1


def parse_feature_table(text: str, fasta: str) -> list[Record]:
    """Raises InputError, without the file's name."""
    tables, records = _features(text), parse_fasta(fasta)
    matched = match_sequences(tables, records)
    for name, features in tables.items():
        if features and name not in matched:
            raise no_sequence(name)
        for feature in features:
            _add(feature, matched[name])
    return records
