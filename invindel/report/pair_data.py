"""What the page's script needs to show any pair."""

import base64
import json
import zlib
from pathlib import Path

import numpy as np

from invindel.engine.chromosomes import Karyotype, encode_genomes, match_genomes
from invindel.engine.comparison import MatchedPair
from invindel.genomes.model import GeneOrder
from invindel.jit import Array
from invindel.phylogeny.panel import Panel
from invindel.report.tables import PAIR_COLUMNS, read_pairs

# Beyond this, the page holds the terms of each gene order's nearest neighbours only.
_MOST_PAIRS = 600_000
_NEIGHBOURS = 30
# The page holds the matchings of the nearest pairs, up to this many, or this many runs in all.
_MOST_MATCHINGS, _MOST_RUNS = 5_000, 300_000
_UNKNOWN_IN_A, _UNKNOWN_IN_B = -1, -2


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


def _runs(pair: MatchedPair) -> Array:
    """Rows of a start in A, a start in B and a length, which is negative if A is read backwards.

    In a row of unknown markers, the start in the other genome is a code.
    """
    rows = []
    in_b = np.flatnonzero(pair.partner >= 0)
    in_a = pair.partner[in_b]
    strand = np.where(pair.a[in_a] == pair.b[in_b], 1, -1)
    goes_on = (np.diff(in_b) == 1) & (np.diff(in_a) == strand[1:]) & (np.diff(strand) == 0)
    starts = np.flatnonzero(np.append(True, ~goes_on)[: len(in_b)])
    lengths = np.diff(starts, append=len(in_b))
    rows.append(np.stack([in_a[starts], in_b[starts], lengths * strand[starts]], 1))
    for code, unknown in ((_UNKNOWN_IN_A, pair.unknown_a), (_UNKNOWN_IN_B, pair.unknown_b)):
        edges = np.flatnonzero(np.diff(unknown, prepend=False, append=False))
        places = [edges[::2], np.full(len(edges) // 2, code)][:: 1 if code == _UNKNOWN_IN_A else -1]
        rows.append(np.stack([*places, edges[1::2] - edges[::2]], 1))
    return np.concatenate(rows)


def _matchings(genomes: list[Karyotype], keys: Array, repeats: str) -> dict[str, str]:
    """The runs of those pairs of ``keys`` that the markers' names alone do not match."""
    plain = np.array(
        [not g.flags.any() and len(np.unique(np.abs(g.markers))) == len(g.markers) for g in genomes]
    )
    first, second = divmod(keys, len(genomes))
    index, runs, total = [], [np.empty((0, 3), np.int64)], 0
    for key in keys[~(plain[first] & plain[second])][:_MOST_MATCHINGS].tolist():
        a, b = divmod(key, len(genomes))
        runs.append(_runs(match_genomes(genomes[a], genomes[b], repeats)))
        index.append((key, total, total := total + len(runs[-1])))
        if total > _MOST_RUNS:
            break
    return {"matchings": _integers(np.array(index)), "runs": _integers(np.concatenate(runs))}


def pair_data(
    pairs: Path, panel: Panel, orders: list[GeneOrder], raw: Array
) -> tuple[dict[str, object], int]:
    """The data, and the number of pairs whose distance is not exact."""
    firsts = panel.firsts
    distances = raw[np.ix_(firsts, firsts)]
    keys = _chosen_pairs(distances)
    terms, inexact = read_pairs(pairs, len(raw), *(firsts[k] for k in divmod(keys, len(firsts))))
    genomes, encoded = encode_genomes([orders[first] for first in firsts])
    signed = np.concatenate(encoded.orders)
    # Numbered as they first appear, the markers of a conserved run differ by 1 and pack well.
    families, seen, index = np.unique(np.abs(signed), return_index=True, return_inverse=True)
    by_appearance = np.argsort(seen)
    markers = (np.argsort(by_appearance)[index] + 1) * np.sign(signed)
    names = [str(encoded.names[family - 1]) for family in families[by_appearance]]
    nearest_first = keys[np.argsort(distances.ravel()[keys], kind="stable")]
    return {
        "distinctOf": panel.distinct_of.tolist(),
        "chromosomes": [list(genome.sizes) for genome in genomes],
        "rotatable": [genome.shapes == (True,) for genome in genomes],
        "flagged": [bool(genome.flags.any()) for genome in genomes],
        "repeats": panel.repeats,
        "families": _packed(json.dumps(names).encode()),
        "markerSteps": _integers(np.diff(markers, prepend=0)),
        "pairSteps": _integers(np.diff(keys, prepend=0)),
        "columns": PAIR_COLUMNS,
        "terms": _integers(terms.T),
        **_matchings(genomes, nearest_first, panel.repeats),
    }, inexact
