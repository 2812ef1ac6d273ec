"""One pair of gene orders: its distance, and what the distance is made of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invindel.engine import terms as column
from invindel.engine.blocks import Blocks, collapse
from invindel.engine.census import FIXED, UNKNOWN
from invindel.engine.collection import Collection, collect_orders
from invindel.engine.orders import Encoded, Marker, Order, canonical_reading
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
    ``lower_bound`` is the distance over the markers that need no matching. ``unknown`` markers lie
    where the other order has a gap, and are in no other set or term.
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
    lower_bound: int = 0
    unknown: tuple[Marker, ...] = ()


@dataclass(frozen=True)
class MatchedPair:
    """A pair after matching. ``partner[j]`` is the position in ``a`` of ``b[j]``, or -1.

    ``role_a`` and ``role_b`` hold each marker's role (see ``census``). An unknown marker has no
    partner, and counts in no term but ``LEFT_OUT``.
    """

    a: Array
    b: Array
    names: Sequence[Marker]
    partner: Array
    terms: Array
    role_a: Array
    role_b: Array

    @property
    def unknown_a(self) -> Array:
        return np.asarray(self.role_a == UNKNOWN)

    @property
    def unknown_b(self) -> Array:
        return np.asarray(self.role_b == UNKNOWN)

    def known(self) -> "MatchedPair":
        """The pair without its unknown markers."""
        in_a, in_b = ~self.unknown_a, ~self.unknown_b
        partner = np.append(np.cumsum(in_a) - 1, -1)[self.partner[in_b]]
        roles = self.role_a[in_a], self.role_b[in_b]
        return MatchedPair(self.a[in_a], self.b[in_b], self.names, partner, self.terms, *roles)

    def swapped(self) -> "MatchedPair":
        """The pair with B as A."""
        matched, partner = np.flatnonzero(self.partner >= 0), np.full(len(self.a), -1, np.int64)
        partner[self.partner[matched]] = matched
        terms, unique = self.terms.copy(), [column.UNIQUE_A, column.UNIQUE_B]
        terms[unique] = terms[unique[::-1]]
        return MatchedPair(self.b, self.a, self.names, partner, terms, self.role_b, self.role_a)

    def blocks(self, circular: bool) -> Blocks:
        """The blocks of the known markers."""
        pair = self.known()
        return collapse(pair.a, pair.b, pair.partner, pair.terms, circular)


def match_collected(encoded: Encoded, collection: Collection) -> MatchedPair:
    """The matching of two orders, from their collection."""
    first, second = collection.distinct_of
    results = np.empty((1, column.TERMS), np.int32)
    image, role = collection.solve_from(0, int(max(first, second)), results)
    terms = results[0]

    # The kernel saw the two orders sorted and in canonical reading.
    turn = -1 if first > second else 1
    rows, columns = [canonical_reading(o, collection.circular)[0] for o in encoded.orders][::turn]
    matched = np.flatnonzero(image[: len(columns)])
    in_a, in_b = (rows[np.abs(image[matched]) - 1], columns[matched])[::turn]
    unique = [column.UNIQUE_A, column.UNIQUE_B]
    terms[unique] = terms[unique[::turn]]
    partner = np.full(len(encoded.orders[1]), -1, np.int64)
    partner[in_b] = in_a
    roles = [np.full(len(rows), FIXED), np.full(len(columns), FIXED)]
    if len(role):
        roles[0][rows] = role[: len(rows)]
        roles[1][columns] = role[collection.bounds[1] :][: len(columns)]
    a, b = encoded.orders
    return MatchedPair(a, b, encoded.names, partner, terms, *roles[::turn])


def match_pair(a: Order, b: Order, circular: bool, repeats: str = column.MAXIMAL) -> MatchedPair:
    return match_collected(*collect_orders([a, b], circular, repeats))


def distance(
    a: Order,
    b: Order,
    model: str = "inversion-indel",
    circular: bool = True,
    *,
    repeats: str = "maximal",
) -> int:
    """The least number of events that turn order ``a`` into order ``b``.

    An order is a sequence of signed integers, or of names with "-" for the reverse strand.
    Copies of a repeated marker are matched first: by ``"site"``, or as many as can be, with
    ``"maximal"``. The result is then an upper bound; ``compare`` also gives a lower one.
    """
    term = column.model_column(model)
    return int(match_pair(a, b, circular, repeats).terms[term])


def paper_cover(diagram: Diagram) -> Cover:
    tree = diagram.tree
    return optimal_cover(Tree.from_parents(tree.parent, tree.bad, tree.tags))


def compare(
    a: Order, b: Order, circular: bool = True, *, method: str = "dynamic", repeats: str = "maximal"
) -> Comparison:
    """Every model's distance, every term of the formula, and the three marker sets.

    ``method`` says how the cover cost is found: by the ``"dynamic"`` programme, or by the slower
    procedure of the ``"paper"``. The two are independent, and give the same result.
    """
    if method not in ("dynamic", "paper"):
        raise InputError(f"Unknown method {method!r}. Choose one of: dynamic, paper.")
    whole = match_pair(a, b, circular, repeats)
    pair = whole.known()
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
        lower_bound=terms[column.BOUND + column.INVERSION_INDEL],
        unknown=named(np.append(whole.a[whole.unknown_a], whole.b[whole.unknown_b])),
    )
