"""``invindel.history``: the front door for the trees and orders that a program has."""

import io
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from invindel.engine.orders import Order
from invindel.errors import InputError
from invindel.histories.model import History
from invindel.histories.reconstruction import reconstruct
from invindel.phylogeny.reading import read_tree
from invindel.phylogeny.tree import Tree


def _as_tree(tree: Any) -> Tree:
    from Bio.Phylo import NewickIO

    if isinstance(tree, str) and tree.lstrip().startswith(("(", "[")):
        try:
            tree = next(NewickIO.parse(io.StringIO(tree)))
        except (NewickIO.NewickError, ValueError) as error:
            raise InputError(f"tree: is not a Newick tree ({error}).") from None
    if isinstance(tree, str | os.PathLike):
        return read_tree(Path(tree))
    if not hasattr(getattr(tree, "root", None), "clades"):
        raise InputError("tree: give a Bio.Phylo tree, Newick text, or the path of a tree file.")
    visits = [(tree.root, None)]
    for clade, _ in visits:
        visits += [(child, clade) for child in clade.clades]
    tips = [visit for visit in visits if not visit[0].clades]
    names = [str(tip.name) for tip, _ in tips]
    if (most := Counter(names).most_common(1)[0])[1] > 1:
        raise InputError(f"tree: {most[1]} tips are named {most[0]}. Give each a name of its own.")
    visits = tips + [visit for visit in reversed(visits) if visit[0].clades]
    number = {id(clade): index for index, (clade, _) in enumerate(visits)}
    parents = [number.get(id(parent), -1) for _, parent in visits]
    return Tree(names, parents, [1.0] * len(visits), rooted=True)


def history(
    orders: Mapping[str, Order],
    tree: Any = None,
    circular: bool = True,
    *,
    repeats: str = "site",
    outgroup: str | Sequence[str] = (),
    seed: int = 1,
    effort: float = 1.0,
    threads: int | None = None,
) -> History:
    """The ancestors of some genomes, and the named events on each branch of their tree.

    ``tree`` is a ``Bio.Phylo`` tree, Newick text or a file. Without one, the shortest tree is
    sought. ``outgroup`` roots a tree that has no root. ``effort`` multiplies the moves of the
    search. The result has ``tree``, ``ancestors``, ``events``, ``length`` and ``warnings``.
    """
    if not isinstance(orders, Mapping):
        raise InputError("history takes a mapping from each genome's name to its order.")
    named = {str(name): order for name, order in orders.items()}
    if len(named) < len(orders):
        raise InputError("history needs a name of its own for each genome.")
    return reconstruct(
        named,
        None if tree is None else _as_tree(tree),
        circular,
        repeats=repeats,
        outgroup=[outgroup] if isinstance(outgroup, str) else list(outgroup or ()),
        seed=seed,
        effort=effort,
        threads=threads,
    )
