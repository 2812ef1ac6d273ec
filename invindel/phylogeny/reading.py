"""A user's tree, in Newick or NEXUS."""

import io
from collections import Counter
from pathlib import Path

from Bio.Phylo import NewickIO

from invindel.errors import InputError
from invindel.files import read_text
from invindel.phylogeny.tree import Tree


def _as_newick(nexus: str, path: Path) -> str:
    """The trees of a NEXUS file, with the names of its translate table."""
    import dendropy

    options = {"preserve_underscores": True, "extract_comment_metadata": False}
    try:
        trees = dendropy.TreeList.get(data=nexus, schema="nexus", **options)
    # On a damaged file, DendroPy raises built-in errors of many kinds as well as its own.
    except Exception as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"{path}: is not a NEXUS tree ({cause}). Export it as Newick.") from None
    omitted = dict.fromkeys(("suppress_rooting", "suppress_internal_node_labels"), True)
    return str(trees.as_string(schema="newick", preserve_spaces=True, **omitted))


def read_tree(path: Path) -> Tree:
    """The one tree of a file, with its tips sorted by name. A missing branch length is NaN."""
    text = read_text(path).strip()
    if text[:6].upper() == "#NEXUS":
        text = _as_newick(text, path)
    try:
        trees = [*NewickIO.parse(io.StringIO(text))]
    except (NewickIO.NewickError, ValueError) as error:
        raise InputError(f"{path}: is not a Newick tree ({error}). Export it as Newick.") from None
    if len(trees) != 1 or not trees[0].root.clades:
        raise InputError(f"{path}: must hold exactly one tree, in Newick or NEXUS.")
    clades, parent_of = [trees[0].root], {}
    for clade in clades:
        clades += clade.clades
        parent_of.update({id(child): id(clade) for child in clade.clades})
    tips = sorted((clade for clade in clades if not clade.clades), key=lambda tip: tip.name or "")
    names = [tip.name or "" for tip in tips]
    name, times = Counter(names).most_common(1)[0]
    if not names[0] or times > 1:
        problem = f"{times} tips are named {name}" if names[0] else "a tip has no name"
        raise InputError(f"{path}: {problem}. Give each tip a name of its own.")
    nodes = tips + [clade for clade in reversed(clades) if clade.clades]
    number = {id(clade): index for index, clade in enumerate(nodes)}
    return Tree(
        names,
        [number[parent_of[id(clade)]] for clade in nodes[:-1]] + [-1],
        [float("nan") if c.branch_length is None else c.branch_length for c in nodes[:-1]] + [0.0],
        rooted=True,
    )
