import random
from itertools import count, pairwise

import pytest
from named_events import at_random, normal, replay

import invindel
from invindel.histories.files import read_history, write_history

PLAIN = "a b c d e f g h i j k l"
TREE = "(O,((A,B),(C,(D,E))));"


def study(**changed):
    orders = dict.fromkeys("OABCDE", PLAIN) | changed
    return {name: o.split() if isinstance(o, str) else o for name, o in orders.items()}


def summary(history):
    return sorted(
        (e.kind, " ".join(sorted(m.lstrip("-") for m in e.markers)), "".join(e.genomes))
        for e in history.events
    )


def evolved(rng, tips):
    """Orders, and the Newick tree that they evolved on, with some polytomies."""
    fresh, orders = count(100), {}

    def grow(order, names):
        for _ in range(rng.choice([0, 0, 1, 2, 3])):
            order = at_random(order, rng, fresh)
        if len(names) == 1:
            orders[names[0]] = [str(marker) for marker in order]
            return names[0]
        cuts = sorted({0, len(names), *rng.choices(range(1, len(names)), k=rng.choice([1, 1, 3]))})
        return f"({','.join(grow(order, names[i:j]) for i, j in pairwise(cuts))})"

    return orders, grow(list(range(1, rng.randint(3, 20))), [f"g{n}" for n in range(tips)]) + ";"


@pytest.mark.parametrize("seed", range(60))
def test_replaying_the_events_gives_every_ancestor_and_tip(seed, tmp_path):
    rng = random.Random(seed)
    circular, repeats = rng.random() < 0.6, rng.choice(["site", "maximal"])
    orders, tree = evolved(rng, rng.randint(2, 9))
    tree = rng.choice([tree, None])
    history = invindel.history(orders, tree, circular, repeats=repeats, effort=0.02)
    write_history(history, tmp_path)
    replayed, ancestors = replay(tmp_path)
    assert set(replayed) == set(orders) | set(ancestors)
    assert all(replayed[name] == order for name, order in ancestors.items())
    assert all(normal(replayed[n], circular) == normal(o, circular) for n, o in orders.items())
    for parent, child, length in history.branches:
        ends = replayed[parent], replayed[child]
        assert length == invindel.distance(*ends, circular=circular, repeats=repeats)
    stored = read_history(tmp_path)
    assert (stored.branches, stored.ancestors) == (history.branches, history.ancestors)
    assert summary(stored) == summary(history)
