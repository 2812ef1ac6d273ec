"""Rooting, file formats and diagnostics, against DendroPy and worked examples."""

import io
import json
import re
from itertools import combinations

import dendropy
import numpy as np
import pytest
from Bio import Phylo
from dendropy.calculate.treecompare import symmetric_difference
from studies import ODD_IDS, clades_study, run_tree_stages

from invindel import InputError
from invindel.phylogeny import formats, itol, rooting
from invindel.phylogeny.diagnostics import delta_scores, diagnose
from invindel.phylogeny.joining import join
from invindel.phylogeny.reading import read_tree
from invindel.phylogeny.reference import agreement, read_reference
from invindel.phylogeny.tree import tip_set
from invindel.simulate.trees import random_tree


def parsed(tmp_path, text):
    (tmp_path / "given.nwk").write_text(text)
    return read_tree(tmp_path / "given.nwk")


def as_dendropy(tree, taxa=None):
    text = formats.newick(tree.to_phylo())
    return dendropy.Tree.get(data=text, schema="newick", taxon_namespace=taxa)


def root_sides(tree):
    clades = tree.to_phylo().root.clades
    return sorted("".join(sorted(tip.name for tip in side.get_terminals())) for side in clades)


@pytest.mark.parametrize("seed", range(5))
def test_midpoint_and_path_lengths_agree_with_dendropy(seed):
    tree = random_tree(12, np.random.default_rng(seed))
    theirs = as_dendropy(tree)
    paths, taxa = theirs.phylogenetic_distance_matrix(), sorted(theirs.taxon_namespace)
    theirs.reroot_at_midpoint()
    depths = {tip.taxon.label: tip.distance_from_root() for tip in theirs.leaf_nodes()}
    rooted = rooting.at_midpoint(tree)
    assert np.allclose(rooted.depth[:12], [depths[name] for name in tree.names], atol=1e-4)
    assert np.allclose(
        rooted.path_lengths(), [[paths(a, b) for a in taxa] for b in taxa], atol=1e-4
    )


@pytest.mark.parametrize(
    ("outgroup", "sides", "separate"),
    [
        ("a", ["a", "bcdefg"], True),
        ("ab", ["ab", "cdefg"], True),
        ("abcd", ["abcd", "efg"], True),
        ("ef", ["abcdg", "ef"], True),
        ("abe", ["ab", "cdefg"], False),
    ],
)
def test_outgroups(tmp_path, outgroup, sides, separate):
    tree = parsed(tmp_path, "((a:1,b:2):3,(c:1,d:1):1,(e:1,f:1,g:2):2);")
    rooted, found = rooting.on_outgroup(tree, tip_set(map(tree.names.index, outgroup)))
    assert (root_sides(rooted), found) == (sides, separate)
    assert np.allclose(rooted.path_lengths(), tree.path_lengths())


def test_a_tree_deeper_than_the_stack(tmp_path):
    count = 1200
    steps = np.arange(count)
    matrix = (np.abs(steps[:, None] - steps) + 2) * (1 - np.eye(count))
    tree, _ = rooting.on_outgroup(join([f"t{n:04}" for n in steps], matrix), 1)
    again = parsed(tmp_path, formats.newick(tree.to_phylo()))
    assert np.allclose(rooting.at_midpoint(again).path_lengths(), matrix)
    assert agreement(tree, again).shared_branches == count - 3


@pytest.mark.parametrize("seed", range(5))
def test_robinson_foulds_agrees_with_dendropy(seed):
    rng, taxa = np.random.default_rng(seed), dendropy.TaxonNamespace()
    trees = [random_tree(7, rng) for _ in range(2)]
    expected = symmetric_difference(*(as_dendropy(tree, taxa) for tree in trees))
    assert agreement(*trees).robinson_foulds == expected


def test_a_reference_may_have_more_tips_but_no_misspelt_ones(tmp_path):
    tree = parsed(tmp_path, "(('a 1':1,b:1):1,c:1,d:1);")
    path = tmp_path / "reference.nwk"
    path.write_text("((a_1,(b,x))90,(c,d)80);")
    found = agreement(tree, read_reference(path, tree.names))
    assert (found.genomes, found.shared_branches, found.robinson_foulds) == (4, 1, 0)
    for text, message in [
        ("((a_1,B),(c,d));", "lacks b, and has B"),
        ("((a_1,b),(c,d);", "not a Newick"),
        ("((a_1,b),(c,c));", "2 tips are named c"),
        ("", "exactly one tree"),
    ]:
        path.write_text(text)
        with pytest.raises(InputError, match=f"reference.nwk.*{message}"):
            read_reference(path, tree.names)


def test_delta_follows_its_definition():
    values = np.triu(np.random.default_rng(1).uniform(1, 9, (7, 7)), 1)
    d, scores = values + values.T, [[] for _ in range(7)]
    for w, x, y, z in combinations(range(7), 4):
        low, middle, high = sorted([d[w, x] + d[y, z], d[w, y] + d[x, z], d[w, z] + d[x, y]])
        for row in (w, x, y, z):
            scores[row].append((high - middle) / (high - low))
    assert np.allclose(delta_scores(d)[0], np.mean(scores, axis=1))


def test_diagnostics_of_an_additive_matrix_and_of_a_shortcut():
    tree = random_tree(70, np.random.default_rng(0))
    matrix = tree.path_lengths()
    found = diagnose(join(tree.names, matrix), matrix, matrix, np.full((70, 70), 100))
    assert (found.variance_explained, found.mean_delta) == pytest.approx((1, 0), abs=1e-6)
    assert (found.triangle_violations, found.saturated_pairs, found.few_shared_pairs) == (0, 0, 0)

    # The last genome is unrelated, and so at 2 from all.
    raw = np.array([[0, 9, 8, 2], [9, 0, 3, 2], [8, 3, 0, 2], [2, 2, 2, 0]])
    common = np.array([[20, 20, 20, 0]] * 3 + [[0, 0, 0, 20]])
    found = diagnose(join("abcd", raw), raw, raw, common)
    assert (found.triangle_violations, found.saturated_pairs) == (2 / 4, 3 / 6)
    assert found.few_shared_pairs == 3


def test_odd_ids_and_support_load_everywhere(tmp_path):
    sheet = {name: {"Host / site": f"h{n % 2}", "empty": ""} for n, name in enumerate(ODD_IDS)}
    work = run_tree_stages(tmp_path, clades_study(ODD_IDS), sheet=sheet, outgroup=ODD_IDS[:2])
    text = (work / "tree.nwk").read_text()
    bio = Phylo.read(io.StringIO(text), "newick")
    assert sorted(tip.name for tip in bio.get_terminals()) == sorted(ODD_IDS)
    assert [clade.confidence for clade in bio.get_nonterminals()] == [None, 100, 100, 100, 100]
    # ape takes support from plain labels after the bracket, and knows no comments.
    assert len(re.findall(r"\)100:", text)) == 4
    assert "[" not in text

    for loaded in (
        dendropy.Tree.get(data=text, schema="newick", preserve_underscores=True),
        dendropy.Tree.get(path=work / "distances.nex", schema="nexus"),
    ):
        assert sorted(loaded.taxon_namespace.labels()) == sorted(ODD_IDS)
        assert [node.label for node in loaded.internal_nodes()] == [None, *["100"] * 4]
    rows = (work / "distances.nex").read_text().split("MATRIX\n")[1].split("\n;")[0].splitlines()
    square = [row.split("\t")[1:] for row in (work / "distances.tsv").read_text().splitlines()[1:]]
    assert [row.rpartition("'")[2].split() for row in rows] == [
        row[: number + 1] for number, row in enumerate(square)
    ]
    phylip = (work / "distances.phy").read_text().splitlines()[1:]
    assert len({row.split()[0] for row in phylip}) == len(ODD_IDS)

    assert sorted(path.name for path in (work / "itol").iterdir()) == [
        "colours.host_site.txt",
        "labels.host_site.txt",
        "labels.txt",
    ]
    strip = (work / "itol" / "colours.host_site.txt").read_text().split("\nDATA\n")[1]
    cells = [row.split("\t") for row in strip.splitlines()]
    assert {name: value for name, _, value in cells} == {n: sheet[n]["Host / site"] for n in sheet}
    assert len({(colour, value) for _, colour, value in cells}) == 2
    assert sorted(json.loads((work / "diagnostics.json").read_text())["delta"]) == sorted(ODD_IDS)


def test_columns_with_like_names_get_files_of_their_own():
    names = itol.file_names({"a": {"Host": "x", "host": "y", "../": "z"}})
    assert len({name.lower() for name in names}) == 7
    assert not any("/" in name for name in names)
