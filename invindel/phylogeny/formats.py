"""Trees and matrices as text."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from invindel.jit import Array
from invindel.tables import cell, line


def _label(name: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9_.\-]+", name):
        return name
    return "'" + name.replace("'", "''") + "'"


def newick(tree: Any) -> str:
    """Written without recursion, which Bio.Phylo's writer needs and a deep tree exhausts."""
    text, pending = [], [tree.root]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            text.append(item)
            continue
        tail = _label(item.name) if item.name else ""
        if item.branch_length is not None:
            tail += f":{round(item.branch_length, 6):.12g}"
        pending.append(")" * bool(item.clades) + tail)
        for index, child in reversed(list(enumerate(item.clades))):
            pending += [child, "," if index else "("]
    return "".join(text) + ";\n"


def matrix_tsv(names: Sequence[str], matrix: Array) -> Iterator[str]:
    yield line(["genome", *names])
    for name, row in zip(names, matrix, strict=True):
        yield "\t".join([cell(name), *map(str, row.tolist())]) + "\n"


def matrix_phylip(names: Sequence[str], matrix: Array) -> Iterator[str]:
    """Relaxed PHYLIP: a name of any length ends at a space, so its own spaces become "_"."""
    yield f"{len(names)}\n"
    for name, row in zip(names, matrix, strict=True):
        label = re.sub(r"\s", "_", name)
        yield " ".join([f"{label:<10}", *map(str, row.tolist())]) + "\n"
