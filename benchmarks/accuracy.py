"""The accuracy of trees and of their support, on simulated genomes. Prints Markdown tables."""

import argparse
import sys
import time
from collections import Counter
from itertools import product

import numpy as np
import pandas as pd

import invindel
from invindel.genomes.model import Chromosome
from invindel.phylogeny import jackknife
from invindel.phylogeny.correction import HALF_AN_EVENT, Measure, corrected
from invindel.phylogeny.diagnostics import saturated_share
from invindel.phylogeny.joining import join
from invindel.phylogeny.panel import make_panel
from invindel.phylogeny.reference import agreement, splits_among
from invindel.simulate.evolution import Process, evolve
from invindel.simulate.trees import random_tree, scaled

TAXA = 50
MARKERS = (37, 130, 2000)
# Events on the mean branch, per marker. The farthest genomes are some 15 such branches apart.
RATES = {"low": 0.007, "moderate": 0.03, "high": 0.08}
CELL = ["markers", "indels", "rate"]
MEASURES = {
    "raw": Measure("inversion-indel"),
    "surcharge": Measure("inversion-indel", "surcharge"),
    "estimate": Measure("inversion-indel", "estimate"),
}


def simulate(markers, indels, rate, replicate):
    rng = np.random.default_rng([markers, indels, list(RATES).index(rate), replicate])
    tree = scaled(random_tree(TAXA, rng), RATES[rate] * markers)
    history = evolve(tree, Process(markers, (2, indels, indels, 0)), rng)
    orders = {name: history.markers(history.orders[tip]) for tip, name in enumerate(tree.names)}
    return history.true_tree(), orders


def analyse(truth, orders, supported):
    """A row for each method's tree, and a row for each branch that has support."""

    def matrix(model):
        return invindel.distance_matrix(orders, model, threads=1).to_numpy()

    raw = matrix("inversion-indel")
    panel = make_panel([(Chromosome(tuple(order), True),) for order in orders.values()], raw)
    common = panel.shared_markers()[np.ix_(panel.distinct_of, panel.distinct_of)]
    sizes = np.diagonal(common)
    matrices = {name: corrected(raw, panel, measure, 1) for name, measure in MEASURES.items()}
    matrices["raw, contracted"] = raw
    matrices |= {model: matrix(model) for model in ("dcj-indel", "inversion", "breakpoint")}
    matrices["content"] = np.add.outer(sizes, sizes) - 2 * common
    true_splits, events = splits_among(truth, truth.names), truth.path_lengths().sum()
    trees, branches = [], []
    for method, values in matrices.items():
        contracted = method in ("estimate", "raw, contracted")
        tree = join(truth.names, values, HALF_AN_EVENT * contracted)
        found = agreement(tree, truth)
        trees.append(
            {
                "method": method,
                "rf": 100 * found.normalized,
                "wrong": 100 * found.only_in_tree / max(len(tree.splits()), 1),
                "branches": len(tree.splits()),
                "wrong branches": found.only_in_tree,
                "length": values.sum() / events,
                "saturated": saturated_share(raw, common),
            }
        )
        if supported and method in MEASURES:
            counts = Counter()
            for splits in jackknife.replicates(raw, panel, MEASURES[method], 1, range(100)):
                counts.update(splits)
            branches += [
                {"method": method, "support": value, "right": split in true_splits}
                for split, value in jackknife.support(tree, counts, 100).items()
            ]
    return trees, branches


def show(title, table, digits=1):
    table = table.round(digits).reset_index()
    rows = [table.columns, ["---"] * table.shape[1], *table.astype(object).to_numpy()]
    print(f"\n{title}\n", *("| " + " | ".join(map(str, row)) + " |" for row in rows), sep="\n")


def summarise(trees, branches):
    def means(value):
        return trees.pivot_table(value, CELL, "method", sort=False)

    show("Robinson-Foulds distance, % of the branches of both trees", means("rf"))
    each = trees.pivot_table("rf", [*CELL, "replicate"], "method", sort=False)
    behind = each.rsub(each["estimate"], axis=0).groupby(CELL, sort=False)
    show("Estimate less each method, in standard errors", behind.mean() / behind.sem())
    show("Wrong branches, % of the tree's", means("wrong")[list(MEASURES)])
    show("Distance over true events", means("length")[list(MEASURES)], 2)
    share = trees.pivot_table("saturated", [*CELL, "replicate"], sort=False)["saturated"]
    bins = pd.cut(share, [0, 0.05, 0.25, 0.5, 1], include_lowest=True)
    grouped = each[[*MEASURES, "raw, contracted"]].groupby(bins, observed=True)
    show("Robinson-Foulds by share of saturated pairs", grouped.mean().assign(n=grouped.size()))
    totals = trees.groupby("method", sort=False)[["branches", "wrong branches"]].sum()
    show("Branches shorter than half an event", totals.loc[["raw"]] - totals.loc["raw, contracted"])
    if len(branches):
        branches["class"] = pd.cut(branches["support"], [0, 50, 70, 95, 101], right=False)
        strong = branches[branches["support"] >= 95]
        for title, rows, by in (("support", branches, ["class"]), ("cell, from 95", strong, CELL)):
            counts = rows.groupby([*by, "method"], observed=True, sort=by != CELL)["right"]
            text = counts.agg(lambda right: f"{100 * right.mean():.1f}% of {len(right)}")
            show(f"Right branches by {title}", text.unstack(sort=False))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=20, help="simulations of each kind")
    parser.add_argument("--supported", type=int, default=4, help="how many of them get support")
    arguments = parser.parse_args()
    trees, branches = [], []
    for cell in product(MARKERS, (False, True), RATES):
        for replicate in range(arguments.replicates):
            labels = {**dict(zip(CELL, cell, strict=True)), "replicate": replicate}
            found = analyse(*simulate(*cell, replicate), replicate < arguments.supported)
            trees += [labels | row for row in found[0]]
            branches += [labels | row for row in found[1]]
        print(*cell, f"{time.process_time():.0f} s", file=sys.stderr)
    summarise(pd.DataFrame(trees), pd.DataFrame(branches))


if __name__ == "__main__":
    main()
