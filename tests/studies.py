"""Studies of gene orders, taken through the later stages without Snakemake."""

import json

from invindel.genomes.model import Chromosome
from invindel.stages import distances, report, store, support, tree
from invindel.stages.job import Job
from invindel.study.settings import complete
from invindel.tables import line

from support import invert

ODD_IDS = ["a b", "a_b", "it's (é)", '$x^2$ {y}; "z"', "=1+1", "</script><b>&amp;"]


def clades_study(names):
    """Two inversions of its own for each genome, and three for each pair of neighbours."""
    orders = {}
    for number, name in enumerate(names):
        order = list(range(1, 60 * len(names) + 1))
        pair, own = 120 * (number // 2), 60 + 30 * (number % 2)
        for start in (0, 20, 40, own, own + 15):
            order = invert(order, pair + start + 4, pair + start + 14)
        orders[name] = order
    return orders


def run_tree_stages(folder, orders, sheet=None, batches=1, circular=True, caveats=None, **given):
    """Returns the work folder. An order is a list of markers, or a tuple of chromosomes."""
    work = folder / "work"
    orders = {
        name: order if isinstance(order, tuple) else (Chromosome(tuple(map(str, order)), circular),)
        for name, order in sorted(orders.items())
    }
    with store.archive(work / "orders.zip") as put:
        put("value", orders)
        put("caveats", caveats or {})
    settings = complete({"replicates": 20, "repeats": "maximal", **given}, "the test")
    tables = {
        "genomes.tsv": [
            ["id", "organism", "length", "markers", "left_out", "warnings"],
            *([name, "", "", len(order[0].markers), "", ""] for name, order in orders.items()),
        ],
        "markers.tsv": [
            ["genome", "name", "family", "locus_tag", "action", "evidence"],
            [min(orders), "<i>", "", "", "renamed", "<img src=x>"],
        ],
    }
    for name, rows in tables.items():
        (work / name).write_text("".join(map(line, rows)))
    provenance = {
        "versions": {"invindel": "0.0"},
        "settings": settings,
        "orthologs": None,
        "repeats": settings["repeats"],
        "topology": {"topology": "circular" if circular else "linear"},
    }
    (work / "provenance.json").write_text(json.dumps(provenance))

    def job(batch=0, batches=1):
        return Job(work, {**settings, "sheet": sheet or {}, "batches": batches}, str(batch), 1)

    distances.pairs(job())
    distances.matrix(job())
    support.panel(job())
    for batch in range(batches):
        support.support(job(batch, batches))
    tree.tree(job(0, batches))
    return work


def run_report(folder, orders, **settings):
    work = run_tree_stages(folder, orders, **settings)
    report.report(Job(work, {}, "0", 1))
    return work
