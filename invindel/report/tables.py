"""What the report takes from the tables of a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from invindel.jit import Array
from invindel.tables import read_rows, uncell

PAIR_COLUMNS = (
    "distance",
    "inversion_indel_distance",
    "dcj_indel_distance",
    "inversion_distance",
    "breakpoint_distance",
    "common",
    "cycles",
    "indel_potential",
    "cover_cost",
    "exact",
    "lower_bound",
    "unknown",
)
_ROWS_AT_ONCE = 500_000
_LISTED_IN_ALL = 6_000


@dataclass(frozen=True)
class GenomeRow:
    id: str
    organism: str
    length: str
    markers: str
    left_out: str
    warnings: str


@dataclass(frozen=True)
class Changes:
    """What was done to a genome's annotation: how often each action, and the first cases."""

    counts: dict[str, int]
    cases: list[tuple[str, str, str]]


def read_genomes(path: Path, ids: Sequence[str]) -> tuple[list[GenomeRow], list[GenomeRow]]:
    """The rows of the given genomes, and those of the genomes that the run skipped."""
    columns = ("id", "organism", "length", "markers", "left_out", "warnings")
    table = read_rows(path, " ".join(columns))
    rows = [GenomeRow(*(uncell(row[column]) for column in columns)) for row in table]
    compared = {row.id: row for row in rows if row.markers}
    return [compared[id_] for id_ in ids], [row for row in rows if not row.markers]


def read_changes(path: Path, genomes: int) -> dict[str, Changes]:
    """By genome id. A feature that was kept as annotated is no change."""
    import pandas as pd

    columns = ["genome", "name", "family", "locus_tag", "action", "evidence"]
    with pd.read_csv(
        path, sep="\t", dtype=str, na_filter=False, usecols=columns, chunksize=_ROWS_AT_ONCE
    ) as chunks:
        table = pd.concat([chunk[chunk["action"] != "kept"] for chunk in chunks])
    # Corrections matter more than the many features that are simply no markers.
    table = table.sort_values("action", key=lambda action: action == "dropped", kind="stable")
    changes: dict[str, Changes] = {}
    most = min(_LISTED_IN_ALL // genomes, 60)
    for genome, name, family, tag, action, evidence in table[columns].to_numpy().tolist():
        own = changes.setdefault(uncell(genome), Changes({}, []))
        own.counts[action] = own.counts.get(action, 0) + 1
        if len(own.cases) < most:
            own.cases.append((uncell(family or name or tag), action, uncell(evidence)))
    return changes


def read_pairs(path: Path, genomes: int, first: Array, second: Array) -> tuple[Array, int]:
    """``PAIR_COLUMNS`` for the given pairs of genomes, and the number of inexact pairs in all.

    The table runs along the upper triangle, and may be far too large to hold. -1 is an empty cell.
    """
    import pandas as pd

    low, high = np.minimum(first, second), np.maximum(first, second)
    wanted = low * (2 * genomes - low - 1) // 2 + high - low - 1
    values = np.empty((len(wanted), len(PAIR_COLUMNS)), np.int32)
    start = inexact = 0
    with pd.read_csv(path, sep="\t", usecols=list(PAIR_COLUMNS), chunksize=_ROWS_AT_ONCE) as chunks:
        for chunk in chunks:
            here = (wanted >= start) & (wanted < start + len(chunk))
            rows = chunk.iloc[wanted[here] - start][list(PAIR_COLUMNS)]
            values[here] = rows.astype(float).fillna(-1).to_numpy(np.int32)
            inexact += int((~chunk["exact"]).sum())
            start += len(chunk)
    return values, inexact
