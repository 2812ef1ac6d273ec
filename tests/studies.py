"""Studies of gene orders, taken through the later commands without Snakemake."""

import json

from invindel.cli import main
from invindel.genomes.model import Chromosome
from invindel.plan import as_flags
from invindel.storage.orders import write_orders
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


def step(*words, **settings):
    """Run a command in this process, with the settings as its flags."""
    assert main([*map(str, words), *as_flags(settings)]) == 0


def run_tree_stages(folder, orders, sheet=None, batches=1, circular=True, caveats=None, **given):
    """Returns the result folder. An order is a list of markers, or a tuple of chromosomes."""
    out = folder / "out"
    orders = {
        name: order if isinstance(order, tuple) else (Chromosome(tuple(map(str, order)), circular),)
        for name, order in sorted(orders.items())
    }
    write_orders(out, orders, caveats or {})
    columns = sorted({column for row in (sheet or {}).values() for column in row})
    tables = {
        "genomes.tsv": [
            ["id", "organism", "length", "markers", "left_out", "warnings"],
            *([name, "", "", len(order[0].markers), "", ""] for name, order in orders.items()),
        ],
        "markers.tsv": [
            ["genome", "name", "family", "locus_tag", "action", "evidence"],
            [min(orders), "<i>", "", "", "renamed", "<img src=x>"],
        ],
        "samples.tsv": [
            ["id", *columns],
            *([name, *map(row.get, columns)] for name, row in (sheet or {}).items()),
        ],
    }
    for name, rows in tables.items():
        (out / name).write_text("".join(map(line, rows)))
    decisions = {
        "programs": {},
        "orthologs": {"method": "given"},
        "topology": {"topology": "circular" if circular else "linear"},
        "inputs": [],
    }
    (out / "decisions.json").write_text(json.dumps(decisions))
    settings = {"replicates": 20, "repeats": "maximal", **given}
    record = {"settings": json.dumps(settings), "output": out / "provenance.json"}
    step("provenance", out / "decisions.json", **record)

    shared = {"matching": out / "matching.tsv", "outdir": out, "cores": 1}
    chosen = {key: settings[key] for key in ("model", "repeats") if key in settings}
    step("distances", out / "gene_orders.unimog", **shared, **chosen)
    tree = ["tree", out / "distances.tsv", "--orders", out / "gene_orders.unimog"]
    parts = [out / f"part{number}" for number in range(batches) if batches > 1]
    for number, part in enumerate(parts, 1):
        step(*tree, **shared, **settings, part=f"{number}/{batches}", output=part)
    labels = {"genomes": out / "genomes.tsv", "samples": sheet and out / "samples.tsv"}
    step(*tree, **shared, **settings, **labels, gather=parts)
    return out


def run_report(folder, orders, **settings):
    out = run_tree_stages(folder, orders, **settings)
    step("report", out)
    return out
