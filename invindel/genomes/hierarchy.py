"""Features that are tied together by ID and Parent, as in GFF3, to one entry a gene or product."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from invindel.dna import on_strand
from invindel.genomes.feature_types import EXON, GENE_KINDS, TRANSCRIPT, feature_type
from invindel.genomes.locations import Interval
from invindel.genomes.records import Entry, Record, gene_name

_SERIAL = re.compile(r"\d{3}|(?<![a-z])(g|gene|cds|m?rna|peg|locus)[_.:-]?\d", re.I)
_STARTS = (b"ATG", b"GTG", b"TTG")
_ORGANELLE_STARTS = (*_STARTS, b"ATA", b"ATT", b"ATC")
# Lines that differ in one of these belong to different features, whatever their IDs.
_TELLING = ("locus_tag", "product", "derives_from")


class Line(NamedTuple):
    """A line of GFF3, or a feature of a flat file that was made from one."""

    type: str
    intervals: tuple[Interval, ...]
    qualifiers: dict[str, str]
    remark: str = ""

    @property
    def kind(self) -> str:
        stated = "misc_RNA" * (self.qualifiers.get("gbkey") == "misc_RNA")
        return stated or feature_type(self.type).kind

    @property
    def parents(self) -> list[str]:
        given = self.qualifiers.get("parent") or self.qualifiers.get("transcript_id", "")
        return [name.strip() for name in given.split(",") if name.strip()]


def _drop_serial_names(lines: list[Line]) -> None:
    """A Name that repeats an ID may be cox1 or G_0012. Only the second is one of a series."""
    repeating = [
        (line, key, name)
        for line in lines
        for key in ("name", "gene_id")
        if (name := line.qualifiers.get(key)) and not re.match(r"(?i)trna-[a-z]|trn[a-z]\b", name)
        if any(given.endswith(name) for given in (line.qualifiers.get("id", ""), *line.parents))
    ]
    stems = {name: re.sub(r"\d+", "#", name) for _, _, name in repeating}
    series = Counter(stems.values())
    names = len({line.qualifiers.get("name") for line in lines if line.kind == "gene"})
    described = any("product" in line.qualifiers for line in lines)
    for line, key, name in repeating:
        count = series[stems[name]]
        if count > 2 and (_SERIAL.search(name) or (described and count > 0.8 * names > 0)):
            del line.qualifiers[key]
            if line.kind == "gene":
                line.qualifiers.setdefault("locus_tag", name)


def _in_reading_order(lines: list[Line], record: Record) -> list[Line]:
    if len(lines) == 1:
        return lines
    if all(re.fullmatch("[0-9]{1,9}", line.qualifiers.get("part", "")) for line in lines):
        return sorted(lines, key=lambda line: int(line.qualifiers["part"]))
    strands = {interval.strand for line in lines for interval in line.intervals}
    if len(strands) > 1 or "trans-splic" in lines[0].qualifiers.get("exception", ""):
        return lines
    lines = sorted(lines, key=lambda line: line.intervals)
    ends = [(line.intervals[0].first, line.intervals[-1].last) for line in lines]
    gaps = [ends[i][0] - ends[i - 1][1] + record.length * (i == 0) for i in range(len(ends))]
    if (record.circular or gaps[0] == 1) and 2 * max(gaps) > record.length:
        # A gene across the origin starts after its widest gap.
        first = gaps.index(max(gaps))
        lines = lines[first:] + lines[:first]
    return lines[:: strands.pop()]


def _dna(line: Line, sequence: bytes) -> bytes:
    return b"".join(on_strand(sequence[a - 1 : b], strand) for a, b, strand in line.intervals)


def _phase(line: Line) -> int:
    return {"2": 1, "3": 2}.get(line.qualifiers.get("codon_start", ""), 0)


def _by_reading_frame(lines: list[Line], sequence: bytes) -> Iterator[list[Line]]:
    """Annotators give an ID to each exon, or to none, so the DNA must tell where a CDS ends."""
    run, dna = [lines[0]], _dna(lines[0], sequence)[_phase(lines[0]) :]
    for line in lines[1:]:
        own, last = _dna(line, sequence), dna[-3:] * (len(dna) % 3 == 0)
        renamed = line.qualifiers.get("name") != run[-1].qualifiers.get("name")
        starts = _ORGANELLE_STARTS if renamed else _STARTS * (last == b"TGA")
        if last in (b"TAA", b"TAG") or (not _phase(line) and own.startswith(starts)):
            yield run
            run, dna = [], b""
        dna += own if run else own[_phase(line) :]
        run.append(line)
    yield run


def _coding_sequences(lines: list[Line], of_one_gene: bool, record: Record) -> list[list[Line]]:
    """The CDS that the lines under one parent make up."""
    by_id = defaultdict(list)
    for line in lines:
        by_id[line.qualifiers.get("id")].append(line)
    if None not in by_id and (len(by_id) < len(lines) or not of_one_gene):
        return list(by_id.values())
    whole = [[line] for line in lines if len(line.intervals) > 1]
    exons = _in_reading_order([x for x in lines if len(x.intervals) == 1] or lines[:1], record)
    return (
        whole if len(whole) == len(lines) else [*whole, *_by_reading_frame(exons, record.sequence)]
    )


def _entry(group: list[Line], parts: list[Line], above: list[Line], record: Record) -> Entry:
    """``above`` are the feature's transcript and gene, which often hold its only names."""
    first, parts = group[0], _in_reading_order(parts, record)
    given = dict(first.qualifiers)
    if first.kind == "CDS" and len(parts) > 1:
        given["codon_start"] = str(_phase(parts[0]) + 1)
    for line in above:
        for key in ("product", "transl_table", "pseudo"):
            if value := line.qualifiers.get(key) or feature_type(line.type).implied.get(key):
                given.setdefault(key, value)
    if above and (above[-1].kind == "gene" or first.kind == "CDS"):
        given["gene_parent"] = above[-1].qualifiers["id"]
    if first.kind == "CDS" and any(line.kind == TRANSCRIPT for line in above):
        given.setdefault("gene", gene_name(above[-1].qualifiers))
    intervals = tuple(interval for line in parts for interval in line.intervals)
    return Entry(first.kind, intervals, feature_type(first.type).implied | given, first.remark)


def add_entries(record: Record, lines: list[Line], ids_are_unique: bool = True) -> None:
    """The record must have its sequence. Without ``ids_are_unique``, as in a flat file, only lines
    with a parent are joined."""
    _drop_serial_names(lines)
    by_id = {line.qualifiers["id"]: line for line in lines if "id" in line.qualifiers}
    groups: dict[tuple[object, ...], list[Line]] = defaultdict(list)
    exons = defaultdict(list)
    for index, line in enumerate(lines):
        given, kind = line.qualifiers, line.kind
        if kind not in GENE_KINDS:
            record.ignored[line.type] += 1
            for name in line.parents if kind == EXON and line.intervals else ():
                exons[name].append(line)
            continue
        telling = tuple(map(given.get, _TELLING))
        parents = [
            name
            for name in (line.parents if kind == "CDS" and line.intervals else ())
            if name not in by_id or by_id[name].kind in (TRANSCRIPT, "gene")
        ]
        for name in parents:
            groups[name, *telling, given.get("gene"), given.get("protein_id")].append(line)
        if not parents:
            own = ids_are_unique and line.intervals and given.get("id")
            groups[None, line.type, own or index, *telling].append(line)

    def ancestors(line: Line, parent: str) -> list[Line]:
        above = [by_id[parent]] if parent in by_id else []
        genes = above[0].parents if above and above[0].kind == TRANSCRIPT else []
        if len(genes) > 1:
            # What a polycistronic transcript says holds for none of its genes.
            above, genes = [], [line.qualifiers.get("derives_from", "")]
        above += [by_id[name] for name in genes if name in by_id]
        return [other for other in above if other.kind in (TRANSCRIPT, "gene")]

    found: list[tuple[str, list[Line]]] = []
    for (parent, *_), group in groups.items():
        if isinstance(parent, str):
            of_one_gene = len(by_id[parent].parents) < 2 if parent in by_id else True
            found += [(parent, cds) for cds in _coding_sequences(group, of_one_gene, record)]
        else:
            found.append(("", group))
    products = Counter(parent for parent, _ in found)
    for parent, group in found:
        first = group[0]
        above = ancestors(first, parent or "".join(first.parents[:1]))
        spliced = first.kind not in ("CDS", "gene") and len(first.intervals) == 1
        parts = exons.get(first.qualifiers.get("id", "")) if spliced else None
        entry = _entry(group, parts or group, above * (first.kind != "gene"), record)
        if parent and products[parent] > 1 and (own := gene_name(first.qualifiers)):
            # A name that several CDS would inherit does not tell them apart.
            entry.qualifiers["gene"] = own
        record.entries.append(entry)
