import json
import random
from itertools import count

import pytest
from named_events import at_random, normal, readings, rearrangements, step

import invindel
from invindel.cli import main


def named(a, b, **options):
    return [(e.kind, " ".join(e.markers)) for e in invindel.events(a.split(), b.split(), **options)]


@pytest.mark.parametrize(
    ("b", "kind", "markers"),
    [
        ("a -c -b d e f g h i", "inversion", "b c"),
        ("a c d e b f g h i", "transposition", "b"),
        ("a d e -c -b f g h i", "inverted transposition", "b c"),
        ("a c e b d f g h i", "tdrl", "b c d e"),
        ("a d e f g h i", "deletion", "b c"),
        ("a b x -y c d e f g h i", "insertion", "x -y"),
        ("a b c d e f -c -b g h i", "duplication", "-c -b"),
    ],
)
@pytest.mark.parametrize("circular", [True, False])
def test_one_event_has_its_name(b, kind, markers, circular):
    assert named("a b c d e f g h i", b, circular=circular, repeats="site") == [(kind, markers)]


def test_a_tdrl_has_a_direction():
    kinds = [kind for kind, _ in named("a c e b d f g h i", "a b c d e f g h i")]
    assert kinds == ["transposition", "transposition"]


def test_separate_events_stay_separate():
    a = list(range(1, 21))
    b = [1, 3, 2, 4, 5, 7, 6, 8, 9, 11, 10, *range(12, 21)]
    assert [event.kind for event in invindel.events(a, b)] == ["transposition"] * 3


@pytest.mark.parametrize(("size", "circular"), [(5, True), (4, False)])
def test_the_count_is_that_of_a_breadth_first_search(size, circular):
    a = list(range(1, size + 1))
    fewest, queue = {normal(a, circular): 0}, [normal(a, circular)]
    for order in queue:
        for new in {tuple(new) for _, new in rearrangements(order, circular)}:
            if (new := normal(new, circular)) not in fewest:
                fewest[new] = fewest[order] + 1
                queue.append(new)
    assert {b: len(invindel.events(a, b, circular)) for b in fewest} == fewest


@pytest.mark.parametrize("circular", [True, False])
@pytest.mark.parametrize("repeats", ["site", "maximal"])
def test_events_lead_to_the_other_order(circular, repeats):
    rng = random.Random(1)
    for _ in range(150):
        b = a = list(range(1, rng.randint(2, 16)))
        fresh = count(100)
        for _ in range(rng.randint(0, 6)):
            b = at_random(b, rng, fresh)
        a, b = (list(rng.choice([*readings(x, circular)])) for x in rng.sample([a, b], 2))
        events, order = invindel.events(a, b, circular, repeats=repeats), a
        for e in events:
            order = step(order, e.kind, e.start, e.markers, e.to, e.becomes, circular)
            assert tuple(order) == e.genome
        assert normal(order, circular) == normal(b, circular)
        assert len(events) <= invindel.distance(a, b, circular=circular, repeats=repeats)


def test_orders_with_nothing_in_common():
    assert named("a b", "x") == [("deletion", "a b"), ("insertion", "x")]


def test_explain_names_the_events_first(tmp_path, capsys):
    path = tmp_path / "pair.unimog"
    path.write_text(">A\na b c d e f g )\n>B\na c d e b f g )\n")
    assert main(["explain", str(path)]) == 0
    text = capsys.readouterr().out
    assert text.index("transposition of 1 marker [b] between a and c") < text.index("1. inversion")
    assert "moves to between e and f" in text
    assert main(["explain", str(path), "--format", "json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert [(e["kind"], e["markers"]) for e in record["events"]] == [("transposition", ["b"])]
    assert record["distance"] == len(record["steps"]) == 3
