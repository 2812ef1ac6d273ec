import random
from collections import deque
from itertools import combinations

import pytest

import invindel
from invindel.engine.chromosomes import genome_matrix


def random_genome(rng, markers):
    markers = [m * rng.choice((1, -1)) for m in rng.sample(markers, len(markers))]
    cuts = sorted(rng.sample(range(1, len(markers)), rng.randint(0, min(3, len(markers) - 1))))
    spans = zip([0, *cuts], [*cuts, len(markers)], strict=True)
    return [(markers[i:j], rng.random() < 0.4) for i, j in spans]


def adjacencies(genome):
    found = set()
    for markers, circular in genome:
        pairs = zip(markers, markers[1:] + markers[:1] * circular, strict=False)
        found |= {frozenset((x, -y)) for x, y in pairs}
    return frozenset({m for markers, _ in genome for m in map(abs, markers)}), frozenset(found)


def moves(state, unique):
    """Every double cut and join, and every deletion of a stretch of unique markers."""
    markers, joined = state
    beside = {x: y for pair in joined for x in pair for y in pair - {x}}
    sites = [tuple(pair) for pair in joined] + [(0, 0)]
    sites += [(x, 0) for m in markers for x in (m, -m) if x not in beside]

    def rejoined(old, new):
        return joined - set(map(frozenset, old)) | {frozenset(p) for p in new if all(p)}

    for (p, q), (r, s) in combinations(sites, 2):
        for new in ([(p, r), (q, s)], [(p, s), (q, r)]):
            yield markers, rejoined([(p, q), (r, s)], new)
    for start in (x for m in markers & unique for x in (m, -m)):
        gone, end = set(), start
        while abs(end) in unique - gone:
            gone.add(abs(end))
            ends = (beside.get(-start, 0), beside.get(end, 0))
            old = [pair for pair in joined if gone & set(map(abs, pair))]
            yield markers - gone, rejoined(old, [] if abs(ends[0]) in gone else [ends])
            end = -beside.get(end, 0)


def searched(a, b):
    """Breadth-first search, for a genome ``b`` that has no marker of its own."""
    a, b = adjacencies(a), adjacencies(b)
    steps, queue = {a: 0}, deque([a])
    while b not in steps:
        state = queue.popleft()
        for following in moves(state, a[0] - b[0]):
            if following not in steps:
                steps[following] = steps[state] + 1
                queue.append(following)
    return steps[b]


def test_deletions_and_rearrangements_equal_a_search():
    rng = random.Random(1)
    for _ in range(60):
        a, b = (
            random_genome(rng, [1, 2, 3, 4]),
            random_genome(rng, [1, 2, 3, 4][: rng.randint(1, 4)]),
        )
        assert genome_matrix([a, b], "dcj-indel")[0, 1] == searched(a, b), (a, b)


def test_order_start_and_strand_of_chromosomes_do_not_count():
    a = [([1, 2, 9, 3], True), ([4, 9, 5, 6], False)]
    b = [([-6, -5, -9, -4], False), ([9, 3, 1, 2], True)]
    for model in ("dcj-indel", "dcj", "breakpoint"):
        assert not genome_matrix([a, b], model).any()


def test_a_translocation_is_one_event_and_two_breakpoints():
    a, b = [([1, 2], False), ([3, 4], False)], [([1, 4], False), ([3, 2], False)]
    assert [genome_matrix([a, b], m)[0, 1] for m in ("dcj-indel", "dcj", "breakpoint")] == [1, 1, 2]
    with pytest.raises(invindel.InputError, match="dcj-indel"):
        genome_matrix([a, b], "inversion-indel")
