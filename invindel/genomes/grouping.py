"""What a file's records are: many genomes, the replicons of one, or its contigs."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from invindel.dna import reverse_complement
from invindel.errors import InputError
from invindel.genomes.model import Replicon

_ACCESSION = re.compile(r"(?:[A-Z]{2}_)?(?:[A-Z]{1,2})?\d{5,9}(?<=\d{5})(\.\d+)?")
_WHOLE = re.compile(r"complete (\w+ )?genome|genome assembly, organelle", re.I)
_FINISHED = re.compile(r"complete|chromosome|plasmid|segment", re.I)
# An unlabelled replicon under this share of the longest is taken for a plasmid.
_CHROMOSOME_SHARE = 0.2
# Below this length a genome is no cell's, and all of its published records are segments.
_LARGEST_SEGMENT = 100_000


class Choice(NamedTuple):
    """The records of one genome that are compared, and the reason for leaving out each other."""

    chosen: list[Replicon]
    left_out: list[tuple[Replicon, str]]
    draft: bool
    reason: str


def has_accession(record: Replicon) -> bool:
    return record.name[:1].isalpha() and bool(_ACCESSION.fullmatch(record.name))


def _content(record: Replicon) -> set[str]:
    labels = (f.gene or f.product for f in record.features if f.kind in ("CDS", "gene"))
    return {label.lower() for label in labels if label and "hypothetical" not in label.lower()}


def _sample_words(record: Replicon) -> set[bytes]:
    """Words picked by their first bases, so that related sequences yield the same ones."""
    forward = record.sequence[:5_000_000]
    backward = reverse_complement(forward)
    return {word for strand in (forward, backward) for word in re.findall(b"ACG[ACGT]{17}", strand)}


def _are_versions(first: Replicon, second: Replicon) -> bool:
    """Whether two records hold much the same genes, as no two parts of one genome do."""
    for share, of in ((0.6, _content), (0.2, _sample_words)):
        a, b = of(first), of(second)
        if len(a & b) >= max(3, share * len(a), share * len(b)):
            return True
    return False


def _main_records(records: Sequence[Replicon]) -> list[Replicon]:
    candidates = [record for record in records if not record.plasmid] or list(records)
    return [record for record in candidates if 2 * record.length >= candidates[0].length]


def _split_alike(records: list[Replicon]) -> list[list[Replicon]]:
    """Records that name the same organism and specimen may still be several genomes."""
    if all(r.organelle for r in records) and len({r.organelle for r in records}) > 1:
        kinds = sorted({record.organelle for record in records})
        return [g for k in kinds for g in _split_alike([r for r in records if r.organelle == k])]
    if len(records) == 1 or any(record.assembly for record in records):
        return [records]
    apart = [[record] for record in records]
    if all(record.plasmid and has_accession(record) for record in records):
        return apart
    main = _main_records(records)
    whole = [record for record in main if _WHOLE.search(record.description) and not record.unit]
    compared = combinations(main[:4], 2)
    small = main[0].length < 5 * _LARGEST_SEGMENT or main[0].organelle
    if not (len(whole) > 1 and small) and not any(_are_versions(*pair) for pair in compared):
        return [records]
    roles = {(record.plasmid, record.unit) for record in records}
    if len(roles) > 1 or (len(main) < len(records) and any(r.contig for r in records)):
        raise InputError(
            f"holds several genomes, such as {main[0].name} and {main[1].name}, and does not say "
            f"to which each record belongs. Give each genome a file, or set 'records' to genomes, "
            "replicons or contigs."
        )
    return apart


def _species(record: Replicon) -> list[str]:
    return record.organism.split()[:2]


def split_genomes(records: list[Replicon], setting: str) -> list[list[Replicon]]:
    """The records of each genome, longest first."""
    records = sorted(records, key=lambda record: (-record.length, record.name))
    if setting == "genomes":
        return [[record] for record in records]
    if setting != "auto":
        return [records]
    by_origin, origin_of = defaultdict(list), dict[tuple[str, str], str]()
    for record in records:
        # A scaffold and a contig of one project have accessions of different kinds.
        specimen = (record.organism, record.specimen)
        if record.assembly:
            origin_of.setdefault(specimen, record.assembly)
    for record in records:
        specimen = (record.organism, record.specimen)
        origin = origin_of.get(specimen) if record.contig else None
        by_origin[record.assembly or origin or specimen].append(record)
    groups = list(by_origin.values())
    hosts = [group for group in groups if not all(r.plasmid or not r.organism for r in group)]
    if len(hosts) == 1:
        # A plasmid's record often names its host less fully than the chromosome's does.
        host = hosts[0]
        for group in [g for g in groups if g is not host]:
            plasmids = all(record.plasmid for record in group)
            kin = _species(group[0]) == _species(host[0]) and not group[0].assembly
            if not group[0].organism or (plasmids and (kin or not has_accession(group[0]))):
                host += group
                groups = [g for g in groups if g is not group]
        host.sort(key=lambda record: (-record.length, record.name))
    return [genome for group in groups for genome in _split_alike(group)]


def _is_finished(record: Replicon) -> bool:
    described = _FINISHED.search(f"{record.name} {record.description}")
    return not record.contig and bool(
        record.circular or record.unit or described or has_accession(record)
    )


def _by_name(records: list[Replicon], names: Sequence[str]) -> list[Replicon]:
    wanted = {name.casefold() for name in names}
    found = [
        record
        for record in records
        if wanted & {n.casefold() for n in (record.name, record.name.split(".")[0], record.unit)}
    ]
    if not found:
        known = ", ".join(record.name for record in records[:10])
        raise InputError(f"has no replicon {', '.join(names[:10])}. Choose among {known}.")
    return found


def choose_records(records: list[Replicon], setting: str, wanted: str | Sequence[str]) -> Choice:
    """``setting`` and ``wanted`` are the study's ``records`` and ``replicons``."""
    reasons: dict[str, str] = {}

    def keep(kept: list[Replicon], reason: str) -> list[Replicon]:
        if kept:
            names = {record.name for record in kept}
            reasons.update({r.name: reason for r in chosen if r.name not in names})
        return kept or chosen

    chosen = records
    named = not isinstance(wanted, str) and len(records) > 1
    if named:
        chosen = keep(_by_name(records, wanted), "not chosen")
    elif wanted != "all":
        chosen = keep([r for r in chosen if not r.plasmid], "plasmid")
        if not chosen[0].organelle:
            chosen = keep([r for r in chosen if not r.organelle or r.contig], "organelle")

    total = sum(record.length for record in chosen)
    unfinished = sum(record.length for record in chosen if not _is_finished(record))
    if setting in ("contigs", "replicons") or named:
        draft, why = setting == "contigs" and len(chosen) > 1, "the study says so"
    elif chosen[0].circular and 10 * unfinished <= total:
        draft, why = False, "the longest is labelled circular"
    elif len(chosen) > 1 and unfinished:
        draft, why = True, "they are not labelled as complete"
    elif len(units := [r.unit for r in chosen if r.unit and not r.circular]) > len(set(units)):
        draft, why = True, "several are parts of one chromosome"
    else:
        draft, why = False, "by their labels"

    if draft:
        chosen = keep([r for r in chosen if not r.circular or r is chosen[0]], "a closed circle")
    elif wanted != "all" and not named:
        longest = chosen[0].length
        if chosen[0].plasmid:
            chosen = keep(chosen[:1], "plasmid")
        elif longest > _LARGEST_SEGMENT or not has_accession(chosen[0]):
            large = [r for r in chosen if r.unit or r.length >= _CHROMOSOME_SHARE * longest]
            chosen = keep(large, "small, so taken for a plasmid")
        if setting == "auto":
            chosen = keep([r for r in chosen if not r.contig or r is chosen[0]], "unplaced contig")
        if wanted == "largest":
            chosen = keep(chosen[:1], "not the largest")
    left_out = [(record, reasons[record.name]) for record in records if record.name in reasons]
    what = "contigs of a draft" if draft else "replicons of one genome"
    reason = f"{len(records)} records taken as {what}: {why}" if len(records) > 1 else ""
    return Choice(chosen, left_out, draft, reason)


def doubts(choice: Choice) -> list[str]:
    """What the user should know of the chosen records."""
    found = [warning for record in choice.chosen for warning in record.warnings]
    if not all(record.sequence for record in choice.chosen):
        found.append("has no sequence, so its annotation is taken unchecked")
    if len(choice.chosen) == 1:
        record = choice.chosen[0]
        if record.partial:
            found.append("is described as part of a genome")
        elif record.contig:
            found.append("is a single contig, and is taken for the whole genome")
        elif record.organelle and not (record.states_topology or _WHOLE.search(record.description)):
            found.append("does not say that it is complete or circular, and is taken to be whole")
    return found


def with_distinct_names(records: list[Replicon]) -> list[Replicon]:
    """Drop a record that is given twice, and number other records that share a name."""
    kept: dict[str, Replicon] = {}
    seen: Counter[str] = Counter()
    for record in records:
        name = record.name
        seen[name] += 1
        if name not in kept:
            kept[name] = record
        elif replace(kept[name], warnings=record.warnings) == record:
            warning = f"{name} is in the file more than once, and is read once"
            kept[name] = replace(record, warnings=(*record.warnings, warning))
        else:
            numbered = f"{name}({seen[name]})"
            warning = f"several records are named {name}; this one is called {numbered}"
            kept[numbered] = replace(record, name=numbered, warnings=(*record.warnings, warning))
    return list(kept.values())
