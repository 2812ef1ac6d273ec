"""An explanation for the terminal."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator

from invindel.report.pair.record import Record

_WIDTH = 100


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def tally(kinds: Iterable[str]) -> str:
    """Such as "2 deletions, 1 inversion"."""
    return ", ".join(count(number, kind) for kind, number in sorted(Counter(kinds).items()))


def _formula(record: Record) -> Iterator[str]:
    unique = f"{record['unique_a']} markers only in A, {record['unique_b']} only in B"
    rows = [
        (" ", "common", "common markers", ""),
        ("+", "caps", "cap", "closes the linear genomes to circles"),
        ("-", "cycles", "cycles", "of the relational diagram"),
        ("+", "indel_potential", "indel potential", unique),
        ("+", "cover_cost", "cover cost", count(record["bad_components"], "bad component")),
        ("=", "distance", "distance", "" if record["exact"] else "not exact"),
    ]
    for sign, key, name, remark in rows:
        if key != "caps" or record[key]:
            yield f"{sign} {record[key]:>5}  {name:<16} {remark}".rstrip()
    yield ""
    if any(record["leaf_composition"].values()):
        leaves = ", ".join(f"{n} {kind}" for kind, n in record["leaf_composition"].items())
        yield f"Leaves of the tagged component tree: {leaves}."
        yield f"Cover: {record['cover_case']}."
        yield ""
    elif record["bad_components"]:
        yield "Cover: inversions that each save an indel sort all bad components at no cost."
        yield ""


def _places(end: Record) -> Iterator[str]:
    places = {side: end[key] for side, key in (("A", "in_a"), ("B", "in_b")) if end[key]}
    for side, place in places.items():
        known_as = [
            place["locus_tag"],
            place["name"] * (place["name"] != end["marker"].lstrip("-")),
        ]
        where = f"{place['replicon']}:{place['start']}..{place['end']}"
        yield f"{end['marker']:<12} {side} {where}  {' '.join(filter(None, known_as))}".rstrip()


def _step(number: int, step: Record) -> Iterator[str]:
    markers = step["markers"]
    segment = " ".join(markers if len(markers) <= 4 else [markers[0], "...", markers[-1]])
    line = f"{number:>4}. {step['kind']} of {count(len(markers), 'marker')} [{segment}]"
    if step["left"] or step["right"]:
        line += f" between {step['left'] or 'the start'} and {step['right'] or 'the end'}"
    yield line
    for end in ("first", "last")[: len(markers)]:
        yield from (" " * 8 + place for place in _places(step[end]))


def as_lines(record: Record) -> Iterator[str]:
    yield "From A = {genome_a} to B = {genome_b}, as {topology} genomes".format(**record)
    yield ""
    yield from _formula(record)
    for warning in record["warnings"]:
        yield textwrap.fill(f"Warning: {warning}", _WIDTH)
        yield ""
    if not record["steps"]:
        yield "The gene orders are the same."
        return
    yield f"Steps: {tally(step['kind'] for step in record['steps'])}."
    yield textwrap.fill(record["note"], _WIDTH)
    yield ""
    for number, step in enumerate(record["steps"], 1):
        yield from _step(number, step)
