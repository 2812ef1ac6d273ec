"""From the events of each branch to a history that can be replayed from its root."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from invindel.engine.events.model import DELETION, GAINS, Change, Marker, flanks
from invindel.histories.identity import identity
from invindel.histories.model import Branch, BranchEvent, History


class Lineage(NamedTuple):
    """A branch with its events, and the support of each."""

    branch: Branch
    changes: Sequence[Change]
    support: Sequence[float]
    directed: bool = True
    saturated: bool = False


def ancestor_names(taken: Sequence[str]) -> Iterator[str]:
    """N1, N2 and so on, with a longer prefix if a genome has such a name."""
    prefix = "N"
    while any(name.startswith(prefix) and name[len(prefix) :].isdecimal() for name in taken):
        prefix += "N"
    return (f"{prefix}{number}" for number in count(1))


def _sameness(change: Change, order: Sequence[Marker], circular: bool) -> Hashable:
    """Equal for parallel events. A gain at another site is another event."""
    site = flanks(order, change.start, 0, circular) if change.kind in GAINS else ()
    kind = DELETION if change.kind == DELETION else change.kind in GAINS
    return kind, identity(change, order, circular), frozenset(str(m).lstrip("-") for m in site)


def list_history(root: Sequence[Marker], lineages: Sequence[Lineage], circular: bool) -> History:
    """The history of branches that are given from the root down."""
    below: Mapping[str, list[str]] = defaultdict(list)
    for (parent, child, _), *_ in reversed(lineages):
        below[parent].extend(below.get(child, [child]))
    ancestors = {lineages[0].branch.parent: list(root)}
    found, recurring = [], defaultdict[Hashable, list[str]](list)
    for lineage in lineages:
        parent, child, _ = lineage.branch
        order = ancestors[parent]
        for step, change in enumerate(lineage.changes):
            before = flanks(order, change.start, change.taken, circular)
            branches = recurring[_sameness(change, order, circular)]
            branches.append(child)
            order = change.apply(order)
            after = flanks(order, change.to, len(change.becomes), circular)
            found.append((lineage, step, before, after, branches))
        if child in below:
            ancestors[child] = list(order)
    tips = {name: tuple(sorted(names)) for name, names in below.items()}
    events = [
        BranchEvent(
            **vars(lineage.changes[step]),
            parent=lineage.branch.parent,
            child=lineage.branch.child,
            step=step + 1,
            genomes=tips.get(lineage.branch.child, (lineage.branch.child,)),
            support=lineage.support[step],
            parallel=tuple(
                dict.fromkeys(other for other in branches if other != lineage.branch.child)
            ),
            neighbours=before,
            new_neighbours=after,
            directed=lineage.directed,
            saturated=lineage.saturated,
        )
        for lineage, step, before, after, branches in found
    ]
    return History([lineage.branch for lineage in lineages], ancestors, events, circular)
