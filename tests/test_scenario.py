import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_trees import nested_orders
from replay import check_scenario

import invindel
from invindel.engine.sorting import moves
from invindel.genomes.order_files import read_orders

from oracles import search_distances
from support import integers, nested_pair, read_table


def check(a, b, circular=True, distance=None):
    if distance is None:
        distance = invindel.distance(a, b, circular=circular)
    steps = invindel.scenario(a, b, circular)
    check_scenario(a, b, steps, distance, circular)
    return steps


@pytest.mark.parametrize("name", ["pairs-small", "pairs-nested"])
def test_known_pairs(shared, name):
    for row in read_table(shared / "truth" / f"{name}.tsv"):
        check(integers(row["a"]), integers(row["b"]), distance=int(row["inversion_indel"]))


def test_rickettsia(shared):
    orders = read_orders(shared / "gene-orders" / "rickettsia.unimog")
    number = {}

    def numbered(markers):
        return [
            number.setdefault(m.lstrip("-"), len(number) + 1) * (-1 if m[0] == "-" else 1)
            for m in markers
        ]

    check(*(numbered(orders[name][0].markers) for name in ("rbe", "rfe")), distance=488)


@pytest.mark.parametrize(
    ("a", "content_b", "circular"),
    [((4, 1, 5, 2, 3), {1, 2, 3, 6}, True), ((4, 1, 2), {1, 2, 3, 5}, False)],
)
def test_as_short_as_breadth_first_search(a, content_b, circular):
    for b, distance in search_distances(a, content_b, circular).items():
        check(a, b, circular, distance)


def signed_lists(unique):
    marker = st.tuples(st.integers(1, 14), st.sampled_from([1, 1, 1, -1]))
    lists = st.lists(marker, max_size=16, unique_by=(lambda m: m[0]) if unique else None)
    return lists.map(lambda pairs: [number * sign for number, sign in pairs])


@settings(max_examples=400)
@given(st.data(), st.booleans(), st.booleans())
def test_any_pair(data, circular, unique):
    check(data.draw(signed_lists(unique)), data.draw(signed_lists(unique)), circular)


def test_nested_bad_components():
    rng = random.Random(5)
    for number in range(150):
        check(*nested_orders(rng), circular=number % 3 > 0)


@pytest.mark.parametrize("circular", [True, False])
def test_large_pairs(circular):
    rng = random.Random(6)
    a, b = ([m * rng.choice([1, -1]) for m in rng.sample(range(1, 401), 320)] for _ in "ab")
    check(a, b, circular)


def test_deep_nesting():
    check(*nested_pair(100), distance=202)


def test_an_insertion_may_have_to_come_first():
    kinds = [step.kind for step in check([1, 4, -2, -3, 5], [1, 6, 2, 3, 7], distance=4)]
    assert kinds.index("insertion") < kinds.index("deletion")


def test_steps_keep_the_names():
    steps = invindel.scenario(["a", "b", "c", "x", "d", "e"], ["a", "-c", "-b", "d", "e", "-y"])
    assert steps == [
        invindel.Step(kind="deletion", start=3, markers=("x",), genome=tuple("abcde")),
        invindel.Step(
            kind="inversion", start=1, markers=("b", "c"), genome=("a", "-c", "-b", "d", "e")
        ),
        invindel.Step(
            kind="insertion", start=5, markers=("-y",), genome=("a", "-c", "-b", "d", "e", "-y")
        ),
    ]


def test_the_shorter_side_of_a_circle_is_inverted():
    (step,) = check([1, 2, 3, 4, 5, 6, 7], [-7, 2, 3, 4, 5, 6, -1])
    assert (step.start, step.markers) == (6, (7, 1))


@pytest.mark.parametrize("circular", [True, False])
@pytest.mark.parametrize(
    ("a", "b", "distance"), [([], [], 0), ([1], [], 1), ([], [1, 2], 1), ([1, 2], [3], 2)]
)
def test_nothing_in_common(a, b, distance, circular):
    check(a, b, circular, distance)


def test_a_stuck_search_is_an_error(monkeypatch):
    monkeypatch.setattr(moves, "insertions", lambda diagram: ())
    with pytest.raises(RuntimeError, match="No step lowers"):
        invindel.scenario([1, 4, -2, -3, 5], [1, 6, 2, 3, 7])


@pytest.mark.parametrize(
    "steps",
    [
        [("inversion", 1, (2, 3), (1, 3, 2, 4)), ("inversion", 1, (3, 2), (1, -2, -3, 4))],
        [("deletion", 1, (2, 3), (1, 4)), ("insertion", 1, (-2, -3), (1, -2, -3, 4))],
        [("inversion", 1, (2,), (1, -2, 3, 4)), ("inversion", 3, (4,), (1, -2, 3, -4))],
    ],
    ids=["keeps the strands", "deletes common markers", "misses the target"],
)
def test_the_checker_refuses(steps):
    steps = [invindel.Step(kind=k, start=s, markers=m, genome=g) for k, s, m, g in steps]
    with pytest.raises(AssertionError):
        check_scenario([1, 2, 3, 4], [1, -2, -3, 4], steps, 2)
