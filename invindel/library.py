"""The public functions that span several stages."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from invindel.engine.collection import collect_orders, rearrangement_scores, thread_count
from invindel.engine.orders import Order
from invindel.engine.terms import MODELS, model_column
from invindel.errors import InputError
from invindel.genomes.admission import obstacles
from invindel.genomes.model import Genome, MarkerList
from invindel.genomes.summary import Summary, Unusable, require_distinct_ids

if TYPE_CHECKING:
    from invindel.markers.marker import Placed
    from invindel.markers.orders import Orders

_PathLike = str | os.PathLike[str]


def distance_matrix(
    orders: Mapping[str, Order],
    model: str = "inversion-indel",
    circular: bool = True,
    threads: int | None = None,
    *,
    repeats: str = "maximal",
) -> pd.DataFrame:
    """The distance of every pair, with rows and columns in the order given.

    ``threads`` defaults to all cores. It does not change the result.
    """
    term = model_column(model)
    if not isinstance(orders, Mapping):
        raise InputError("distance_matrix takes a mapping from each genome's name to its order.")
    _, collection = collect_orders(list(orders.values()), circular, repeats)
    matrix = collection.matrix(term, thread_count(threads)).astype(np.int64)
    return pd.DataFrame(matrix, index=list(orders), columns=list(orders), copy=False)


def read_genomes(
    paths: _PathLike | Iterable[_PathLike],
    *,
    records: str = "auto",
    replicons: str | Sequence[str] = "auto",
) -> list[Genome]:
    """The genomes in the given files, folders and archives, sorted by id.

    ``records`` and ``replicons`` are the settings of a study that have these names.
    """
    from invindel.genomes.discovery import distinct, find_sources
    from invindel.genomes.reading import read_source
    from invindel.study.loading import as_list
    from invindel.study.settings import complete

    settings = complete({"records": records, "replicons": replicons}, "read_genomes")
    wanted = tuple(as_list(settings["replicons"]))
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    notes: list[str] = []
    sources = distinct(
        s for path in given for s in find_sources(Path(os.path.abspath(path)), notes)
    )
    for note in notes:
        warnings.warn(note, stacklevel=2)
    found = [
        genome
        for source in sources
        for genome in read_source(replace(source, records=settings["records"], replicons=wanted))
    ]
    _require_usable([genome for genome in found if isinstance(genome, Unusable)])
    genomes = sorted((g for g in found if isinstance(g, Genome)), key=lambda genome: genome.id)
    require_distinct_ids([Summary.of(genome) for genome in genomes])
    return genomes


def _require_usable(unusable: Sequence[Unusable]) -> None:
    if unusable:
        raise InputError("\n".join(genome.message for genome in unusable))


def mark_genomes(
    genomes: Iterable[Genome], settings: Mapping[str, Any], model: str = MODELS[0]
) -> tuple["Orders", dict[str, "Placed"]]:
    """The marker stages, in memory."""
    from invindel.genomes.unannotated import with_genes
    from invindel.markers.orders import find_orders
    from invindel.markers.placing import Placer
    from invindel.orthologs.families import find_orthologs

    ordered, summaries, refused = with_genes(sorted(genomes, key=lambda g: g.id), settings)
    require_distinct_ids(summaries)
    stop = settings["unusable"] == "stop"
    _require_usable([*refused, *obstacles(summaries, model)] if stop or not ordered else [])
    orthologs = find_orthologs(ordered, summaries, settings)
    placed = [*map(Placer(orthologs, settings["dna_check"], settings["topology"]).place, ordered)]
    orders = find_orders(placed, summaries, settings["topology"], model, rearrangement_scores)
    _require_usable(orders.unusable if stop else [])
    orders.unusable.extend(refused)
    return orders, {genome.id: genome for genome in placed}


def gene_orders(genomes: Iterable[Genome], **settings: Any) -> dict[str, list[str]]:
    """Each genome's markers in order, by id, as the pipeline finds them.

    Keyword arguments are the marker settings of a study, such as ``kinds=["CDS"]``.
    """
    from invindel.study.settings import complete, from_python

    # A list holds one chromosome, whichever model the orders are meant for.
    orders, _ = mark_genomes(genomes, complete(from_python(settings), "gene_orders"))
    for skipped in orders.unusable:
        warnings.warn(f"skipped {skipped.message}", stacklevel=2)
    for genome in orders.genomes:
        for warning in genome.warnings:
            warnings.warn(f"{genome.summary.id}: {warning}", stacklevel=2)
    firsts = {genome.summary.id: genome.order[0] for genome in orders.genomes}
    return {name: MarkerList(c.markers, c.gaps, c.mobile) for name, c in firsts.items()}
