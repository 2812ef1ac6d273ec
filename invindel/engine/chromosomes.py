"""Distances between genomes of several chromosomes, linear and circular mixed.

DCJ-indel follows Bohnenkämper, "Recombinations, chains and caps: resolving problems with the
DCJ-indel model" (2024). The diagram is cut at every unique marker, and the distance follows from
the number of cycles and from where the paths end. The inversion models have no such form.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, islice

import numpy as np

from invindel.engine import terms as term
from invindel.engine.collection import Collection, thread_count
from invindel.engine.comparison import match_pair
from invindel.engine.orders import Order, canonical_reading, encode, sort_key
from invindel.errors import InputError
from invindel.jit import Array

# Each chromosome's markers, and whether it is circular.
Chromosomes = Sequence[tuple[Order, bool]]
ONE_CHROMOSOME_MODELS = ("inversion-indel", "inversion")
UNDEFINED = -1

# What lies beside an extremity, if not another common marker.
_TELOMERE, _UNIQUE = -1, -2
_Encoded = tuple[tuple[Array, bool], ...]


def _neighbours(chromosomes: list[tuple[Array, bool]], common: int) -> Array:
    """What lies beside each extremity of the common markers.

    Common markers are numbered from 1, with tail ``2m - 2`` and head ``2m - 1``; unique ones are 0.
    """
    beside = np.empty(2 * common, np.int64)
    for markers, circular in chromosomes:
        present = markers != 0
        if not present.any():
            continue
        left = np.where(present, 2 * np.abs(markers) - 2 + (markers < 0), _UNIQUE)
        right = np.where(present, left ^ 1, _UNIQUE)
        before, after = np.roll(right, 1), np.roll(left, -1)
        if not circular:
            before[0] = after[-1] = _TELOMERE
        beside[left[present]], beside[right[present]] = before[present], after[present]
    return beside


def _end_runs(chromosomes: list[tuple[Array, bool]]) -> int:
    """Paths of no length, from a telomere straight to a unique marker."""
    return sum(
        int(markers[0] == 0) + int(markers[-1] == 0)
        for markers, circular in chromosomes
        if not circular and len(markers)
    )


def _components(in_a: Array, in_b: Array) -> tuple[int, Counter[str]]:
    """The cycles, and the paths by their ends: A or B a telomere, a or b a unique marker."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    size = len(in_a)
    if not size:
        return 0, Counter()
    both = np.stack([in_a, in_b], 1)
    targets = np.where(both < 0, np.arange(size)[:, None], both).ravel()
    graph = csr_array((np.ones(2 * size), targets, np.arange(0, 2 * size + 1, 2)), (size, size))
    count, component = connected_components(graph, directed=False)
    ends: dict[int, str] = {}
    for letter, found in zip(
        "ABab",
        (in_a == _TELOMERE, in_b == _TELOMERE, in_a == _UNIQUE, in_b == _UNIQUE),
        strict=True,
    ):
        for path in component[found].tolist():
            ends[path] = ends.get(path, "") + letter
    return count - len(ends), Counter(ends.values())


def _dcj_indel(a: list[tuple[Array, bool]], b: list[tuple[Array, bool]], common: int) -> int:
    cycles, paths = _components(_neighbours(a, common), _neighbours(b, common))
    singletons = sum(circular and len(m) > 0 and not m.any() for m, circular in (*a, *b))
    halves = (
        paths["ab"]
        + max(paths["Aa"] + _end_runs(a), paths["Ba"])
        + max(paths["Ab"], paths["Bb"] + _end_runs(b))
        - paths["AB"]
    )
    return common - cycles + (halves + 1) // 2 + singletons


def _broken(first: Array, second: Array) -> int:
    """Adjacencies and telomeres of one genome that the other lacks."""
    lost = first[first != second]
    return int((lost >= 0).sum() // 2 + (lost < 0).sum())


def _pair_terms(a: _Encoded, b: _Encoded) -> Array:
    if len(a) == len(b) == 1 and a[0][1] == b[0][1]:
        return match_pair(a[0][0], b[0][0], a[0][1]).terms
    whole_a, whole_b = (np.concatenate([markers for markers, _ in x]) for x in (a, b))
    # Copies are matched as if each genome were one circle; any matching gives an upper bound.
    pair = match_pair(whole_a, whole_b, True)
    partner = np.arange(len(whole_a)) if a is b else pair.partner
    in_b = np.flatnonzero(partner >= 0)
    in_a, common = partner[in_b], len(in_b)

    def renumbered(genome: _Encoded, whole: Array, places: Array) -> list[tuple[Array, bool]]:
        numbers = np.zeros(len(whole), np.int64)
        numbers[places] = np.arange(1, common + 1) * np.sign(whole[places])
        parts = np.split(numbers, np.cumsum([len(markers) for markers, _ in genome])[:-1])
        return [(part, circular) for part, (_, circular) in zip(parts, genome, strict=True)]

    full = renumbered(a, whole_a, in_a), renumbered(b, whole_b, in_b)
    reduced = [[(m[m != 0], circular) for m, circular in genome] for genome in full]
    beside_a, beside_b = (_neighbours(genome, common) for genome in reduced)
    row = np.full(term.TERMS, UNDEFINED, np.int32)
    row[term.DCJ_INDEL] = _dcj_indel(*full, common)
    row[term.DCJ] = _dcj_indel(reduced[0], reduced[1], common)
    row[term.BREAKPOINT] = max(_broken(beside_a, beside_b), _broken(beside_b, beside_a))
    row[term.COMMON], row[term.EXACT] = common, pair.terms[term.EXACT]
    row[term.UNIQUE_A], row[term.UNIQUE_B] = len(whole_a) - common, len(whole_b) - common
    return row


@dataclass(frozen=True)
class Karyotypes:
    """The distinct genomes of a set, in canonical reading and sorted, with pairs numbered as in
    a ``Collection``."""

    genomes: list[_Encoded]
    distinct_of: Array

    @classmethod
    def of(cls, genomes: Sequence[_Encoded]) -> "Karyotypes":
        keys, by_key = [], {}
        for genome in genomes:
            readings = []
            for markers, circular in genome:
                positions, strand = canonical_reading(markers, circular)
                readings.append((markers[positions] * np.int32(strand), circular))
            readings.sort(key=lambda reading: (sort_key(reading[0]), reading[1]))
            keys.append(tuple((sort_key(markers), circular) for markers, circular in readings))
            by_key[keys[-1]] = tuple(readings)
        rank = {key: index for index, key in enumerate(sorted(by_key))}
        return cls([by_key[key] for key in rank], np.array([rank[key] for key in keys], np.int64))

    @property
    def pair_count(self) -> int:
        return len(self.genomes) * (len(self.genomes) + 1) // 2

    def pair_index(self, first: Array, second: Array) -> Array:
        low, high = np.minimum(first, second), np.maximum(first, second)
        return np.asarray(low * len(self.genomes) - low * (low + 1) // 2 + high)

    def terms(self, start: int, stop: int, threads: int) -> Array:
        """A row of terms for each pair from ``start`` up to ``stop``, on one thread."""
        pairs = combinations_with_replacement(self.genomes, 2)
        rows = [_pair_terms(a, b) for a, b in islice(pairs, start, stop)]
        return np.array(rows, np.int32).reshape(-1, term.TERMS)


def is_uniform(orders: Sequence[Chromosomes]) -> bool:
    """Whether every genome is one chromosome, and all have one shape."""
    return all(len(order) == 1 for order in orders) and len({o[0][1] for o in orders}) < 2


def collect(orders: Sequence[Chromosomes]) -> Collection | Karyotypes:
    encoded = iter(encode(markers for order in orders for markers, _ in order).orders)
    if is_uniform(orders):
        return Collection.of(list(encoded), all(order[0][1] for order in orders))
    return Karyotypes.of([tuple((next(encoded), shape) for _, shape in order) for order in orders])


def genome_matrix(
    orders: Sequence[Chromosomes], model: str = "inversion-indel", threads: int | None = None
) -> Array:
    """The square matrix, for genomes of one chromosome or of several."""
    column = term.model_column(model)
    collection = collect(orders)
    if isinstance(collection, Collection):
        return collection.matrix(column, thread_count(threads))
    if model in ONE_CHROMOSOME_MODELS:
        raise InputError(
            f"The {model} model needs one chromosome a genome, all of one shape. Use dcj-indel."
        )
    values = collection.terms(0, collection.pair_count, 1)[:, column]
    distinct = collection.distinct_of
    return np.asarray(values[collection.pair_index(distinct[:, None], distinct)])
