"""Annotation files for the tree viewer iTOL."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

# Paul Tol's muted scheme, whose colours stay apart for colour-blind readers.
_COLOURS = [
    "#332288",
    "#CC6677",
    "#88CCEE",
    "#117733",
    "#DDCC77",
    "#882255",
    "#44AA99",
    "#999933",
    "#AA4499",
]
_OTHER = "#DDDDDD"


def _line(*fields: str) -> str:
    # iTOL has no quoting.
    return "\t".join(re.sub(r"[\t\r\n]", " ", field) for field in fields) + "\n"


def labels(texts: Mapping[str, str]) -> Iterator[str]:
    yield "LABELS\nSEPARATOR TAB\nDATA\n"
    yield from (_line(name, text) for name, text in texts.items())


def colour_strip(title: str, values: Mapping[str, str]) -> Iterator[str]:
    """The most frequent values get a colour each. The rest are grey, and keep their labels."""
    ranked = sorted(Counter(values.values()).items(), key=lambda item: (-item[1], item[0]))
    colours = dict(zip((value for value, _ in ranked), _COLOURS, strict=False))
    legend = sorted(colours.items()) + [("other values", _OTHER)] * (len(ranked) > len(colours))
    yield "DATASET_COLORSTRIP\nSEPARATOR TAB\n"
    yield _line("DATASET_LABEL", title) + _line("COLOR", _COLOURS[0])
    yield _line("LEGEND_TITLE", title) + _line("LEGEND_SHAPES", *"1" * len(legend))
    yield _line("LEGEND_COLORS", *(colour for _, colour in legend))
    yield _line("LEGEND_LABELS", *(value for value, _ in legend)) + "DATA\n"
    yield from (_line(name, colours.get(value, _OTHER), value) for name, value in values.items())


def column_files(sheet: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    """For each column of a sample sheet that holds anything, a part of a file name."""
    stems: dict[str, str] = {}
    for column in sorted(
        {c for row in sheet.values() for c, value in row.items() if value.strip()}
    ):
        stem = re.sub(r"[^a-z0-9]+", "_", column.lower()).strip("_")[:60] or "column"
        while stem in stems.values():
            stem += "_"
        stems[column] = stem
    return stems


def file_names(sheet: Mapping[str, Mapping[str, str]]) -> list[str]:
    stems = column_files(sheet).values()
    kinds = ("labels", "colours")
    return ["labels.txt", *(f"{kind}.{stem}.txt" for stem in stems for kind in kinds)]


def files(
    organisms: Mapping[str, str], sheet: Mapping[str, Mapping[str, str]]
) -> dict[str, Iterator[str]]:
    """The lines of each file. ``organisms`` has every genome of the tree."""
    contents = [
        labels({id_: f"{name} ({id_})" if name else id_ for id_, name in organisms.items()})
    ]
    for column in column_files(sheet):
        cells = {id_: sheet.get(id_, {}).get(column, "").strip() for id_ in organisms}
        values = {id_: value for id_, value in cells.items() if value}
        contents += [labels(values), colour_strip(column, values)]
    return dict(zip(file_names(sheet), contents, strict=True))
