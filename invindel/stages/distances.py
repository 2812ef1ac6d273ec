"""Stages that compare the pairs and assemble the matrix."""

import numpy as np

from invindel.engine import terms as term
from invindel.engine.chromosomes import collect
from invindel.engine.overlap import shares_little
from invindel.files import replacing, writing
from invindel.genomes.model import GeneOrder
from invindel.phylogeny.formats import matrix_phylip, matrix_tsv
from invindel.report.pair_table import FEW_SHARED, UNKNOWN_MARKERS, pair_table
from invindel.stages import store
from invindel.stages.job import Job, log


def _orders(job: Job) -> dict[str, GeneOrder]:
    return dict(store.load(job.work / "orders.zip"))


def pairs(job: Job) -> None:
    """Split a batch of pairs into common and unique markers, and compute every model."""
    orders = list(_orders(job).values())
    collection = collect(orders, job.settings["repeats"])
    share = job.share(collection.pair_count)
    terms = collection.terms(share.start, share.stop, job.threads)
    # No term exceeds the markers and chromosomes of the two genomes together.
    largest = 2 * max(sum(len(c.markers) + 2 for c in order) for order in orders)
    store.save(job.work / f"pairs.{job.batch}.zip", terms.astype(np.min_scalar_type(-largest)))


def matrix(job: Job) -> None:
    orders = _orders(job)
    names, collection = list(orders), collect(list(orders.values()), job.settings["repeats"])
    filled = 0
    for batch in range(job.settings["batches"]):
        part = store.load(job.work / f"pairs.{batch}.zip")
        if not batch:
            terms = np.empty((collection.pair_count, term.TERMS), part.dtype)
        terms[filled : filled + len(part)] = part
        filled += len(part)
    model, few = term.model_column(job.settings["model"]), 0
    square = np.empty((len(names), len(names)), np.int32)
    unknown = 0
    little = shares_little(terms)
    for index, distinct in enumerate(collection.distinct_of):
        numbers = collection.pair_index(distinct, collection.distinct_of)
        square[index] = terms[numbers, model]
        few += int(little[numbers[:index]].sum())
        unknown += int(np.count_nonzero(terms[numbers[:index], term.LEFT_OUT]))
    caveats = store.load(job.work / "orders.zip", "caveats")
    with replacing(job.work / "pairs.tsv") as scratch, scratch.open("wb") as table:
        table.writelines(pair_table(names, collection, terms, model, caveats))
    for name, lines in (("distances.tsv", matrix_tsv), ("distances.phy", matrix_phylip)):
        with writing(job.work / name) as handle:
            handle.writelines(lines(names, square))
    store.save(job.work / "matrix.zip", (names, square))
    log.info("Compared %d pairs.", len(names) * (len(names) - 1) // 2)
    if unknown:
        log.warning(
            "Pairs with %s: %d. Markers that lie where the other genome's sequence is missing "
            "were left out. See the column 'unknown' of pairs.tsv.",
            UNKNOWN_MARKERS,
            unknown,
        )
    if few:
        log.warning(
            "Pairs with %s: %d. Their distances understate how far apart they are. "
            "See the column 'warning' of pairs.tsv.",
            FEW_SHARED,
            few,
        )
