"""The length, accuracy and CPU time of histories.

python benchmarks/history.py published DATA    # DATA is the folder of test data
python benchmarks/history.py collections DATA
python benchmarks/history.py trees             # simulated: the tree and its length
python benchmarks/history.py events            # simulated: the events on the true tree
python benchmarks/history.py large             # simulated: many genomes
"""

import argparse
import csv
import json
import time
import warnings
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import invindel
from invindel.engine.events.model import GAINS, INDELS, KINDS
from invindel.genomes.order_files import read_orders
from invindel.histories.model import BranchEvent, History
from invindel.phylogeny.reading import read_tree
from invindel.simulate.evolution import Process, evolve
from invindel.simulate.trees import random_tree, scaled
from invindel.simulate.truth import true_history

_Orders = Mapping[str, Any]
_INVERSIONS_AND_INDELS = (1, 0.5, 0.5)


def timed(name: str, orders: _Orders, tree: Any = None, seed: int = 1) -> History:
    start = time.process_time()
    history = invindel.history(orders, tree, seed=seed)
    seconds = time.process_time() - start
    print(f"{name}\tlength {history.length}\t{len(history.events)} events\t{seconds:.1f} s")
    return history


def annotated(paths: Sequence[Path]) -> _Orders:
    with warnings.catch_warnings(action="ignore"):
        return invindel.gene_orders(invindel.read_genomes(paths))


def published(data: Path, seeds: int) -> None:
    tree, folder = data / "truth/vertebrates.nwk", data / "genomes/mito_metazoa"
    orders = annotated([next(folder.glob(f"{n.split('.')[0]}*")) for n in read_tree(tree).names])
    with (data / "truth/vertebrate-events.tsv").open() as handle:
        rows = csv.DictReader(handle, delimiter="\t")
        truth = sorted((row["kind"], sorted(row["genomes"].split())) for row in rows)
    sets = {
        name: {k: v[0].markers for k, v in read_orders(data / f"gene-orders/{name}.unimog").items()}
        for name in ("campanulaceae", "yersinia")
    }
    for seed in range(1, seeds + 1):
        found = timed("vertebrates", orders, tree, seed).events
        print("  as the truth:", sorted((e.kind, list(e.genomes)) for e in found) == truth)
        given = data / "gene-orders/campanulaceae.nwk"
        timed("Campanulaceae, its tree", sets["campanulaceae"], given, seed)
        timed("Campanulaceae, search", sets["campanulaceae"], None, seed)
        timed("Yersinia, search", sets["yersinia"], None, seed)


def collections(data: Path) -> None:
    for name in ("mito_metazoa", "plastomes", "bact_ecoli"):
        timed(name, annotated(sorted((data / "genomes" / name).glob("*.gz"))))


def simulated(
    genomes: int, process: Process, events: float | tuple[int, int], seed: int
) -> tuple[dict[str, list[int]], History]:
    """``events`` is the mean of branches of very unequal lengths, or the range of each branch."""
    rng = np.random.default_rng(seed)
    tree = random_tree(genomes, rng)
    if isinstance(events, tuple):
        counts = rng.integers(events[0], events[1] + 1, len(tree.parent)).tolist()
        evolution = evolve(tree, process, rng, counts)
    else:
        evolution = evolve(scaled(tree, events), process, rng)
    names = [*tree.names, *(f"node{node}" for node in range(genomes, tree.root + 1))]
    orders = {name: evolution.markers(evolution.orders[t]) for t, name in enumerate(tree.names)}
    return orders, true_history(evolution, names, True)


def side(tips: Sequence[str], everyone: frozenset[str]) -> frozenset[str]:
    return everyone.difference(tips) if min(everyone) in tips else frozenset(tips)


def splits(tree: Any, shortest: float = 0) -> set[frozenset[str]]:
    """Those of the inner branches that are longer than ``shortest``."""
    everyone = frozenset(tip.name for tip in tree.get_terminals())
    lengths = defaultdict[frozenset[str], float](float)
    for clade in tree.get_nonterminals():
        lengths[side([t.name for t in clade.get_terminals()], everyone)] += clade.branch_length or 0
    return {s for s, d in lengths.items() if 1 < len(s) < len(everyone) - 1 and d > shortest}


def trees(seeds: int) -> None:
    """The true tree has only the branches on which something happened."""
    print("events\tNJ\tNJ contracted\thistory\tlength\ttrue events\tCPU s")
    for events in ((1, 4), 1, 2, 4):
        errors, length, happened, start = [], 0, 0, time.process_time()
        for seed in range(seeds):
            orders, truth = simulated(20, Process(37, _INVERSIONS_AND_INDELS), events, seed)
            history = invindel.history(orders)
            joined = invindel.neighbor_joining(invindel.distance_matrix(orders))
            true = splits(truth.tree)
            found = splits(joined), splits(joined, 0.4999), splits(history.tree)
            errors.append([len(true ^ other) / (len(true) + len(other)) for other in found])
            length, happened = length + history.length, happened + len(truth.events)
        shares = "\t".join(f"{error:.1%}" for error in np.mean(errors, axis=0))
        print(
            f"{events}\t{shares}\t{length}\t{happened}\t{(time.process_time() - start) / seeds:.1f}"
        )


def _adjacencies(order: Sequence[Any], kept: set[int]) -> set[frozenset[int]]:
    seen = [marker for marker in order if abs(marker) in kept]
    return {frozenset([a, -b]) for a, b in zip(seen, seen[1:] + seen[:1], strict=True)}


def claims(
    history: History, ends: Mapping[Hashable, set[int]]
) -> Iterator[tuple[Hashable, BranchEvent]]:
    """What each event claims: its branch, its kind, and the markers of an indel or the adjacencies
    that a rearrangement changes. Those are among the markers that both ``ends`` have.

    The root's two branches are one, on which an event and its reverse are the same.
    """
    everyone = frozenset(tip.name for tip in history.tree.get_terminals())
    orders = dict(history.ancestors)
    for event in history.events:
        before = orders[event.parent if event.step == 1 else event.child]
        orders[event.child] = after = event.apply(before)
        split, kind = side(event.genomes, everyone), event.kind
        what: Hashable
        if kind in INDELS:
            what = tuple(sorted(abs(int(marker)) for marker in event.markers))
            kind = "indel" if event.parent == history.branches[0].parent else kind
        else:
            what = frozenset(_adjacencies(before, ends[split]) ^ _adjacencies(after, ends[split]))
        yield (split, "gain" if kind in GAINS else kind, what), event


def kept_markers(orders: _Orders, truth: History) -> dict[Hashable, set[int]]:
    nodes, kept = {**orders, **truth.ancestors}, dict[Hashable, set[int]]()
    for parent, child, _ in truth.branches:
        tips = [tip.name for tip in next(truth.tree.find_clades(name=child)).get_terminals()]
        both = set(map(abs, nodes[parent])) & set(map(abs, nodes[child]))
        split = side(tips, frozenset(orders))
        kept[split] = both & kept.get(split, both)
    return kept


def events(seeds: int) -> None:
    every = (1,) * len(KINDS)
    no_copies = tuple(int(kind != "duplication") for kind in KINDS)
    for mean, rates in (((1, 2), every), ((1, 2), no_copies), ((1, 1), every), (1.5, every)):
        found, happened = [], 0
        for seed in range(seeds):
            orders, truth = simulated(20, Process(37, rates), mean, seed)
            ends = kept_markers(orders, truth)
            true = Counter(claim for claim, _ in claims(truth, ends))
            happened += len(truth.events)
            for claim, event in claims(invindel.history(orders, truth.tree), ends):
                found.append((true[claim] > 0, event))
                true[claim] -= 1
        groups = defaultdict(list)
        for right, e in found:
            band = "1" if e.support == 1 else "0.5 to 1" if e.support > 0.5 else "up to 0.5"
            for group in (
                "all",
                f"support {band}",
                f"kind {e.kind}",
                f"support {band}, saturated {e.saturated}",
            ):
                groups[group].append(right)
        shares = {name: f"{np.mean(v):.1%} of {len(v)}" for name, v in sorted(groups.items())}
        print(f"{mean} a branch at rates {rates}, {happened} in all. True:", json.dumps(shares))


def large() -> None:
    for name, genomes, process, mean in (
        ("1,000 mitogenomes", 1000, Process(37, (1, 0.1, 0.1, 0.2, 2, 0.5, 0.5), 2), 0.2),
        ("200 bacteria", 200, Process(3000, (1, 10, 10, 1), 5), 20),
    ):
        orders, truth = simulated(genomes, process, mean, 1)
        print(f"{name}: the truth has length {truth.length} and {len(truth.events)} events")
        timed(f"{name}, true tree", orders, truth.tree)
        timed(f"{name}, search", orders)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=("published", "collections", "trees", "events", "large"))
    parser.add_argument("data", type=Path, nargs="?", default=Path("../shared"))
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    invindel.history(simulated(5, Process(12, _INVERSIONS_AND_INDELS), 2, 0)[0])
    {
        "published": lambda: published(arguments.data, arguments.seeds),
        "collections": lambda: collections(arguments.data),
        "trees": lambda: trees(arguments.seeds),
        "events": lambda: events(arguments.seeds),
        "large": large,
    }[arguments.part]()


if __name__ == "__main__":
    main()
