"""Appendix 2: look up the optimal cover of a residual tree in residual.tsv."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from invindel.engine.paper import topology
from invindel.engine.paper.reduction import reductions
from invindel.engine.paper.tree import CLASSES, Composition, Tree

_REDUCIBLE = "reducible"


@dataclass(frozen=True)
class Row:
    composition: Composition
    case: str
    cost: int
    cover: str
    condition: str


@cache
def table() -> dict[Composition, list[Row]]:
    rows: dict[Composition, list[Row]] = {}
    for line in files(__package__).joinpath("residual.tsv").read_text("utf-8").splitlines():
        if line[:1].isdigit():
            digits, case, cost, cover, condition = line.split("\t")
            row = Row(tuple(map(int, digits)), case, int(cost), cover, condition)
            rows.setdefault(row.composition, []).append(row)
    return rows


def _holds(tree: Tree, term: str) -> bool:
    name, *arguments = re.findall(r"\w+", term)
    if name == "not":
        return not _holds(tree, term.removeprefix("not "))
    test: Callable[..., bool] = getattr(topology, name)
    return test(tree, *arguments)


def _applies(tree: Tree, row: Row) -> bool:
    return row.condition == "else" or all(
        any(_holds(tree, term) for term in clause.split(" or "))
        for clause in row.condition.split(" & ")
    )


def total_cost(rows: list[Row]) -> int:
    return sum(row.cost for row in rows)


def look_up(tree: Tree) -> list[Row]:
    """The rows whose costs add up to that of the tree: one, or two if the first is reducible."""
    row = next(row for row in table()[tree.composition] if _applies(tree, row))
    if row.case != _REDUCIBLE:
        return [row]
    kind = row.cover[0]
    smaller = reductions(tree, kind, row.composition[CLASSES.index(kind)] - 2)
    return [row, *min(map(look_up, smaller), key=total_cost)]
