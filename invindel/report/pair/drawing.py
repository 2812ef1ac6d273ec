"""Colours, sizes and labels that the panels of the pair figure share."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from invindel.report.pair.explanation import Explanation

# From the palette of Okabe and Ito, which readers with colour blindness can tell apart.
UNIQUE = {"A": "#E69F00", "B": "#009E73"}
BLUE, SKY, PURPLE, RED = "#0072B2", "#56B4E9", "#CC79A7", "#D55E00"
GREY, INK = "#B4B4B4", "#222222"

PANEL_INCHES = 9.6
SMALL = 6.5
_INCHES_PER_LETTER = 0.056


def shorten(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def span_name(pair: Explanation, items: Sequence[int]) -> str:
    """A segment by the genes at its ends, without strands."""
    ends = (items[0], items[-1])[: len(items)]
    names = [shorten(pair.names[item].removeprefix("-"), 14) for item in ends]
    return (", " if len(items) == 2 else " … ").join(names)


def fitting(share: float, *texts: str) -> str:
    """The first text that fits in this share of a panel's width, or none."""
    return next((t for t in texts if (len(t) + 1) * _INCHES_PER_LETTER <= share * PANEL_INCHES), "")


def unique_keys() -> list[Artist]:
    return [Patch(color=colour, label=f"only in {side}") for side, colour in UNIQUE.items()]


def heading(axes: Axes, title: str, keys: Sequence[Artist] = ()) -> None:
    """A title with the legend below it, both above the panel."""
    axes.set_axis_off()
    axes.set_title(title, loc="left", fontsize=10, fontweight="bold", pad=22, y=1)
    if keys:
        axes.legend(
            handles=keys,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=len(keys),
            frameon=False,
            borderpad=0,
            fontsize=7.5,
        )
