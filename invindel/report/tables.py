"""What the report takes from the tables of a run."""

import csv
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path

import numpy as np

from invindel.arrays import Array
from invindel.errors import InputError
from invindel.tables import read_rows, uncell

PAIR_COLUMNS = (
    "inversion_indel_distance",
    "dcj_indel_distance",
    "inversion_distance",
    "breakpoint_distance",
    "common",
    "cycles",
    "indel_potential",
    "cover_cost",
    "lower_bound",
    "unknown",
)


@dataclass(frozen=True)
class GenomeRow:
    id: str
    organism: str
    length: str
    markers: str
    left_out: str
    warnings: str


def columns_of(
    path: Path, names: Sequence[str], optional: Collection[str] = ()
) -> Iterator[tuple[str, ...]]:
    """Two or more columns of a table that may be too large to hold, or to make dictionaries of."""
    csv.field_size_limit(2**31 - 1)
    try:
        with path.open(encoding="utf-8-sig", newline="") as handle:
            rows = csv.reader(handle, delimiter="\t")
            header = next(rows, [])
            if missing := set(names).difference(header, optional):
                raise InputError(f"{path}: has no column {min(missing)!r}. Run the study again.")
            padded = rows if set(names) <= set(header) else ([*row, ""] for row in rows)
            yield from map(
                itemgetter(*(header.index(n) if n in header else -1 for n in names)), padded
            )
    except (OSError, UnicodeDecodeError, csv.Error, IndexError) as error:
        cause = "a row is too short" if isinstance(error, IndexError) else error
        cause = getattr(error, "strerror", cause)
        raise InputError(f"{path}: cannot be read ({cause}). Run the study again.") from None


def read_genomes(path: Path, ids: Sequence[str]) -> tuple[list[GenomeRow], list[GenomeRow]]:
    """The rows of the given genomes, and those of the genomes that the run skipped."""
    columns = ("id", "organism", "length", "markers", "left_out", "warnings")
    table = read_rows(path, " ".join(columns))
    rows = [GenomeRow(*(uncell(row[column]) for column in columns)) for row in table]
    compared = {row.id: row for row in rows if row.markers}
    if missing := set(ids).difference(compared):
        raise InputError(f"{path}: lacks the genome {min(missing)}. Run the study again.")
    return [compared[id_] for id_ in ids], [row for row in rows if not row.markers]


def read_pairs(path: Path, genomes: int, first: Array, second: Array) -> tuple[Array, int]:
    """``PAIR_COLUMNS`` for the given pairs of genomes, and the number of inexact pairs in all.

    The table runs along the upper triangle. -1 is an empty cell.
    """
    low, high = np.minimum(first, second), np.maximum(first, second)
    wanted = low * (2 * genomes - low - 1) // 2 + high - low - 1
    place = {row: at for at, row in enumerate(wanted.tolist())}
    values = np.empty((len(wanted), len(PAIR_COLUMNS)), np.int32)
    count = inexact = 0
    for row in columns_of(path, ("exact", *PAIR_COLUMNS)):
        inexact += row[0] != "true"
        if count in place:
            values[place[count]] = [int(cell) if cell.isdecimal() else -1 for cell in row[1:]]
        count += 1
    if count != genomes * (genomes - 1) // 2:
        raise InputError(f"{path}: does not have the pairs of these genomes. Run the study again.")
    return values, inexact
