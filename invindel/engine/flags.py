"""What is known of an order beyond its markers, as bits for each marker."""

from collections.abc import Iterable, Sequence

import numpy as np

from invindel.engine.orders import Marker
from invindel.errors import InputError
from invindel.jit import Array

# A gap is noted on the marker ends beside it, so that the bits hold in any reading.
GAP_AT_TAIL, GAP_AT_HEAD, MOBILE = 1, 2, 4
GAPS = GAP_AT_TAIL | GAP_AT_HEAD


def gap_flags(order: Array, circular: bool, gaps: Iterable[int]) -> Array:
    flags, size = np.zeros(len(order), np.uint8), len(order)
    for gap in gaps:
        if not isinstance(gap, int | np.integer) or not 0 <= gap <= size:
            raise InputError(
                f"A gap is the number of markers before it, from 0 to {size}, not {gap!r}."
            )
        for at, strand in ((gap - 1, 1), (gap, -1)):
            if 0 <= at < size or (circular and size):
                flags[at % size] |= GAP_AT_HEAD if strand * order[at % size] > 0 else GAP_AT_TAIL
    return flags


def gaps_of(order: Array, flags: Array) -> Array:
    """The places that ``gap_flags`` has noted."""
    before = flags & np.where(order > 0, GAP_AT_TAIL, GAP_AT_HEAD)
    after = flags & np.where(order > 0, GAP_AT_HEAD, GAP_AT_TAIL)
    return np.union1d(np.flatnonzero(before), np.flatnonzero(after) + 1)


def flags_of(
    given: Sequence[object],
    orders: Sequence[Array],
    names: Sequence[Marker],
    shapes: Sequence[bool],
) -> list[Array]:
    """The bits of encoded orders, from any ``gaps`` and ``mobile`` of the objects ``given``."""
    number = {str(name): family for family, name in enumerate(names, 1)}
    found = []
    for source, order, circular in zip(given, orders, shapes, strict=True):
        found.append(gap_flags(order, circular, getattr(source, "gaps", ())))
        if mobile := getattr(source, "mobile", None):
            families = [number.get(str(name), 0) for name in mobile]
            found[-1][np.isin(np.abs(order), families)] |= MOBILE
    return found
