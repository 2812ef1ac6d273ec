"""Every pair of a study: the terms of all models, and the matrix of one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invindel.engine import terms as term
from invindel.engine.chromosomes import Karyotypes
from invindel.engine.collection import Collection
from invindel.engine.overlap import shares_little
from invindel.genomes.model import GeneOrder
from invindel.jit import Array
from invindel.terminal import with_progress

# Pairs are solved in this many steps, for the sake of progress, unless they are few.
_STEPS, _SMALLEST_STEP, _LARGEST_STEP = 50, 500, 1_000_000


@dataclass(frozen=True)
class AllPairs:
    """``terms`` has a row for each pair of the collection, and ``model`` is a column of it."""

    names: list[str]
    collection: Collection | Karyotypes
    terms: Array
    model: int
    matrix: Array
    # How many pairs of genomes share few markers, and how many have unknown ones.
    few_shared: int
    with_unknown: int


def solve(
    collection: Collection | Karyotypes, orders: Sequence[GeneOrder], pairs: range, threads: int
) -> Array:
    """The terms of some of the collection's pairs, in the narrowest type that holds any pair's."""
    # No term exceeds the markers and chromosomes of the two genomes together.
    largest = 2 * max(sum(len(c.markers) + 2 for c in order) for order in orders)
    terms = np.empty((len(pairs), term.TERMS), np.min_scalar_type(-largest))
    step = min(max(len(pairs) // _STEPS, _SMALLEST_STEP), _LARGEST_STEP)
    starts = range(0, len(pairs), step)
    for start in with_progress(starts, len(starts), "Comparing pairs"):
        own = pairs[start : start + step]
        terms[start : start + step] = collection.terms(own.start, own.stop, threads)
    return terms


def assemble(
    names: Sequence[str], collection: Collection | Karyotypes, terms: Array, model: str
) -> AllPairs:
    column, little = term.model_column(model), shares_little(terms)
    matrix, few, unknown = np.empty((len(names), len(names)), np.int32), 0, 0
    for index, distinct in enumerate(collection.distinct_of):
        numbers = collection.pair_index(distinct, collection.distinct_of)
        matrix[index] = terms[numbers, column]
        few += int(little[numbers[:index]].sum())
        unknown += int(np.count_nonzero(terms[numbers[:index], term.LEFT_OUT]))
    return AllPairs(list(names), collection, terms, column, matrix, few, unknown)
