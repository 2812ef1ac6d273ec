"""A study's tree, with all that tells how far to trust it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from invindel.jit import Array
from invindel.phylogeny import jackknife, rooting
from invindel.phylogeny.correction import Measure, corrected
from invindel.phylogeny.diagnostics import Diagnostics, diagnose
from invindel.phylogeny.joining import join
from invindel.phylogeny.panel import Panel
from invindel.phylogeny.reference import Agreement, agreement, read_reference
from invindel.phylogeny.tree import Tree, tip_set
from invindel.terminal import with_progress


@dataclass(frozen=True)
class Assessment:
    """``support`` is by split."""

    tree: Tree
    measure: Measure
    support: dict[int, int]
    diagnostics: Diagnostics
    reference: Agreement | None
    outgroup_is_separate: bool

    @property
    def tips_not_in_reference(self) -> int:
        return len(self.tree.names) - self.reference.genomes if self.reference else 0


def measure_of(settings: Mapping[str, Any]) -> Measure:
    return Measure(
        **{key: settings[key] for key in ("model", "correction", "surcharge", "min_branch")}
    )


def count_splits(
    raw: Array, panel: Panel, measure: Measure, seed: int, numbers: range, threads: int
) -> Counter[int]:
    """In how many of the given jackknife replicates each split is found."""
    found: Counter[int] = Counter()
    trees = jackknife.replicates(raw, panel, measure, seed, numbers, threads) if numbers else ()
    for splits in with_progress(trees, len(numbers), "Jackknife replicates"):
        found.update(splits)
    return found


def rooted(tree: Tree, root: str, outgroup: Sequence[int]) -> tuple[Tree, bool]:
    """The tree, and whether the outgroup, if any, has a branch of its own."""
    if outgroup:
        return rooting.on_outgroup(tree, tip_set(outgroup))
    return (rooting.at_midpoint if root == "midpoint" else rooting.centred)(tree), True


def assess(
    names: Sequence[str],
    raw: Array,
    panel: Panel,
    measure: Measure,
    *,
    root: str,
    outgroup: Sequence[int],
    reference: str | None,
    splits: Counter[int],
    replicates: int,
    threads: int,
) -> tuple[Assessment, Array]:
    """Also returns the matrix that gave the tree. ``splits`` are those of ``count_splits``."""
    matrix = corrected(raw, panel, measure, threads)
    tree, separate = rooted(join(names, matrix, measure.shortest_branch), root, outgroup)
    return Assessment(
        tree,
        measure,
        jackknife.support(tree, splits, replicates),
        diagnose(tree, matrix, raw, *panel.overlap_of_genomes()),
        agreement(tree, read_reference(Path(reference), names)) if reference else None,
        separate,
    ), matrix
