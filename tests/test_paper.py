import random
import re

import numba
import pytest
from random_trees import kernel_arrays, nested_orders, paper_tree, random_tree

import invindel
from invindel.engine import comparison
from invindel.engine.cover import cover_cost
from invindel.engine.paper.procedure import Cover, optimal_cover
from invindel.engine.paper.residual import table

from oracles import brute_force_cover, parse_tagged_tree
from support import ROOT, integers, read_table

CORRECTIONS = re.findall(
    r"`(\S+)` \| \w+ \| (\d+) \|$", (ROOT / "docs" / "paper.md").read_text("utf-8"), re.MULTILINE
)


@numba.njit
def dynamic_cost(parent, bad, tags):
    return cover_cost(parent, bad, tags, 3)


def cover_of(text):
    return optimal_cover(paper_tree(*parse_tagged_tree(text)))


def test_trees_in_the_figures_of_the_paper(shared):
    for row in read_table(shared / "truth" / "covers-paper.tsv"):
        assert cover_of(row["tree"]).cost == int(row["cost"]), row


def test_equals_the_dynamic_programme():
    rng, reached = random.Random(0), set()
    for _ in range(12_000):
        tree = random_tree(rng)
        cover = optimal_cover(paper_tree(*tree))
        assert cover.cost == dynamic_cost(*kernel_arrays(*tree)), tree
        reached.update(cover.rows)
    assert len({row.composition for row in reached}) == len(table()) == 56
    assert len(reached) >= 160


def test_corrections_by_brute_force():
    assert len(CORRECTIONS) == 21
    for text, cost in CORRECTIONS:
        tree = parse_tagged_tree(text)
        assert brute_force_cover(*tree) == int(cost), text
        assert cover_of(text).cost == dynamic_cost(*kernel_arrays(*tree)) == int(cost), text


def test_each_row_costs_what_its_paths_cost_and_uses_each_leaf_once():
    for composition, rows in table().items():
        assert rows[-1].condition == "else"
        for row in rows:
            assert row.cost == len(row.cover.split()) + row.cover.count("="), row
            fresh = re.sub(r"\(.\)|>.", "", row.cover)
            assert row.case == "reducible" or tuple(map(fresh.count, "ABCX")) == composition, row


@pytest.mark.parametrize(
    ("text", "cost", "composition", "case"),
    [
        ("(oA,o)o", 0, (0, 0, 0, 0), "no bad component"),
        ("((oA)x,oB)o", 1, (0, 0, 0, 1), "one bad component"),
        ("(xA,(oAB)x,(xA)x)o", 2, (2, 0, 0, 1), "Theorem 3"),
        ("(x,(x)x,(x)x)o", 3, (0, 0, 3, 0), "Theorem 4"),
        ("((x)x,(x)x,(x)x)o", 4, (0, 0, 3, 0), "fortress"),
        ("((xA,xA)o,(xB,xB)o)x", 3, (2, 2, 0, 0), "(2, 2, 0, 0), case S"),
        ("(xB,xB,xB,xB,x)o", 3, (0, 4, 1, 0), "(2, 0, 1, 0), case S, with A and B swapped"),
    ],
)
def test_composition_and_case(text, cost, composition, case):
    cover = cover_of(text)
    assert (cover.cost, cover.composition) == (cost, composition)
    assert case in cover.case


def test_known_pairs(shared):
    for row in read_table(shared / "truth" / "pairs-nested.tsv"):
        result = invindel.compare(integers(row["a"]), integers(row["b"]), method="paper")
        assert result.distance == int(row["inversion_indel"]), row


def test_both_methods_give_the_same_comparison():
    rng = random.Random(1)
    for number in range(400):
        a, b = nested_orders(rng)
        a += a[: number % 3]
        circular = number % 2 == 0
        assert invindel.compare(a, b, circular, method="paper") == invindel.compare(a, b, circular)


def test_the_method_is_really_used(monkeypatch):
    monkeypatch.setattr(comparison, "optimal_cover", lambda tree: Cover(7, (), ""))
    result = invindel.compare([1, 2, 3], [1, 2, 3], method="paper")
    assert (result.distance, result.cover_cost) == (7, 7)


def test_unknown_method_is_refused():
    with pytest.raises(invindel.InputError, match="paper"):
        invindel.compare([1], [1], method="table")


def test_worked_example_of_the_manual():
    text = (ROOT / "docs" / "algorithm.md").read_text("utf-8")
    a, b = (order.split() for order in re.findall(r"^>[AB]\n(.*) \)$", text, re.MULTILINE))
    result = invindel.compare(a, b, method="paper")
    assert (result.distance, result.cycles, result.indel_potential) == (8, 3, 3)
    assert invindel.scenario(a, b)[0].markers == ("2", "4", "6", "y")
