"""Named events written out the plain way, and a replay of events.tsv as the docs describe it."""

import csv
import json
from itertools import combinations, product


def opposite(marker):
    if isinstance(marker, str):
        return marker[1:] if marker.startswith("-") else "-" + marker
    return -marker


def turned(run):
    return [opposite(marker) for marker in reversed(run)]


def readings(order, circular):
    order = list(order)
    for reading in (order, turned(order)):
        for start in range(len(order) if circular and order else 1):
            yield tuple(reading[start:] + reading[:start])


def normal(order, circular):
    return min(readings(order, circular))


def rearrangements(order, circular):
    """Every kind and result of one event that changes no content."""
    for reading in map(list, readings(order, circular)):
        for i, j in combinations(range(len(reading) + 1), 2):
            run, rest = reading[i:j], reading[:i] + reading[j:]
            yield "inversion", reading[:i] + turned(run) + reading[j:]
            for to in range(len(rest) + 1):
                yield "transposition", rest[:to] + run + rest[to:]
                yield "inverted transposition", rest[:to] + turned(run) + rest[to:]
        for first in product((True, False), repeat=len(reading)):
            copies = [(not kept, at) for at, kept in enumerate(first)]
            yield "tdrl", [reading[at] for _, at in sorted(copies)]


def at_random(order, rng, fresh):
    """The order after one event of any kind. ``fresh`` gives unused markers."""
    i = rng.randrange(len(order))
    j = min(i + rng.randint(1, 5), len(order))
    run, rest = order[i:j], order[:i] + order[j:]
    to, kind = rng.randint(0, len(rest)), rng.randrange(7)
    if kind == 0 and len(rest) > 1:
        return rest
    if kind in (1, 2):
        return order[:to] + (run if kind == 1 else [next(fresh) for _ in run]) + order[to:]
    if kind in (3, 4):
        return rest[:to] + (run if kind == 3 else turned(run)) + rest[to:]
    new = run[1::2] + run[::2] if kind == 5 else turned(run)
    return order[:i] + new + order[j:]


def step(order, kind, start, markers, to, becomes, circular):
    """The order after an event, which must be what its kind says."""
    markers, becomes = list(markers), list(becomes)
    gained = kind in ("insertion", "duplication")
    places = [] if gained else [start + offset for offset in range(len(markers))]
    places = [at % len(order) if circular else at for at in places]
    assert markers and (gained or [order[at] for at in places] == markers)
    rest = [marker for at, marker in enumerate(order) if at not in places]
    after = rest[:to] + becomes + rest[to:]
    if gained:
        held = all(marker in order or opposite(marker) in order for marker in markers)
        assert held == (kind == "duplication")
    if kind in ("inversion", "tdrl"):
        in_place = list(order)
        for at, marker in zip(places, becomes, strict=True):
            in_place[at] = marker
        assert normal(in_place, circular) == normal(after, circular)
    if kind == "tdrl":
        copies = iter(markers * 2)
        assert sorted(markers) == sorted(becomes) and all(m in copies for m in becomes)
    else:
        assert becomes == (
            [] if kind == "deletion" else turned(markers) if "inver" in kind else markers
        )
    return after


def replay(folder):
    """Each node's order from the root and events.tsv, and the ancestors as the file has them."""
    from Bio import Phylo

    lines = (folder / "ancestors.unimog").read_text().splitlines()
    circular = lines[1].endswith(")")
    ancestors = {name[1:]: o.split()[:-1] for name, o in zip(lines[::2], lines[1::2], strict=True)}
    with (folder / "events.tsv").open(newline="") as handle:
        rows = list(csv.DictReader(handle, delimiter="\t"))
    tree = Phylo.read(folder / "history.nwk", "newick")
    orders = {tree.root.name: ancestors[tree.root.name]}
    for clade in tree.get_nonterminals():
        for child in clade.clades:
            order = orders[clade.name]
            own = [row for row in rows if row["child"] == child.name]
            assert [int(row["step"]) for row in own] == list(range(1, len(own) + 1))
            for row in own:
                assert row["parent"] == clade.name
                assert json.loads(row["genomes"]) == sorted(t.name for t in child.get_terminals())
                markers, becomes = ([*map(str, json.loads(row[c]))] for c in ("markers", "becomes"))
                order = step(
                    order,
                    row["kind"],
                    int(row["start"]),
                    markers,
                    int(row["to"]),
                    becomes,
                    circular,
                )
            orders[child.name] = order
    return orders, ancestors
