"""Pairs that share too little for their distance to mean much."""

import numpy as np

from invindel.engine.terms import COMMON, UNIQUE_A, UNIQUE_B
from invindel.jit import Array


def shares_little(terms: Array) -> Array:
    """For rows of terms: whether under half of the larger genome's markers are common.

    A block of any size goes in one indel, so the distance falls again as the shared part shrinks,
    down to 2 for unrelated genomes.
    """
    return np.asarray(terms[:, COMMON] < np.maximum(terms[:, UNIQUE_A], terms[:, UNIQUE_B]))
