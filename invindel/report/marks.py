"""The marks that stand for events. Kinds differ in shape as well as colour, for print."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from invindel.histories.model import BranchEvent
from invindel.report import fonts
from invindel.report.branches import is_firm
from invindel.report.canvas import INK, WHITE, Canvas, ink_on, rectangle
from invindel.report.shapes import Label

RADIUS, _TEXT = 2.7, 5.5
_STEP = 2 * RADIUS + 0.8


class Kind(NamedTuple):
    """A regular polygon, with its first corner at ``turn`` degrees."""

    name: str
    colour: str
    corners: int
    turn: int

    @property
    def plural(self) -> str:
        first, *rest = self.name.split(" with ")
        return " with ".join([f"{first}s", *rest])

    @property
    def ink(self) -> str:
        return ink_on(self.colour)


# The palette of Okabe and Ito.
KINDS = {
    "inversion": Kind("inversion", "#0072b2", 4, 0),
    "transposition": Kind("transposition", "#e69f00", 16, 0),
    "inverted transposition": Kind("inverted transposition", "#cc79a7", 3, 180),
    "tdrl": Kind("tandem duplication with random loss", "#009e73", 4, 45),
    "insertion": Kind("insertion", "#56b4e9", 3, -90),
    "deletion": Kind("deletion", "#222222", 3, 90),
    "duplication": Kind("duplication", "#d55e00", 5, -90),
}


class Mark(NamedTuple):
    """Events of one kind, or with no ``kind`` all events of a branch."""

    kind: str | None
    text: str
    doubtful: bool

    @property
    def width(self) -> float:
        text = fonts.width(self.text, _TEXT)
        return max(text + 2.6, _STEP) if self.kind else text + 3.4


def _doubtful(events: Sequence[BranchEvent]) -> bool:
    return 2 * sum(not is_firm(event) for event in events) > len(events)


def numbered(events: Sequence[BranchEvent], first: int) -> list[Mark]:
    return [Mark(e.kind, f"{n}", _doubtful([e])) for n, e in enumerate(events, first)]


def by_kind(events: Sequence[BranchEvent]) -> list[Mark]:
    groups = {kind: [event for event in events if event.kind == kind] for kind in KINDS}
    return [
        Mark(kind, f"{len(own)}" * (len(own) > 1), _doubtful(own))
        for kind, own in groups.items()
        if own
    ]


def in_all(events: Sequence[BranchEvent]) -> list[Mark]:
    if len(events) < 2:
        return by_kind(events)
    return [Mark(None, f"{len(events)}", _doubtful(events))]


def room(marks: Sequence[Mark]) -> float:
    return sum(mark.width for mark in marks)


def draw(canvas: Canvas, marks: Sequence[Mark], left: float, y: float) -> None:
    for mark in marks:
        x, left = left + mark.width / 2, left + mark.width
        if mark.kind:
            _, colour, corners, turn = KINDS[mark.kind]
            angles = [math.radians(turn + 360 * n / corners) for n in range(corners)]
            radius = RADIUS * (0.85 if corners > 5 else 1)
            shape = [(x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles]
            canvas.polygons([shape], WHITE if mark.doubtful else colour, colour, 0.7, layer=2)
            if mark.text:
                canvas.labels([Label(x, y - RADIUS - 3, mark.text)], _TEXT, anchor="middle")
        else:
            box = rectangle(left - mark.width + 0.7, y - 3.1, left - 0.7, y + 3.1)
            fill, ink = (WHITE, INK) if mark.doubtful else ("#4a5360", WHITE)
            canvas.polygons([box], fill, "#4a5360", 0.5, layer=2)
            canvas.labels([Label(x, y, mark.text)], _TEXT, ink, anchor="middle")
