"""The user's table of features to drop, or to give a family."""

from pathlib import Path
from typing import NamedTuple

from invindel.errors import InputError
from invindel.genomes.model import Genome
from invindel.orthologs.genes import Gene
from invindel.orthologs.synonyms import fold, token
from invindel.tables import read_table, uncell

# The columns that choose features. All but "feature" are as in markers.tsv.
_CHOOSING = ("genome", "feature", "locustag", "name", "replicon", "start", "end", "kind")
_SAME = {"id": "genome", "gene": "feature"}
_DROP = ("drop", "dropped")


class Override(NamedTuple):
    """``family`` is empty for a feature to drop. ``origin`` is the file and the row."""

    family: str
    origin: str


def _values(genome: Genome, gene: Gene) -> dict[str, set[str]]:
    feature, replicon = gene.feature, genome.replicons[gene.replicon]
    start, end = (
        ((at - 1) % replicon.length + 1 for at in (gene.span.start + 1, gene.span.end))
        if gene.span
        else ("", "")
    )
    names = {feature.gene, feature.product}
    return {
        "genome": {genome.id, "*"},
        "feature": {*names, feature.locus_tag, *feature.aliases, f"{start}..{end}"},
        "locustag": {feature.locus_tag},
        "name": names,
        "replicon": {replicon.name},
        "start": {str(start)},
        "end": {str(end)},
        "kind": {gene.kind},
    }


class Overrides:
    def __init__(self, path: Path) -> None:
        self._path, (header, *rows) = path, read_table(path)
        titles = [_SAME.get(title, title) for title in map(fold, header)]
        self._rows: list[tuple[dict[str, str], Override]] = []
        self._used: set[str] = set()
        for number, row in enumerate(rows, 2):
            cells = {k: uncell(v.strip()) for k, v in zip(titles, row, strict=False) if v.strip()}
            family, origin = cells.get("family", ""), f"{path.name}, row {number}"
            drop = family.lower() in _DROP or cells.get("action", "").lower() in _DROP
            if not cells.keys() & {"feature", "locustag", "name", "start"} or not (drop or family):
                raise InputError(
                    f"{path}, row {number}: needs a 'feature', and under 'family' a name or 'drop'."
                )
            if not drop and token(family) != family:
                raise InputError(
                    f"{path}, row {number}: a family's name may hold letters, digits and _.- only. "
                    f"Write {token(family) or 'another'} for {family!r}."
                )
            wanted = {key: cells[key] for key in _CHOOSING if key in cells}
            self._rows.append((wanted, Override("" if drop else family, origin)))

    def of(self, genome: Genome, genes: list[Gene]) -> dict[int, Override]:
        """By the number of the gene."""
        rows = [row for row in self._rows if row[0].get("genome", "*") in (genome.id, "*")]
        found: dict[int, Override] = {}
        for number, gene in enumerate(genes if rows else ()):
            values = _values(genome, gene)
            for wanted, override in rows:
                if gene.span and all(value in values[key] for key, value in wanted.items()):
                    self._used.add(override.origin)
                    if (first := found.setdefault(number, override)).family != override.family:
                        raise InputError(
                            f"{self._path.parent / override.origin}: contradicts {first.origin} "
                            f"about a feature of {genome.id}. Keep one."
                        )
        return found

    def require_all_used(self) -> None:
        if problems := [
            f"{self._path.parent / override.origin}: no annotated feature matches "
            f"{' '.join(wanted.values())}. Give its genome's id, and its locus tag, name or "
            "start..end as in markers.tsv."
            for wanted, override in self._rows
            if override.origin not in self._used
        ]:
            raise InputError("\n".join(problems))
