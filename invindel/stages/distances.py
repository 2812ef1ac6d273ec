"""Stages that compare the pairs and assemble the matrix."""

from collections.abc import Iterator, Sequence

import numpy as np

from invindel.engine import terms as term
from invindel.engine.collection import Collection
from invindel.engine.orders import encode
from invindel.engine.overlap import shares_little
from invindel.files import writing
from invindel.genomes.model import GeneOrder
from invindel.jit import Array
from invindel.phylogeny.formats import matrix_phylip, matrix_tsv
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.tables import cell, line

_FEW_SHARED = "few shared markers"
_COLUMNS = {
    "inversion_distance": term.INVERSION,
    "dcj_indel_distance": term.DCJ_INDEL,
    "common": term.COMMON,
    "unique_a": term.UNIQUE_A,
    "unique_b": term.UNIQUE_B,
    "exact": term.EXACT,
    "cycles": term.CYCLES,
    "indel_potential": term.POTENTIAL,
    "cover_cost": term.COVER,
    "bad_components": term.BAD_COMPONENTS,
    "inversion_indel_distance": term.INVERSION_INDEL,
    "dcj_distance": term.DCJ,
    "breakpoint_distance": term.BREAKPOINT,
}


def _collection(job: Job) -> tuple[list[str], Collection]:
    orders: dict[str, GeneOrder] = store.load(job.work / "orders.zip")
    chromosomes = [order[0] for order in orders.values()]
    encoded = encode(chromosome.markers for chromosome in chromosomes)
    return list(orders), Collection.of(encoded.orders, chromosomes[0].circular)


def pairs(job: Job) -> None:
    """Split a batch of pairs into common and unique markers, and compute every model."""
    _, collection = _collection(job)
    share = job.share(collection.pair_count)
    store.save(
        job.work / f"pairs.{job.batch}.zip", collection.terms(share.start, share.stop, job.threads)
    )


def _pair_lines(
    names: Sequence[str], collection: Collection, terms: Array, model: int
) -> Iterator[str]:
    yield line(["genome_a", "genome_b", "distance", *_COLUMNS, "warning"])
    cells = [cell(name) for name in names]
    template = "\t".join(["%s", "%s", "%d", *("%s" if c == "exact" else "%d" for c in _COLUMNS)])
    exact = 1 + list(_COLUMNS).index("exact")
    for index, first in enumerate(collection.distinct_of):
        others = collection.distinct_of[index + 1 :]
        rows = terms[collection.pair_index(first, others)]
        swapped = others < first
        unique = [term.UNIQUE_A, term.UNIQUE_B]
        rows[np.ix_(swapped, unique)] = rows[np.ix_(swapped, unique[::-1])]
        values = rows[:, [model, *_COLUMNS.values()]].tolist()
        for other, row, few in zip(cells[index + 1 :], values, shares_little(rows), strict=True):
            row[exact] = "true" if row[exact] else "false"
            yield template % (cells[index], other, *row) + f"\t{_FEW_SHARED if few else ''}\n"


def matrix(job: Job) -> None:
    names, collection = _collection(job)
    batches = range(job.settings["batches"])
    terms = np.concatenate([store.load(job.work / f"pairs.{batch}.zip") for batch in batches])
    model = term.model_column(job.settings["model"])
    square = collection.square(terms[:, model])
    for name, lines in (
        ("pairs.tsv", _pair_lines(names, collection, terms, model)),
        ("distances.tsv", matrix_tsv(names, square)),
        ("distances.phy", matrix_phylip(names, square)),
    ):
        with writing(job.work / name) as handle:
            handle.writelines(lines)
    store.save(job.work / "matrix.zip", (names, square))
    log.info("Compared %d pairs.", len(names) * (len(names) - 1) // 2)
    if few := int(np.triu(collection.square(shares_little(terms)), 1).sum()):
        log.warning(
            "%d pairs have %s, so their distances understate how far apart they are. "
            "See the column 'warning' of pairs.tsv.",
            few,
            _FEW_SHARED,
        )
