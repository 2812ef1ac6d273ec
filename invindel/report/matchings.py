"""The matchings of pairs that the markers' names alone do not match, as runs."""

from collections.abc import Sequence

import numpy as np

from invindel.arrays import Array
from invindel.engine.chromosomes import encode_genomes, match_genomes
from invindel.engine.comparison import MatchedPair
from invindel.genomes.model import GeneOrder

_MOST_RUNS = 300_000
_UNKNOWN_IN_A, _UNKNOWN_IN_B = -1, -2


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


def matchings(orders: Sequence[GeneOrder], keys: Array, repeats: str) -> tuple[Array, Array]:
    """For as many pairs as there is room: the key with the range of its runs, and all runs."""
    genomes, _ = encode_genomes(orders)
    index, runs, total = [], [], 0
    for key in keys.tolist():
        a, b = divmod(key, len(genomes))
        runs.append(_runs(match_genomes(genomes[a], genomes[b], repeats)))
        index.append((key, total, total := total + len(runs[-1])))
        if total > _MOST_RUNS:
            break
    return np.array(index), np.concatenate(runs)
