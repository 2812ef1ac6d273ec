"""What happened in a simulation, in the form of a reconstructed history."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from invindel.engine.comparison import distance
from invindel.engine.events.model import Marker
from invindel.engine.terms import SITE
from invindel.histories.listing import Lineage, list_history
from invindel.histories.model import Branch, History
from invindel.simulate.evolution import Evolution


def true_history(evolution: Evolution, names: Sequence[str], circular: bool) -> History:
    def markers(genes: Sequence[Marker]) -> tuple[int, ...]:
        return tuple(evolution.markers(np.array(genes)))

    lineages = []
    for node, events in evolution.events.items():
        parent = evolution.tree.parent[node]
        a, b = (evolution.markers(evolution.orders[end]) for end in (parent, node))
        length = distance(a, b, circular=circular, repeats=SITE) if events else 0
        changes = [
            replace(e, markers=markers(e.markers), becomes=markers(e.becomes)) for e in events
        ]
        lineages.append(
            Lineage(Branch(names[parent], names[node], length), changes, [1] * len(events))
        )
    return list_history(evolution.markers(evolution.root_order), lineages, circular)
