"""When two events are the same."""

from collections.abc import Hashable, Iterable, Sequence

from invindel.engine.events.model import INDELS, Change, Marker, flanks


def _opposite(marker: Marker | None) -> Marker | None:
    if isinstance(marker, str):
        return marker[1:] if marker[0] == "-" else f"-{marker}"
    return marker and -marker


def _adjacencies(left: Marker | None, run: Sequence[Marker], right: Marker | None) -> set[Hashable]:
    pairs = zip([left, *run], [*run, right], strict=True)
    return {frozenset([one, _opposite(two)]) for one, two in pairs}


def identity(change: Change, order: Sequence[Marker], circular: bool) -> Hashable:
    """What is the same for an event on any branch, in any reading, and for its reverse.

    That is the markers of an indel, and the adjacencies that a rearrangement breaks or makes.
    """
    if change.kind in INDELS:
        return tuple(sorted(str(marker).lstrip("-") for marker in change.markers))
    old = flanks(order, change.start, change.taken, circular)
    new = flanks(change.apply(order), change.to, len(change.becomes), circular)
    before = _adjacencies(old[0], change.markers, old[1]) | _adjacencies(new[0], (), new[1])
    after = _adjacencies(new[0], change.becomes, new[1]) | _adjacencies(old[0], (), old[1])
    return frozenset(before ^ after)


def identities_of(
    changes: Iterable[Change], order: Sequence[Marker], circular: bool
) -> list[Hashable]:
    found = []
    for change in changes:
        found.append(identity(change, order, circular))
        order = change.apply(order)
    return found
