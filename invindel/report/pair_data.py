"""What the page's script needs to show any pair."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from invindel.arrays import Array
from invindel.genomes.model import GeneOrder
from invindel.report import packing
from invindel.report.orders import Numbering, Orders
from invindel.report.tables import PAIR_COLUMNS, read_pairs

# Beyond the first, the page holds the terms of each gene order's nearest neighbours only, and
# beyond the second also their distances.
_MOST_TERMS, _MOST_DISTANCES = 50_000, 600_000
_NEIGHBOURS = 30
# Beyond the first, the page holds the matchings of the nearest pairs only, as many as the second.
_MOST_MATCHINGS, _NEAREST_MATCHINGS = 2_000, 500


def _chosen_pairs(distances: Array, most: int) -> Array:
    """Pairs of distinct orders, as ``first * count + second`` with the first one lower."""
    count = len(distances)
    if count * (count - 1) // 2 <= most:
        first, second = np.triu_indices(count, 1)
        return np.asarray(first * count + second)
    nearest = [np.argsort(row, kind="stable")[: _NEIGHBOURS + 1].copy() for row in distances]
    first, second = np.repeat(np.arange(count), len(nearest[0])), np.concatenate(nearest)
    keys = np.minimum(first, second) * count + np.maximum(first, second)
    return np.unique(keys[first != second])


def _alike(given: Sequence[GeneOrder], orders: Orders) -> list[int]:
    """The same number for genomes that are matched alike: gaps and mobile families count too."""
    number: dict[object, int] = {}
    keys = (
        own if any(c.gaps for c in own) else (order, frozenset().union(*(c.mobile for c in own)))
        for own, order in zip(given, orders.distinct_of, strict=True)
    )
    return [number.setdefault(key, len(number)) for key in keys]


def pair_data(
    pairs: Path, given: Sequence[GeneOrder], orders: Orders, raw: Array, repeats: str
) -> tuple[dict[str, object], int]:
    """The data, and the number of pairs whose distance is not exact."""
    distinct_of = _alike(given, orders)
    firsts = np.unique(distinct_of, return_index=True)[1]
    distances, genomes = raw[np.ix_(firsts, firsts)], [given[first] for first in firsts]
    keys, more_keys = (_chosen_pairs(distances, most) for most in (_MOST_TERMS, _MOST_DISTANCES))
    terms, inexact = read_pairs(pairs, len(raw), *(firsts[k] for k in divmod(keys, len(firsts))))
    numbering = Numbering()
    markers = [numbering.of([m for c in genome for m in c.markers]) for genome in genomes]
    flagged = np.array([any(c.gaps or c.mobile for c in genome) for genome in genomes])
    plain = ~flagged & [len(np.unique(np.abs(own))) == len(own) for own in markers]
    nearest = keys[np.argsort(distances.ravel()[keys], kind="stable")]
    unmatched = nearest[~(plain[nearest // len(firsts)] & plain[nearest % len(firsts)])]
    index = runs = np.empty(0, int)
    if len(unmatched):
        # Only these need the compiled engine, which is slow to load.
        from invindel.report.matchings import matchings

        count = len(unmatched) if len(unmatched) <= _MOST_MATCHINGS else _NEAREST_MATCHINGS
        index, runs = matchings(genomes, unmatched[:count], repeats)
    return {
        "distinctOf": distinct_of,
        "chromosomes": [[len(c.markers) for c in genome] for genome in genomes],
        "rotatable": [len(genome) == 1 and genome[0].circular for genome in genomes],
        "flagged": flagged.tolist(),
        "repeats": repeats,
        "families": packing.as_json(numbering.families),
        "markerSteps": packing.as_steps(np.concatenate(markers)),
        "distancePairSteps": packing.as_steps(more_keys),
        "distances": packing.as_integers(distances.ravel()[more_keys]),
        "pairSteps": packing.as_steps(keys),
        "columns": PAIR_COLUMNS,
        "terms": packing.as_integers(terms.T),
        "matchings": packing.as_integers(index),
        "runs": packing.as_integers(runs),
    }, inexact
