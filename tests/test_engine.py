import random
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import invindel
from invindel.engine.cover import cover_cost
from invindel.engine.terms import MODELS
from invindel.genomes.order_files import read_orders

from oracles import brute_force_cover, parse_tagged_tree, search_distances
from support import integers, invert, nested_pair, read_table, reverse


def cover(parent, bad, tags):
    return cover_cost(
        np.array(parent, np.int32), np.array(bad, np.uint8), np.array(tags, np.uint8), 3
    )


def test_figure_1_of_the_paper():
    a = ["a", "t", "j", "b", "d", "f", "e", "g", "-c", "h", "i", "u", "k", "v", *"onlm"]
    result = invindel.compare(a, list("awbcdefghxijyklzmno"))
    assert (result.distance, result.dcj_indel_distance, result.cycles) == (15, 13, 7)
    assert result.common == tuple("abcdefghijklmno")
    assert (result.unique_a, result.unique_b) == (tuple("tuv"), tuple("wxyz"))
    assert result.exact


@pytest.mark.parametrize("name", ["pairs-small", "pairs-nested"])
def test_known_pairs(shared, name):
    for row in read_table(shared / "truth" / f"{name}.tsv"):
        result = invindel.compare(integers(row["a"]), integers(row["b"]))
        assert result.distance == int(row["inversion_indel"]), row
        assert result.dcj_indel_distance == int(row["dcj_indel"]), row


def test_covers_of_the_paper(shared):
    for row in read_table(shared / "truth" / "covers-paper.tsv"):
        assert cover(*parse_tagged_tree(row["tree"])) == int(row["cost"]), row


@pytest.mark.parametrize("name", ["campanulaceae", "yersinia", "rickettsia"])
def test_matrices_of_peer_programs(shared, name):
    folder = shared / "gene-orders"
    for path in (p for p in folder.glob(f"{name}.*") if p.suffix in (".unimog", ".grimm")):
        orders = {key: order[0].markers for key, order in read_orders(path).items()}
        expected = {
            table.name.split(".")[1]: pd.read_csv(table, sep="\t", index_col=0)
            for table in folder.glob(f"{name}.*.tsv")
        }
        expected["inversion-indel"] = expected.get("inversion", expected["dcj-indel"]).copy()
        if name == "rickettsia":
            expected["inversion-indel"].loc["rbe", "rfe"] = 488
            expected["inversion-indel"].loc["rfe", "rbe"] = 488
        for model, matrix in expected.items():
            found = invindel.distance_matrix(orders, model=model)
            assert (found.loc[matrix.index, matrix.columns] == matrix).all(axis=None)


@pytest.mark.parametrize(
    ("a", "content_b", "circular"),
    [
        ((1, 2, 3, 4, 5, 6), {1, 2, 3, 4, 5, 6}, True),
        ((1, 5, 2, 3, 4), {1, 2, 3, 4, 6}, True),
        ((1, 4, 2, 5, 3), {1, 2, 3, 6}, True),
        ((1, 2, 4, 3), {1, 2, 3, 5, 6}, True),
        ((1, 2, 3, 4, 5), {1, 2, 3, 4, 5}, False),
        ((4, 1, 2, 3), {1, 2, 3, 5}, False),
        ((2, 1, 3), {1, 4, 5}, False),
        ((2, 1, 3), {1, 4, 5}, True),
        ((1, 2), {3, 4}, False),
        ((1, 2), {3, 4}, True),
    ],
)
def test_equals_breadth_first_search(a, content_b, circular):
    expected = search_distances(a, content_b, circular)
    assert {b: invindel.distance(a, b, circular=circular) for b in expected} == expected


def test_cover_equals_brute_force():
    rng = random.Random(1)
    for _ in range(1500):
        size = rng.randint(1, 14)
        parent = [-1] + [
            rng.randint(max(0, n - rng.choice([1, 3, 9])), n - 1) for n in range(1, size)
        ]
        bad = [rng.random() < 0.75 for _ in parent]
        tags = [rng.choice([0, 0, 0, 1, 2, 3]) for _ in parent]
        assert cover(parent, bad, tags) == brute_force_cover(parent, bad, tags)


@st.composite
def orders(draw, repeats=False):
    markers = draw(st.lists(st.integers(1, 12), max_size=14, unique=not repeats))
    # Mostly one strand, which is what makes components bad.
    return [marker * draw(st.sampled_from([1, 1, 1, 1, -1])) for marker in markers]


@given(orders(repeats=True), orders(repeats=True), st.integers(0, 14), st.booleans())
def test_symmetry_rotation_and_reversal(a, b, turn, circular):
    for model in MODELS:
        expected = invindel.distance(a, b, model, circular)
        assert invindel.distance(b, a, model, circular) == expected
        assert invindel.distance(reverse(a), b, model, circular) == expected
        if circular:
            assert invindel.distance(a, b[turn:] + b[:turn], model) == expected


@given(orders(), orders(), st.permutations("abcdefghijklm"), st.booleans())
def test_renaming(a, b, names, circular):
    def renamed(order):
        return ["-" * ((m < 0) ^ (abs(m) % 3 == 0)) + names[abs(m)] for m in order]

    expected = invindel.distance(a, b, circular=circular)
    assert invindel.distance(renamed(a), renamed(b), circular=circular) == expected


@given(orders(), orders(), st.integers(0, 12), st.integers(0, 12), st.booleans())
def test_one_inversion_moves_the_distance_by_at_most_one(a, b, start, size, circular):
    before = invindel.distance(a, b, circular=circular)
    assert (
        abs(invindel.distance(invert(a, start, start + size), b, circular=circular) - before) <= 1
    )


@given(orders(repeats=True), orders(repeats=True), st.booleans())
def test_terms_add_up(a, b, circular):
    r = invindel.compare(a, b, circular)
    assert r.distance == len(r.common) + r.caps - r.cycles + r.indel_potential + r.cover_cost
    assert sorted(r.common + r.unique_a) == sorted(map(abs, a))
    assert sorted(r.common + r.unique_b) == sorted(map(abs, b))
    assert r.exact == all([*map(abs, a + b)].count(marker) == 2 for marker in r.common)


@given(st.lists(orders(repeats=True), max_size=6), st.booleans(), st.integers(1, 3))
def test_matrix_equals_single_pairs(genomes, circular, threads):
    matrix = invindel.distance_matrix(dict(enumerate(genomes)), circular=circular, threads=threads)
    expected = [[invindel.distance(a, b, circular=circular) for b in genomes] for a in genomes]
    assert matrix.to_numpy().tolist() == expected


def test_models_on_common_markers():
    a, b = [1, 9, 2, 3, 4, 5], [1, 3, 2, 4, 5]
    found = {model: invindel.distance(a, b, model) for model in MODELS[2:]}
    assert found == {"inversion": 3, "dcj": 2, "breakpoint": 3}


def test_deep_nesting_needs_no_recursion():
    # Each level is a transposition around the next: a path of bad nodes, which one merge covers.
    depth = 20_000
    result = invindel.compare(*nested_pair(depth))
    assert (result.bad_components, result.distance) == (depth, 2 * depth + 2)


def test_matching_reaches_the_known_optimum(shared):
    rows = read_table(shared / "truth" / "pairs-duplicates.tsv")
    excess = [
        invindel.distance(integers(r["a"]), integers(r["b"]), "dcj-indel")
        - int(r["dcj_indel_optimum"])
        for r in rows
    ]
    assert min(excess) == 0
    assert excess.count(0) >= 0.95 * len(rows)


def test_matching_against_every_matching():
    rng, excess = random.Random(2), []
    for _ in range(60):
        a, b = (
            [m * rng.choice([1, -1]) for m in rng.sample([*range(1, 8), 1, 1, 1], 10)] for _ in "ab"
        )

        def relabel(order, labels):
            labels = iter(labels)
            return [m * next(labels) if abs(m) == 1 else m for m in order]

        labels = (21, 22, 23, 24)
        best = min(
            invindel.distance(relabel(a, labels), relabel(b, other), "dcj-indel")
            for other in permutations(labels)
        )
        excess.append(invindel.distance(a, b, "dcj-indel") - best)
    assert min(excess) == 0
    assert excess.count(0) >= 57


@pytest.mark.parametrize("order", [[0, 1], [1.0], [True], "1 2", ["--a"], [""], [None], {1, 2}, 3])
def test_bad_orders_are_refused(order):
    with pytest.raises(invindel.InputError):
        invindel.distance(order, [1, 2])


def test_unknown_model_is_refused():
    with pytest.raises(invindel.InputError, match="inversion-indel"):
        invindel.distance([1], [1], "reversal")
