"""gene_orders.unimog with its matching.tsv."""

from collections.abc import Mapping
from pathlib import Path

from invindel.files import writing
from invindel.genomes.matching_table import format_matching, read_matching
from invindel.genomes.model import GeneOrder
from invindel.genomes.order_files import format_unimog, read_orders


def write_orders(outdir: Path, orders: Mapping[str, GeneOrder], caveats: Mapping[str, str]) -> None:
    with writing(outdir / "gene_orders.unimog") as handle:
        handle.write(format_unimog(orders))
    with writing(outdir / "matching.tsv") as handle:
        handle.write(format_matching(orders, caveats))


def read_study_orders(
    path: Path, matching: Path | None
) -> tuple[dict[str, GeneOrder], dict[str, str]]:
    """The orders sorted by id, and the caveats of the genomes that have one."""
    orders = dict(sorted(read_orders(path).items()))
    return read_matching(matching, orders) if matching else (orders, {})
