"""pairs.tsv as bytes. It may have tens of millions of rows, so no Python code runs per pair.

Each field is looked up in a table of byte strings padded with zeros, which are then removed.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from invindel.engine import terms as term
from invindel.engine.all_pairs import AllPairs
from invindel.engine.overlap import shares_little
from invindel.genomes.matching_table import DRAFT, INCOMPLETE, PART_OF_GENOME, PARTIAL
from invindel.jit import Array
from invindel.tables import cell, line

FEW_SHARED = "few shared markers"
UNKNOWN_MARKERS = "unknown markers"
_WARNINGS = (FEW_SHARED, DRAFT, PARTIAL, PART_OF_GENOME, UNKNOWN_MARKERS)
_NOT_EXACT = sum(1 << _WARNINGS.index(text) for text in (*INCOMPLETE, UNKNOWN_MARKERS))
_BEFORE_EXACT = {
    "inversion_distance": term.INVERSION,
    "dcj_indel_distance": term.DCJ_INDEL,
    "common": term.COMMON,
    "unique_a": term.UNIQUE_A,
    "unique_b": term.UNIQUE_B,
}
_AFTER_EXACT = {
    "cycles": term.CYCLES,
    "indel_potential": term.POTENTIAL,
    "cover_cost": term.COVER,
    "bad_components": term.BAD_COMPONENTS,
    "inversion_indel_distance": term.INVERSION_INDEL,
    "dcj_distance": term.DCJ,
    "breakpoint_distance": term.BREAKPOINT,
}


def _fields(texts: Sequence[str]) -> Array:
    return np.array([f"\t{text}".encode() for text in texts])


def pair_warnings(pairs: AllPairs) -> list[str]:
    unknown = (
        f"Pairs with {UNKNOWN_MARKERS}: {pairs.with_unknown}. Markers that lie where the other "
        "genome's sequence is missing were left out. See the column 'unknown' of pairs.tsv."
    )
    few = (
        f"Pairs with {FEW_SHARED}: {pairs.few_shared}. Their distances understate how far apart "
        "they are. See the column 'warning' of pairs.tsv."
    )
    return [unknown] * bool(pairs.with_unknown) + [few] * bool(pairs.few_shared)


def pair_table(pairs: AllPairs, caveats: Mapping[str, str]) -> Iterator[bytes]:
    names, collection, terms, model = pairs.names, pairs.collection, pairs.terms, pairs.model
    header = ["genome_a", "genome_b", "distance", *_BEFORE_EXACT, "exact", *_AFTER_EXACT, "warning"]
    yield line([*header, "lower_bound", "unknown"]).encode()
    ids, truth = _fields([cell(name) for name in names]), _fields(["false", "true"])
    # An undefined term is -1, which finds the empty field at the end.
    numbers = _fields([*map(str, range(int(terms.max()) + 1)), ""])
    warnings = _fields(
        [
            "; ".join(text for bit, text in enumerate(_WARNINGS) if flags >> bit & 1)
            for flags in range(1 << len(_WARNINGS))
        ]
    )
    own = np.array([1 << _WARNINGS.index(caveats[n]) if caveats.get(n) else 0 for n in names])
    unique = [term.UNIQUE_A, term.UNIQUE_B]
    for index, first in enumerate(collection.distinct_of[:-1]):
        others = collection.distinct_of[index + 1 :]
        rows = terms[collection.pair_index(first, others)]
        swapped = others < first
        rows[np.ix_(swapped, unique)] = rows[np.ix_(swapped, unique[::-1])]
        flags = shares_little(rows) | own[index] | own[index + 1 :]
        flags |= (rows[:, term.LEFT_OUT] > 0) << _WARNINGS.index(UNKNOWN_MARKERS)
        exact = (rows[:, term.BOUND + model] == rows[:, model]) & (flags & _NOT_EXACT == 0)
        fields = [
            np.full(len(rows), ids[index][1:]),
            ids[index + 1 :],
            numbers.take(rows[:, [model, *_BEFORE_EXACT.values()]]),
            truth[exact.astype(int)],
            numbers.take(rows[:, [*_AFTER_EXACT.values()]]),
            warnings[flags] if flags.any() else np.full(len(rows), warnings[0]),
            numbers.take(rows[:, [term.BOUND + model, term.LEFT_OUT]]),
            np.full(len(rows), b"\n"),
        ]
        padded = np.hstack([field.reshape(len(rows), -1).view(np.uint8) for field in fields])
        yield padded.tobytes().translate(None, b"\0")
