"""Neighbour joining (Saitou and Nei 1987)."""

from typing import Any

import numpy as np
import pandas as pd
from Bio.Phylo.BaseTree import Clade, Tree

from invindel.errors import InputError
from invindel.jit import Array, kernel


@kernel
def _join(d: Array) -> tuple[Array, Array]:
    """Each node's parent and branch length. Tips come first and the root last; ``d`` is spent."""
    tips = len(d)
    parent = np.zeros(2 * tips - 2, np.int64)
    length = np.zeros(2 * tips - 2, np.float64)
    node = np.empty(tips, np.int64)
    total = np.zeros(tips, np.float64)
    for i in range(tips):
        node[i] = i
        for j in range(tips):
            total[i] += d[i, j]
    new = tips
    for size in range(tips, 2, -1):
        best, x, y = np.inf, 0, 1
        for i in range(1, size):
            # A count compiles to vector code, which a running minimum does not.
            bound, below = best + total[i], 0
            for j in range(i):
                below += (size - 2) * d[i, j] - total[j] < bound
            if below:
                for j in range(i):
                    q = (size - 2) * d[i, j] - total[j] - total[i]
                    if q < best:
                        best, x, y = q, j, i
        between = d[y, x]
        parent[node[x]] = parent[node[y]] = new
        length[node[x]] = (between + (total[x] - total[y]) / (size - 2)) / 2
        length[node[y]] = between - length[node[x]]
        total[x] = 0.0
        for k in range(size):
            if k != x and k != y:
                joined = (d[x, k] + d[y, k] - between) / 2
                total[k] += joined - d[x, k] - d[y, k]
                total[x] += joined
                d[x, k] = d[k, x] = joined
        last = size - 1
        node[x], node[y], total[y] = new, node[last], total[last]
        for k in range(last):
            d[y, k] = d[k, y] = d[last, k] if k != y else 0.0
        new += 1
    other = node[0] + node[1] - (new - 1)
    parent[other], length[other] = new - 1, d[0, 1]
    return parent, length


def _checked(matrix: pd.DataFrame) -> tuple[list[str], Array]:
    if not isinstance(matrix, pd.DataFrame):
        raise InputError("The matrix must be a pandas DataFrame, as distance_matrix returns.")
    rows, columns = [*map(str, matrix.index)], [*map(str, matrix.columns)]
    names = sorted(rows)
    if len(set(names)) < len(names) or names != sorted(columns):
        raise InputError("The matrix needs the same distinct names on its rows and its columns.")
    if len(names) < 2:
        raise InputError("A tree needs at least two genomes.")
    try:
        values = matrix.to_numpy(np.float64)
    except (TypeError, ValueError):
        raise InputError("The matrix holds values that are not numbers.") from None
    by_name = [sorted(range(len(names)), key=axis.__getitem__) for axis in (rows, columns)]
    values = np.ascontiguousarray(values[np.ix_(*by_name)])
    if not np.isfinite(values).all() or (values < 0).any() or np.diagonal(values).any():
        raise InputError("Distances must be finite and not negative, with 0 on the diagonal.")
    if not np.allclose(values, values.T):
        raise InputError("The matrix is not symmetric.")
    return names, values


def neighbor_joining(matrix: pd.DataFrame) -> Any:
    """The unrooted neighbour-joining tree of a square matrix, as a ``Bio.Phylo`` tree.

    Ties are broken by name, so the order of the rows does not matter. A negative branch length
    is reported as 0.
    """
    names, values = _checked(matrix)
    if len(names) == 2:
        return Tree(Clade(clades=[Clade(float(values[0, 1]) / 2, name) for name in names]), False)
    parent, length = _join(values)
    clades = [Clade(name=name) for name in names] + [Clade() for _ in names[2:]]
    for node, clade in enumerate(clades[:-1]):
        clade.branch_length = max(float(length[node]), 0.0)
        clades[parent[node]].clades.append(clade)
    return Tree(clades[-1], rooted=False)
