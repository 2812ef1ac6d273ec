"""Time one scenario between two genomes of a gene-order file.

python benchmarks/scenario.py rickettsia.unimog rbe rfe
"""

import argparse
import statistics
import time
from collections import Counter
from pathlib import Path

import invindel
from invindel.genomes.order_files import read_orders


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", type=Path)
    parser.add_argument("ids", nargs=2)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    orders = read_orders(arguments.orders)
    (a,), (b,) = (orders[name] for name in arguments.ids)

    # This call also compiles or loads the kernels, which is not part of the figure.
    distance = invindel.distance(a.markers, b.markers, circular=a.circular)
    seconds = []
    for _ in range(arguments.repeats):
        start = time.process_time()
        steps = invindel.scenario(a.markers, b.markers, a.circular)
        seconds.append(time.process_time() - start)
    print(f"distance {distance}, {len(steps)} steps: {dict(Counter(s.kind for s in steps))}")
    print(f"CPU seconds: median {statistics.median(seconds):.2f}, worst {max(seconds):.2f}")


if __name__ == "__main__":
    main()
