"""Where the markers of an event lie in a genome that descends from it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from invindel.engine.events.model import Marker
from invindel.histories.model import Bases, BranchEvent, History
from invindel.tables import uncell

# A marker's replicon, first base, last base, and whether its order reads against the replicon.
Place = tuple[str, int, int, bool]
COLUMNS = "genome replicon start end strand order"
# A segment that this many descendants have all changed again is seldom whole in another.
_TRIED = 8


def _places(
    rows: Iterable[Mapping[str, object]], orders: Mapping[str, Sequence[str]]
) -> dict[str, dict[int, Place]]:
    found: dict[str, dict[int, Place]] = {}
    for row in rows:
        cells = [str(row[name]) for name in ("order", "start", "end")]
        if all(cell.isdecimal() for cell in cells):
            rank, start, end = map(int, cells)
            genome, replicon = (uncell(str(row[name])) for name in ("genome", "replicon"))
            if 0 < rank <= len(orders.get(genome, ())):
                against = (row["strand"] == "-") != orders[genome][rank - 1].startswith("-")
                found.setdefault(genome, {})[rank - 1] = replicon, start, end, against
    return found


def _opposite(markers: Sequence[object]) -> list[str]:
    return [m[1:] if m[0] == "-" else f"-{m}" for m in map(str, reversed(markers))]


def _span(event: BranchEvent, order: list[str], circular: bool) -> tuple[int, int] | None:
    """The first and last index of the event's segment, or of a deletion's neighbours, if the order
    has them once. Neighbours tell copies apart."""
    left, right = ([] if m is None else [m] for m in event.new_neighbours)
    tries: list[tuple[list[Marker], ...]]
    if not event.becomes:
        tries = [([], [*left, *right], [])] if left and right else []
    else:
        run = list(event.becomes)
        tries = [(left, run, right), (left, run, []), ([], run, right), ([], run, [])]
    twice = order + order * circular
    for before, run, after in tries:
        whole = [*before, *run, *after]
        spans = {
            ((at + len(lead)) % len(order), (at + len(lead) + len(run) - 1) % len(order))
            for reading, lead in (([*map(str, whole)], before), (_opposite(whole), after))
            for at, marker in enumerate(order)
            if marker == reading[0] and twice[at : at + len(whole)] == reading
        }
        if len(spans) == 1:
            return spans.pop()
    return None


def with_bases(
    history: History, orders: Mapping[str, Sequence[str]], rows: Iterable[Mapping[str, object]]
) -> History:
    """The history with the bases of each event that a descendant still shows.

    ``rows`` are those of markers.tsv. A deletion's bases take in its two neighbours.
    """
    places = _places(rows, orders)
    lists = {genome: list(orders[genome]) for genome in places}

    def bases(event: BranchEvent) -> Bases | None:
        for genome in islice(filter(places.__contains__, event.genomes), _TRIED):
            span = _span(event, lists[genome], history.circular)
            first, last = (places[genome].get(at) for at in span or (-1, -1))
            # A draft's contigs, and the parts of a plastome, may be read in either direction.
            if first and last and (first[0], first[3]) == (last[0], last[3]):
                first, last = (last, first) if first[3] else (first, last)
                return Bases(genome, first[0], first[1], last[2])
        return None

    return replace(history, events=[replace(e, bases=bases(e)) for e in history.events])
