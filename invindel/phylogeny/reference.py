"""The Robinson-Foulds distance to a reference tree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from invindel.errors import InputError
from invindel.phylogeny.reading import read_tree
from invindel.phylogeny.tree import Tree, as_split


@dataclass(frozen=True)
class Agreement:
    """Two unrooted trees, compared on the tips that both have."""

    genomes: int
    shared_branches: int
    only_in_tree: int
    only_in_reference: int

    @property
    def robinson_foulds(self) -> int:
        return self.only_in_tree + self.only_in_reference

    @property
    def normalized(self) -> float:
        """As a share of the inner branches of both trees."""
        return self.robinson_foulds / max(self.robinson_foulds + 2 * self.shared_branches, 1)


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def read_reference(path: Path, ids: Sequence[str]) -> Tree:
    """The tree, with the study's ids. It may have more tips or fewer, but other tips in place of
    the study's are taken for misspellings."""
    tree = read_tree(path)
    # Newick writes a space as "_", and programs differ on whether they turn it back.
    absent = {name.replace(" ", "_"): name for name in sorted(set(ids) - set(tree.names))}
    known = set(ids)
    names = [n if n in known else absent.pop(n.replace(" ", "_"), n) for n in tree.names]
    missing, foreign = sorted(known - set(names)), sorted(set(names) - known)
    if missing and (foreign or len(names) < 4):
        others = f", and has {listed(foreign)} instead" if foreign else ""
        raise InputError(
            f"{path}: the reference tree lacks {listed(missing)}{others}. "
            "Name its tips with the ids of the genomes."
        )
    return replace(tree, names=names)


def splits_among(tree: Tree, names: Sequence[str]) -> set[int]:
    """The splits that a tree makes of some of its tips. A branch of length 0 makes none."""
    bit = {name: 1 << index for index, name in enumerate(names)}
    below = [bit.get(name, 0) for name in tree.names] + [0] * (len(tree.parent) - len(tree.names))
    for node in range(tree.root):
        below[tree.parent[node]] |= below[node]
    # Some programs write 0 for every length of a tree that has none.
    measured = any(length > 0 for length in tree.length)
    return {
        as_split(tips, len(names))
        for tips, length in zip(below, tree.length, strict=True)
        if 1 < tips.bit_count() < len(names) - 1 and not (measured and length == 0)
    }


def agreement(tree: Tree, reference: Tree) -> Agreement:
    names = sorted(set(tree.names) & set(reference.names))
    ours, theirs = splits_among(tree, names), splits_among(reference, names)
    return Agreement(len(names), len(ours & theirs), len(ours - theirs), len(theirs - ours))
