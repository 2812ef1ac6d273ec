"""The rows that all figures share: the tips of the tree, from top to bottom."""

from collections.abc import Sequence
from dataclasses import dataclass

from invindel.phylogeny.tree import Tree
from invindel.report.canvas import FAINT, Canvas
from invindel.report.fonts import widest
from invindel.report.sentences import shortened
from invindel.report.shapes import Label

# Above the first, identical genomes share a row. Above the second, a labelled figure would
# outgrow the largest page that PDF allows.
_MOST_UNMERGED, _MOST_LABELLED = 200, 1100
_UNLABELLED_HEIGHT = 2400
_TEXT, _ID_TEXT = 8.5, 7.5


@dataclass(frozen=True)
class Rows:
    """``tips`` are the genomes drawn. Each has a name, and after it a note in smaller type."""

    tips: list[int]
    names: list[str]
    notes: list[str]
    merged: bool

    @property
    def labelled(self) -> bool:
        return len(self.tips) <= _MOST_LABELLED

    @property
    def step(self) -> float:
        if not self.labelled:
            return _UNLABELLED_HEIGHT / len(self.tips)
        return 24 if len(self.tips) <= 12 else 16 if len(self.tips) <= 30 else 12

    @property
    def height(self) -> float:
        return self.step * len(self.tips)

    @property
    def label_width(self) -> float:
        return widest(self.names, _TEXT) + widest(self.notes, _ID_TEXT) + 14 if self.labelled else 0

    def middle(self, row: int, top: float) -> float:
        return top + (row + 0.5) * self.step

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        if self.labelled:
            names = [Label(left, self.middle(r, top), name) for r, name in enumerate(self.names)]
            canvas.labels(names, _TEXT)
            left += widest(self.names, _TEXT) + 7
            notes = [
                Label(left, n.y, note) for n, note in zip(names, self.notes, strict=True) if note
            ]
            canvas.labels(notes, _ID_TEXT, FAINT)


def make_rows(tree: Tree, organisms: Sequence[str], distinct_of: Sequence[int]) -> Rows:
    groups: dict[object, list[int]] = {}
    for tip in tree.tip_order:
        many = len(tree.names) > _MOST_UNMERGED
        groups.setdefault((distinct_of[tip], tree.parent[tip]) if many else tip, []).append(tip)
    tips, names, notes = [], [], []
    for tip, *others in groups.values():
        tips.append(tip)
        names.append(shortened(organisms[tip] or tree.names[tip], 48))
        own = shortened(tree.names[tip], 36) if organisms[tip] else ""
        notes.append(f"{own} + {len(others)} identical".strip() if others else own)
    return Rows(tips, names, notes, len(tips) < len(tree.names))
