"""Exact inversion-indel distances and trees from annotated genomes.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

if TYPE_CHECKING:
    from invindel.engine.comparison import Comparison, compare, distance
    from invindel.engine.events.model import Event
    from invindel.engine.events.named import events
    from invindel.engine.sorting.steps import Step, scenario
    from invindel.errors import InputError
    from invindel.genomes.model import Genome
    from invindel.histories.library import history
    from invindel.histories.model import History
    from invindel.library import distance_matrix, gene_orders, read_genomes
    from invindel.phylogeny.joining import neighbor_joining
    from invindel.pipeline import Results, run

# Loaded on first use: numba, pandas and Biopython take over a second to import.
_HOMES = {
    "Comparison": "engine.comparison",
    "Event": "engine.events.model",
    "Genome": "genomes.model",
    "History": "histories.model",
    "InputError": "errors",
    "Results": "pipeline",
    "Step": "engine.sorting.steps",
    "compare": "engine.comparison",
    "distance": "engine.comparison",
    "distance_matrix": "library",
    "events": "engine.events.named",
    "gene_orders": "library",
    "history": "histories.library",
    "neighbor_joining": "phylogeny.joining",
    "read_genomes": "library",
    "run": "pipeline",
    "scenario": "engine.sorting.steps",
}

__all__ = [
    "Comparison",
    "Event",
    "Genome",
    "History",
    "InputError",
    "Results",
    "Step",
    "__version__",
    "compare",
    "distance",
    "distance_matrix",
    "events",
    "gene_orders",
    "history",
    "neighbor_joining",
    "read_genomes",
    "run",
    "scenario",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'invindel' has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f"invindel.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
