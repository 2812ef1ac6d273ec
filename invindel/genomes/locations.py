"""Feature locations: the INSDC syntax, and the ways in which annotators cross the origin."""

import re
from functools import lru_cache
from typing import NamedTuple

from invindel.genomes.model import Part

_SIMPLE = re.compile(r"(complement\()?<?(\d{1,12})\.\.>?(\d{1,12})(?(1)\))")
_TOKEN = re.compile(r"[a-z]+\(|[(),]|[^(),]+", re.I)
_RANGE = re.compile(r"[<>]?(\d{1,12})[<>]?(?:(?:\.\.?|\^)[<>]?(\d{1,12})[<>]?)?")
# An uncertain end, as in (12.15)..90 or one-of(12,15)..90. Its first choice serves.
_UNCERTAIN = re.compile(r"one-of\((\d+)[\d,]*\)|(?<![a-z])\((\d+)\.\d+\)")
# On a circle this short, one gene may take up more than half.
_SMALL_CIRCLE = 10_000
# Gene finders let an incomplete codon hang over the end of a contig.
_OVERHANG = 3


class Interval(NamedTuple):
    """As written: bases count from 1, and both ends are included."""

    first: int
    last: int
    strand: int


# A gene and its CDS follow each other, with one location.
@lru_cache(maxsize=1)
def parse_location(text: str) -> tuple[tuple[Interval, ...], str]:
    """The intervals in reading order, and a remark if some or all could not be used."""
    if simple := _SIMPLE.fullmatch(text):
        return (Interval(int(simple[2]), int(simple[3]), -1 if simple[1] else 1),), ""
    unreadable = (), f"the location {text[:60]!r} cannot be read"
    plain = _UNCERTAIN.sub(lambda match: match[1] or match[2], "".join(text.split()))
    stack: list[tuple[str, list[Interval]]] = [("", [])]
    remote = False
    for token in _TOKEN.findall(plain.lower()):
        if token in ("complement(", "join(", "order("):
            stack.append((token, []))
        elif token == ")" and len(stack) > 1:
            operator, inner = stack.pop()
            if operator == "complement(":
                inner = [Interval(first, last, -strand) for first, last, strand in inner[::-1]]
            stack[-1][1].extend(inner)
        elif found := _RANGE.fullmatch(token):
            stack[-1][1].append(Interval(int(found[1]), int(found[2] or found[1]), 1))
        elif ":" in token and _RANGE.fullmatch(token.partition(":")[2]):
            remote = True
        elif token != ",":
            return unreadable
    if len(stack) > 1 or not (stack[0][1] or remote):
        return unreadable
    return tuple(stack[0][1]), "lies in another record, wholly or in part" * remote


def fit(
    intervals: tuple[Interval, ...], length: int, circular: bool
) -> tuple[tuple[Part, ...], str]:
    """The parts on a record of this length, and what had to be mended."""
    parts, remark = [], ""
    for first, last, strand in intervals:
        if 1 <= first <= last <= length:
            parts.append(Part(first - 1, last, strand))
            continue
        written = f"{first}..{last}"
        if length < first <= last <= 2 * length:
            parts.append(Part(first - 1 - length, last - length, strand))
            remark = f"{written} is read as lying past the origin"
            continue
        if first == 0 < last <= length or (
            0 < first <= length < last <= length + _OVERHANG and not circular
        ):
            parts.append(Part(max(first - 1, 0), min(last, length), strand))
            remark = f"{written} is cut to fit the record"
            continue
        last -= length * (last > length)
        size = length - first + 1 + last
        plausible = 2 * size <= length or (circular and length <= _SMALL_CIRCLE)
        if not (1 <= last < first <= length and plausible):
            return (), f"the range {written} does not fit a record of {length} bases"
        parts += [Part(first - 1, length, strand), Part(0, last, strand)][::strand]
        remark = f"{written} is read as crossing the origin"
    return tuple(parts), remark
