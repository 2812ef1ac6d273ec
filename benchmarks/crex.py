"""Compare the named events with those of CREx, on circular pairs of equal content.

python benchmarks/crex.py CREX2 [ORDERS ...]

CREX2 is the program built from github.com/tomhartmann/CREx2-APP, which includes the first CREx.
"""

import argparse
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

import invindel
from invindel.genomes.order_files import read_orders
from invindel.phylogeny.tree import Tree
from invindel.simulate.evolution import Process, evolve

_Pair = tuple[Sequence[str], Sequence[str]]
_PAIRS = 100


def crex(program: Path, pair: _Pair) -> int | None:
    """The number of events from the first order to the second, unless the program fails."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pair").write_text(">a\n{}\n>b\n{}\n".format(*map(" ".join, pair)))
        command = [str(program.resolve()), "-f", "pair", "-d", "-c"]
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=10)
        except subprocess.TimeoutExpired:
            return None
    rows = [line.split() for line in done.stdout.splitlines()]
    return next((int(row[2]) for row in rows if row[:2] == ["a", "b"]), None)


def random_pairs(events: int) -> Iterator[_Pair]:
    rng, tree = np.random.default_rng(events), Tree(["b"], [1, -1], [0, 0])
    for _ in range(_PAIRS):
        orders = evolve(tree, Process(37, (1, 0, 0, 0, 1, 1, 1)), rng, [events]).orders
        yield [*map(str, orders[1])], [*map(str, orders[0])]


def real_pairs(path: Path) -> list[_Pair]:
    """A sample of the distinct pairs with the same markers, each once."""
    orders = sorted({order[0].markers for order in read_orders(path).values()})
    content = {order: sorted(marker.lstrip("-") for marker in order) for order in orders}
    single = [order for order in orders if len(set(content[order])) == len(order)]
    pairs = [(a, b) for a, b in combinations(single, 2) if content[a] == content[b]]
    pairs = [pair for pair in pairs if invindel.distance(*pair)]
    return [pairs[index] for index in np.random.default_rng(1).permutation(len(pairs))[:_PAIRS]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("orders", type=Path, nargs="*")
    arguments = parser.parse_args()
    sets = {f"{events} random events": [*random_pairs(events)] for events in (1, 2, 4)}
    for name, pairs in (sets | {path.name: real_pairs(path) for path in arguments.orders}).items():
        tally = Counter[str]()
        for pair in pairs:
            ours, theirs = len(invindel.events(*pair)), crex(arguments.program, pair)
            if theirs is None:
                tally["no answer"] += 1
            else:
                tally["fewer" if ours < theirs else "equal" if ours == theirs else "more"] += 1
                tally.update({"our events": ours, "CREx's events": theirs})
        print(name, dict(sorted(tally.items())), sep="\t", flush=True)


if __name__ == "__main__":
    main()
