"""history.nwk, ancestors.unimog and events.tsv."""

import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from invindel.errors import InputError
from invindel.files import read_text, writing
from invindel.genomes.model import Chromosome
from invindel.genomes.order_files import format_unimog
from invindel.histories.model import Bases, Branch, BranchEvent, History
from invindel.phylogeny.formats import newick
from invindel.tables import line, read_rows, uncell

TREE, ANCESTORS, EVENTS = FILES = ("history.nwk", "ancestors.unimog", "events.tsv")
_COLUMNS = (
    *("parent", "child", "step", "kind", "markers", "genomes", "support", "parallel"),
    *("direction", "saturated", "neighbours", "new_neighbours", "start", "to", "becomes"),
    *("seen_in", "replicon", "first_base", "last_base"),
)
_LISTS = ("markers", "genomes", "parallel", "neighbours", "new_neighbours", "becomes")


def _row(event: BranchEvent) -> list[object]:
    cells = vars(event) | {
        **{name: json.dumps(getattr(event, name), ensure_ascii=False) for name in _LISTS},
        "support": f"{event.support:.3g}",
        "direction": "known" if event.directed else "unknown",
        "saturated": "yes" if event.saturated else "no",
    }
    return [*(cells[name] for name in _COLUMNS[:-4]), *(event.bases or [None] * 4)]


def write_history(
    history: History, folder: Path, extra: Mapping[str, Sequence[object]] | None = None
) -> None:
    """Without a history, the table has only its header and the other two files are empty.

    ``extra`` holds further columns of the table, which follow its ``kind``.
    """
    extra = extra or {}
    rows, at = [list[object](_COLUMNS), *map(_row, history.events)], _COLUMNS.index("kind") + 1
    for row, *cells in zip(rows, *([name, *more] for name, more in extra.items()), strict=True):
        row[at:at] = cells
    orders = {
        name: (Chromosome(tuple(map(str, order)), history.circular),)
        for name, order in history.ancestors.items()
    }
    texts = {
        TREE: [newick(history.tree)] if history.branches else [],
        ANCESTORS: [format_unimog(orders)],
        EVENTS: map(line, rows),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        with writing(folder / name) as handle:
            handle.writelines(text)


def _event(row: Mapping[str, str]) -> BranchEvent:
    genome, replicon, first, last = (uncell(row[name]) for name in _COLUMNS[-4:])
    lists = {name: tuple(json.loads(row[name])) for name in _LISTS}
    return BranchEvent(
        parent=uncell(row["parent"]),
        child=uncell(row["child"]),
        step=int(row["step"]),
        kind=row["kind"],
        markers=lists["markers"],
        genomes=lists["genomes"],
        support=float(row["support"]),
        parallel=lists["parallel"],
        directed=row["direction"] == "known",
        saturated=row["saturated"] == "yes",
        neighbours=lists["neighbours"],
        new_neighbours=lists["new_neighbours"],
        start=int(row["start"]),
        to=int(row["to"]),
        becomes=lists["becomes"],
        bases=Bases(genome, replicon, int(first), int(last)) if genome else None,
    )


def _branches(text: str) -> list[Branch]:
    from Bio.Phylo import NewickIO

    try:
        pending = [(None, next(NewickIO.parse(io.StringIO(text))).root)]
    except NewickIO.NewickError as error:
        raise ValueError(error) from None
    branches: list[Branch] = []
    while pending:
        parent, clade = pending.pop()
        if parent:
            branches.append(Branch(parent, clade.name, int(clade.branch_length)))
        pending += [(clade.name, child) for child in reversed(clade.clades)]
    return branches


def read_history(folder: Path) -> History:
    """What ``write_history`` wrote."""
    events = list(read_rows(folder / EVENTS, " ".join(_COLUMNS)))
    if not (folder / TREE).stat().st_size:
        return History([], {}, [])
    lines = read_text(folder / ANCESTORS).rstrip("\n").split("\n")
    try:
        return History(
            _branches(read_text(folder / TREE)),
            {name[1:]: [*o.split()[:-1]] for name, o in zip(lines[::2], lines[1::2], strict=True)},
            [*map(_event, events)],
            lines[-1].endswith(")"),
        )
    except (ValueError, TypeError, StopIteration) as error:
        raise InputError(f"{folder}: its history is damaged ({error}). Run it again.") from None
