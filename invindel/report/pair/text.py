"""An explanation for the terminal."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator

from invindel.engine.events.model import INVERTED_TRANSPOSITION, TDRL, TRANSPOSITION
from invindel.report.pair.record import Record

_WIDTH = 100
_WHOLE_UP_TO = 12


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


def _segment(markers: list[str], longest: int = 4) -> str:
    return f"[{' '.join(markers if len(markers) <= longest else [markers[0], '...', markers[-1]])}]"


def _between(left: str | None, right: str | None) -> str:
    return f" between {left or 'the start'} and {right or 'the end'}" if left or right else ""


def _headline(step: Record, longest: int = 4) -> str:
    markers = f"{count(len(step['markers']), 'marker')} {_segment(step['markers'], longest)}"
    return f"{step['kind']} of {markers}{_between(step['left'], step['right'])}"


def _events(record: Record) -> Iterator[str]:
    yield f"Named events: {tally(event['kind'] for event in record['events'])}."
    for event in record["events"]:
        yield f"    - {_headline(event, _WHOLE_UP_TO)}"
        if event["kind"] == TDRL:
            yield f"        becomes {_segment(event['becomes'], _WHOLE_UP_TO)}"
        elif event["kind"] in (TRANSPOSITION, INVERTED_TRANSPOSITION):
            yield f"        moves to{_between(event['new_left'], event['new_right'])}"
    if len(record["events"]) > 1:
        yield "These are the fewest that were found. Other events may explain the pair as well."
    yield ""
    yield "By inversions and indels alone:"


def _step(number: int, step: Record) -> Iterator[str]:
    markers = step["markers"]
    yield f"{number:>4}. {_headline(step)}"
    for end in ("first", "last")[: len(markers)]:
        yield from (" " * 8 + place for place in _places(step[end]))


def as_lines(record: Record) -> Iterator[str]:
    yield "From A = {genome_a} to B = {genome_b}, as {topology} genomes".format(**record)
    yield ""
    if record["events"]:
        yield from _events(record)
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
