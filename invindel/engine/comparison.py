"""One pair of gene orders: its distance, and what the distance is made of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invindel.engine import terms as column
from invindel.engine.blocks import Blocks, collapse
from invindel.engine.collection import Collection
from invindel.engine.orders import Marker, Order, canonical_reading, encode
from invindel.engine.paper.procedure import Cover, optimal_cover
from invindel.engine.paper.tree import Tree
from invindel.engine.relational import Diagram
from invindel.errors import InputError
from invindel.jit import Array


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The inversion-indel distance of a pair, term by term.

    ``distance == len(common) + caps - cycles + indel_potential + cover_cost``. The marker sets
    are sorted tuples of unsigned markers; a repeated marker is listed once for each copy.
    """

    distance: int
    dcj_indel_distance: int
    inversion_distance: int
    dcj_distance: int
    breakpoint_distance: int
    common: tuple[Marker, ...]
    unique_a: tuple[Marker, ...]
    unique_b: tuple[Marker, ...]
    caps: int
    cycles: int
    indel_potential: int
    cover_cost: int
    bad_components: int
    exact: bool


@dataclass(frozen=True)
class MatchedPair:
    """A pair after matching. ``partner[j]`` is the position in ``a`` of ``b[j]``, or -1."""

    a: Array
    b: Array
    names: Sequence[Marker]
    partner: Array
    terms: Array

    def blocks(self, circular: bool) -> Blocks:
        return collapse(self.a, self.b, self.partner, self.terms, circular)


def match_pair(a: Order, b: Order, circular: bool) -> MatchedPair:
    encoded = encode([a, b])
    collection = Collection.of(encoded.orders, circular)
    first, second = collection.distinct_of
    results = np.empty((1, column.TERMS), np.int32)
    image = collection.solve_from(0, int(max(first, second)), results)
    terms = results[0]

    # The kernel saw the two orders sorted and in canonical reading.
    rows, columns = (canonical_reading(order, circular)[0] for order in encoded.orders)
    if first > second:
        rows, columns = columns, rows
    matched = np.flatnonzero(image[: len(columns)])
    in_a, in_b = rows[np.abs(image[matched]) - 1], columns[matched]
    if first > second:
        in_a, in_b = in_b, in_a
        terms[[column.UNIQUE_A, column.UNIQUE_B]] = terms[[column.UNIQUE_B, column.UNIQUE_A]]
    partner = np.full(len(encoded.orders[1]), -1, np.int64)
    partner[in_b] = in_a
    return MatchedPair(encoded.orders[0], encoded.orders[1], encoded.names, partner, terms)


def distance(a: Order, b: Order, model: str = "inversion-indel", circular: bool = True) -> int:
    """The least number of events that turn order ``a`` into order ``b``.

    An order is a sequence of signed integers, or of names with "-" for the reverse strand. With
    repeated markers the result is an upper bound; ``compare`` says when that is so.
    """
    term = column.model_column(model)
    return int(match_pair(a, b, circular).terms[term])


def paper_cover(diagram: Diagram) -> Cover:
    tree = diagram.tree
    return optimal_cover(Tree.from_parents(tree.parent, tree.bad, tree.tags))


def compare(a: Order, b: Order, circular: bool = True, *, method: str = "dynamic") -> Comparison:
    """Every model's distance, every term of the formula, and the three marker sets.

    ``method`` says how the cover cost is found: by the ``"dynamic"`` programme, or by the slower
    procedure of the ``"paper"``. The two are independent, and give the same result.
    """
    if method not in ("dynamic", "paper"):
        raise InputError(f"Unknown method {method!r}. Choose one of: dynamic, paper.")
    pair = match_pair(a, b, circular)
    terms = pair.terms.tolist()
    if method == "paper":
        blocks = pair.blocks(circular)
        cost = paper_cover(Diagram(blocks.a, blocks.b)).cost
        terms[column.INVERSION_INDEL] += cost - terms[column.COVER]
        terms[column.COVER] = cost
    matched = pair.partner >= 0

    def named(markers: Array) -> tuple[Marker, ...]:
        return tuple(pair.names[family - 1] for family in np.sort(np.abs(markers)).tolist())

    return Comparison(
        distance=terms[column.INVERSION_INDEL],
        dcj_indel_distance=terms[column.DCJ_INDEL],
        inversion_distance=terms[column.INVERSION],
        dcj_distance=terms[column.DCJ],
        breakpoint_distance=terms[column.BREAKPOINT],
        common=named(pair.b[matched]),
        unique_a=named(np.delete(pair.a, pair.partner[matched])),
        unique_b=named(pair.b[~matched]),
        caps=0 if circular else 1,
        cycles=terms[column.CYCLES],
        indel_potential=terms[column.POTENTIAL],
        cover_cost=terms[column.COVER],
        bad_components=terms[column.BAD_COMPONENTS],
        exact=bool(terms[column.EXACT]),
    )
