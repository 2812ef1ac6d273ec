"""The public functions that span several stages."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from invindel.engine.collection import Collection, thread_count
from invindel.engine.orders import Order, encode
from invindel.engine.terms import model_column
from invindel.errors import InputError
from invindel.genomes.model import Genome
from invindel.genomes.reading import genome_files, read_file
from invindel.genomes.summary import Summary, require_distinct_ids

_PathLike = str | os.PathLike[str]


def distance_matrix(
    orders: Mapping[str, Order],
    model: str = "inversion-indel",
    circular: bool = True,
    threads: int | None = None,
) -> pd.DataFrame:
    """The distance of every pair, with rows and columns in the order given.

    ``threads`` defaults to all cores. It does not change the result.
    """
    term = model_column(model)
    if not isinstance(orders, Mapping):
        raise InputError("distance_matrix takes a mapping from each genome's name to its order.")
    collection = Collection.of(encode(orders.values()).orders, circular)
    matrix = collection.matrix(term, thread_count(threads)).astype(np.int64)
    return pd.DataFrame(matrix, index=list(orders), columns=list(orders), copy=False)


def read_genomes(paths: _PathLike | Iterable[_PathLike]) -> list[Genome]:
    """The genomes in the given files and folders, sorted by id."""
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    files = dict.fromkeys(genome_files(map(Path, given)))
    genomes = sorted((genome for file in files for genome in read_file(file)), key=lambda g: g.id)
    require_distinct_ids([Summary.of(genome) for genome in genomes])
    return genomes


def gene_orders(genomes: Iterable[Genome], **settings: Any) -> dict[str, list[str]]:
    """Each genome's markers in order, by id, as the pipeline finds them.

    Keyword arguments are the marker settings of a study, such as ``kinds=["CDS"]``.
    """
    from invindel.markers.marking import mark_genomes
    from invindel.study.settings import complete

    plain = {
        key: os.fspath(value)
        if isinstance(value, os.PathLike)
        else list(value)
        if isinstance(value, tuple | set)
        else value
        for key, value in settings.items()
    }
    ordered = sorted(genomes, key=lambda genome: genome.id)
    require_distinct_ids([Summary.of(genome) for genome in ordered])
    orders = {}
    for marked in mark_genomes(ordered, complete(plain, "gene_orders")):
        if len(marked.chromosomes) != 1:
            raise InputError(
                f"{marked.id}: has markers on {len(marked.chromosomes)} chromosomes, not on one."
            )
        for warning in marked.warnings:
            warnings.warn(f"{marked.id}: {warning}", stacklevel=2)
        orders[marked.id] = list(marked.order(circular=True)[0].markers)
    return orders
