"""`invindel report`: the result files to one page, and its figures."""

import argparse
from pathlib import Path

from invindel.cli import options
from invindel.errors import InputError
from invindel.files import replacing
from invindel.genomes.model import GeneOrder
from invindel.histories.model import History
from invindel.terminal import log


def register(commands: options.Commands) -> None:
    parser = options.add_step(commands, "report", "write report.html and figures/", _report)
    parser.add_argument("results", type=Path, help="the folder with a study's result files")
    parser.add_argument(
        "--provenance", type=Path, metavar="FILE", help="default: the folder's provenance.json"
    )
    parser.add_argument("--outdir", type=Path, help="default: the same folder")


def _history(folder: Path, setting: str, orders: dict[str, GeneOrder]) -> tuple[History, str]:
    """The folder's history, and why it is empty if it is."""
    from invindel.histories.files import EVENTS, read_history

    if setting == "none":
        return History([], {}, []), "No history was reconstructed: the study sets 'history: none'."
    history = read_history(folder) if (folder / EVENTS).exists() else History([], {}, [])
    if not history.branches:
        from invindel.histories.reconstruction import obstacle

        return history, obstacle(orders) or "No history was reconstructed."
    if {branch.child for branch in history.branches} - set(history.ancestors) != set(orders):
        raise InputError(f"{folder}: its history is of other genomes. Run the study again.")
    return history, ""


def _report(arguments: argparse.Namespace) -> None:
    from invindel.report.page import Results, build
    from invindel.storage.matrices import read_matrix
    from invindel.storage.orders import read_study_orders
    from invindel.storage.provenance import read_record
    from invindel.storage.trees import read_assessment

    folder = arguments.results
    record = arguments.provenance or folder / "provenance.json"
    provenance = read_record(record, "versions", "settings", "orthologs", "topology", "repeats")
    names, raw = read_matrix(folder / "distances.tsv")
    by_name, _ = read_study_orders(folder / "gene_orders.unimog", folder / "matching.tsv")
    if list(by_name) != names:
        raise InputError(f"{folder}: its matrix and gene orders differ. Run the study again.")
    orders = list(by_name.values())
    assessment = read_assessment(folder / "tree.nwk", folder / "diagnostics.json", names)
    history, reason = _history(folder, provenance["settings"]["history"], by_name)
    results = Results(folder, provenance, orders, raw, assessment, history, reason)
    for name, content in build(results).items():
        with replacing((arguments.outdir or folder) / name) as scratch:
            scratch.write_bytes(content)
    log.info("Drew the report.")
