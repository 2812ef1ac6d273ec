"""The genomes of a study that starts from gene orders."""

from collections.abc import Sequence
from typing import NamedTuple

from invindel.errors import InputError
from invindel.genomes.discovery import Source
from invindel.genomes.model import GeneOrder
from invindel.genomes.order_files import (
    as_orders,
    read_written,
    require_model,
    stated_shapes,
    with_topology,
)
from invindel.genomes.summary import id_problems


class GivenOrder(NamedTuple):
    id: str
    source: Source
    order: GeneOrder


def read_given_orders(sources: Sequence[Source], topology: str, model: str) -> list[GivenOrder]:
    """Sorted by id."""
    given = []
    files = [read_written(source.path, source.member) for source in sources]
    # Among files of linear chromosomes, one that lacks its ends is no circle.
    circular = {shape for written in files for shape in stated_shapes(written)} != {False}
    for source, written in zip(sources, files, strict=True):
        orders = with_topology(as_orders(written, circular), topology)
        if source.name and len(orders) > 1:
            raise InputError(
                f"{source.place}: holds {len(orders)} genomes, but the sample sheet gives it the "
                f"one id {source.name}. Leave the id empty."
            )
        given += [GivenOrder(source.name or name, source, order) for name, order in orders.items()]
    if problems := id_problems((genome.id, genome.source.place) for genome in given):
        raise InputError("\n".join(problems))
    origin = " and ".join(source.place for source in sources[:2])
    origin += f" and {len(sources) - 2} more files" * (len(sources) > 2)
    require_model({genome.id: genome.order for genome in given}, model, origin)
    return sorted(given, key=lambda genome: genome.id)
