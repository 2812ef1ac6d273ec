"""The genomes of a study that starts from gene orders."""

from collections.abc import Sequence
from typing import NamedTuple

from invindel.errors import InputError
from invindel.genomes.discovery import Source
from invindel.genomes.model import GeneOrder
from invindel.genomes.order_files import read_orders, require_model, with_topology
from invindel.genomes.summary import id_problems


class GivenOrder(NamedTuple):
    id: str
    source: Source
    order: GeneOrder


def read_given_orders(sources: Sequence[Source], topology: str, model: str) -> list[GivenOrder]:
    """Sorted by id."""
    given = []
    for source in sources:
        orders = with_topology(read_orders(source.path), topology)
        if source.name and len(orders) > 1:
            raise InputError(
                f"{source.place}: holds {len(orders)} genomes, but the sample sheet gives it the "
                f"one id {source.name}. Leave the id empty."
            )
        given += [GivenOrder(source.name or name, source, order) for name, order in orders.items()]
    if problems := id_problems((genome.id, genome.source.place) for genome in given):
        raise InputError("\n".join(problems))
    origin = " and ".join(source.place for source in sources)
    require_model({genome.id: genome.order for genome in given}, model, origin)
    return sorted(given, key=lambda genome: genome.id)
