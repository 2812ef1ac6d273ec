"""The figure of a pair: four panels on one page, with the same bytes on every run."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from invindel.errors import InputError
from invindel.files import replacing
from invindel.report.pair import components, diagram, drawing, steps, synteny
from invindel.report.pair.explanation import Explanation

# For each format, the metadata that would otherwise hold the time or a version.
_FORMATS: dict[str, dict[str, None]] = {
    ".svg": {"Date": None, "Creator": None},
    ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    ".png": {"Software": None},
}
_STYLE = {
    "font.size": 8,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "invindel",
    # A gene or genome may have "$" in its name.
    "text.parse_math": False,
}
_LEFT, _RIGHT, _TOP, _GAP = 2.6, 0.6, 0.85, 0.75
_WIDTH = _LEFT + drawing.PANEL_INCHES + _RIGHT


def check_format(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a figure's name must end in one of {', '.join(_FORMATS)}.")


def _caption(pair: Explanation) -> str:
    a, b = (
        drawing.shorten(f"{side.id} ({side.organism})" if side.organism else side.id, 110)
        for side in (pair.source.a, pair.source.b)
    )
    template = "{common} common markers" + " + 1 cap" * pair.formula["caps"]
    template += " - {cycles} cycles + {indel_potential} indel potential + {cover_cost} cover cost"
    total = f"Distance {len(pair.events)}{'' if pair.exact else ' (not exact)'}"
    return f"A: {a}\nB: {b}\n{total} = {template.format(**pair.formula)}"


def _compose(pair: Explanation) -> Figure:
    heights = [synteny.INCHES, steps.inches(pair), diagram.INCHES, components.INCHES]
    total = _TOP + sum(heights) + _GAP * len(heights) + 0.2
    figure = Figure((_WIDTH, total))

    def panel(row: int, start: float = 0, stop: float = 1) -> Axes:
        bottom = total - _TOP - sum(heights[: row + 1]) - _GAP * (row + 1)
        left, width = _LEFT + start * drawing.PANEL_INCHES, (stop - start) * drawing.PANEL_INCHES
        return figure.add_axes(
            (left / _WIDTH, bottom / total, width / _WIDTH, heights[row] / total)
        )

    figure.text(_LEFT / _WIDTH, 1 - 0.2 / total, _caption(pair), va="top", size=10, linespacing=1.5)
    synteny.draw(panel(0), pair)
    steps.draw(panel(1), pair)
    diagram.draw(panel(2), pair)
    components.draw(panel(3, stop=0.66), panel(3, start=0.7), pair)
    return figure


def save_figures(pair: Explanation, paths: Sequence[Path]) -> None:
    with matplotlib.style.context(["default", _STYLE]):
        for path in paths:
            suffix = path.suffix.lower()
            with replacing(path) as scratch:
                _compose(pair).savefig(
                    scratch, format=suffix[1:], dpi=150, metadata=_FORMATS[suffix]
                )
