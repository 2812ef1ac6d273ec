"""What the page's script needs to show any pair."""

import base64
import json
import zlib
from pathlib import Path

import numpy as np

from invindel.jit import Array
from invindel.phylogeny.panel import Panel, joined
from invindel.report.painting import Painting
from invindel.report.tables import PAIR_COLUMNS, read_pairs

# Beyond this, the page holds the terms of each gene order's nearest neighbours only.
_MOST_PAIRS = 600_000
_NEIGHBOURS = 30


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 6)).decode()


def _integers(values: Array) -> str:
    """Byte planes compress better than whole numbers, whose high bytes hardly vary."""
    return _packed(values.astype("<i4").ravel().view(np.uint8).reshape(-1, 4).T.tobytes())


def _chosen_pairs(distances: Array) -> Array:
    """Pairs of distinct orders, as ``first * count + second`` with the first one lower."""
    count = len(distances)
    if count * (count - 1) // 2 <= _MOST_PAIRS:
        first, second = np.triu_indices(count, 1)
        return np.asarray(first * count + second)
    nearest = [np.argsort(row, kind="stable")[: _NEIGHBOURS + 1].copy() for row in distances]
    first, second = np.repeat(np.arange(count), len(nearest[0])), np.concatenate(nearest)
    keys = np.minimum(first, second) * count + np.maximum(first, second)
    return np.unique(keys[first != second])


def pair_data(
    pairs: Path, panel: Panel, painting: Painting, raw: Array
) -> tuple[dict[str, object], int]:
    """The data, and the number of pairs whose distance is an upper bound."""
    firsts = panel.firsts
    keys = _chosen_pairs(raw[np.ix_(firsts, firsts)])
    terms, inexact = read_pairs(pairs, len(raw), *(firsts[k] for k in divmod(keys, len(firsts))))
    loci = np.concatenate([joined(genome) for genome in painting.genomes])
    # Numbered as they first appear, the markers of a conserved run differ by 1 and pack well.
    families, seen, index = np.unique(
        panel.family_of[np.abs(loci)], return_index=True, return_inverse=True
    )
    by_appearance = np.argsort(seen)
    markers = (np.argsort(by_appearance)[index] + 1) * np.sign(loci)
    names = [panel.family_names[family - 1] for family in families[by_appearance]]
    return {
        "distinctOf": panel.distinct_of.tolist(),
        "chromosomes": [[len(part) for part, _ in genome] for genome in painting.genomes],
        "rotatable": [len(genome) == 1 and bool(genome[0][1]) for genome in painting.genomes],
        "families": _packed(json.dumps(names).encode()),
        "markerSteps": _integers(np.diff(markers, prepend=0)),
        "pairSteps": _integers(np.diff(keys, prepend=0)),
        "columns": PAIR_COLUMNS,
        "terms": _integers(terms.T),
    }, inexact
