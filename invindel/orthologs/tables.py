"""The user's own families: OrthoFinder, Roary, Panaroo, or a plain table."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from invindel.errors import InputError
from invindel.genomes.model import Feature, Genome
from invindel.orthologs.synonyms import fold
from invindel.tables import read_table

_GENE_COLUMNS = ("gene", "geneid", "locustag", "proteinid", "protein", "id")
_FAMILY_COLUMNS = ("family", "familyid", "orthogroup", "group", "cluster")
# The last column before the genomes, in the tables of OrthoFinder (N0.tsv), Roary and Panaroo.
_LAST_DESCRIPTIVE = ("genetreeparentclade", "avggroupsizenuc", "annotation")
# Roary appends ___N to a repeated id, and Panaroo marks a broken gene.
_ADDED = re.compile(r"(___\d+|_stop|_len|_pseudo)+$")
_ENDINGS = re.compile(
    r"(\.(faa|fa|fasta|pep|gff3?|gb|gbk|gbff|embl|tbl|gz|xz|bz2)|_(protein|genomic))+$"
)

_Entry = tuple[str, str, str]


def _entries(path: Path, header: list[str], rows: list[list[str]]) -> Iterator[_Entry]:
    """Genome (or ""), gene and family."""
    titles = [fold(title) for title in header]
    genes = [titles.index(title) for title in _GENE_COLUMNS if title in titles]
    families = [titles.index(title) for title in _FAMILY_COLUMNS if title in titles]
    is_pangenome = titles[:3] == ["gene", "nonuniquegenename", "annotation"]
    if is_pangenome or (titles[0] in ("orthogroup", "hog") and not genes):
        first = next((titles.index(title) + 1 for title in _LAST_DESCRIPTIVE if title in titles), 1)
        for row in rows:
            for genome, cell in zip(header[first:], row[first:], strict=False):
                for gene in re.split(r"[,;\t]", cell):
                    yield genome, gene, row[0]
    elif genes and families:
        for row in (row + [""] * len(header) for row in rows):
            genome = row[titles.index("genome")] if "genome" in titles else ""
            yield genome, row[genes[0]], row[families[0]]
    else:
        raise InputError(
            f"{path}: is not an ortholog table. Give OrthoFinder's Orthogroups.tsv, Roary's or "
            "Panaroo's gene_presence_absence.csv, or a table with the columns 'gene' and 'family'."
        )


def _spellings(gene: str) -> set[str]:
    first_word = gene.split()[0]
    return {gene, first_word, _ADDED.sub("", first_word), first_word.rpartition("|")[2]} - {""}


def _column_name(text: str) -> str:
    return re.sub(r"\W", "_", _ENDINGS.sub("", text.strip())).casefold()


def _identifiers(feature: Feature) -> tuple[str, ...]:
    return feature.locus_tag, *feature.aliases, feature.gene


class OrthologTable:
    """A gene id counts only in the column of its genome, since annotators reuse ids."""

    def __init__(self, path: Path) -> None:
        self.path = path
        rows = read_table(path)
        self._columns: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for genome, gene, family in _entries(path, rows[0], rows[1:]):
            column = self._columns[genome.strip()]
            if gene.strip() and family.strip():
                for spelling in _spellings(gene.strip()):
                    column[spelling].add(family.strip())
        self._of_any = self._columns.pop("", {})
        self._named = {_column_name(name): name for name in self._columns}
        self._owners: dict[str, str] = {}

    def _unnamed(self, genome: str) -> InputError:
        return InputError(
            f"{self.path}: has no column named {genome}, and its gene ids do not tell which is "
            "meant. Name each genome in the table by its id."
        )

    def _column(self, genome: Genome, features: Sequence[Feature]) -> str:
        """The one named for the genome or its file; or else the one that has most of its ids."""
        if genome.id in self._columns:
            return genome.id
        for name in (genome.id, genome.source.rpartition("/")[2]):
            if column := self._named.get(_column_name(name)):
                return column
        ids = {name for feature in features for name in _identifiers(feature)}
        listed = {name: ids & genes.keys() for name, genes in self._columns.items()}
        best, *others = [*sorted(listed, key=lambda name: -len(listed[name])), ""]
        for other in filter(None, others):
            ours, theirs = self._columns[best], self._columns[other]
            if any(ours[name] != theirs[name] for name in listed[best] & listed[other]):
                raise self._unnamed(genome.id)
        return best if listed.get(best) else ""

    def _family(self, genome: str, genes: Mapping[str, set[str]], feature: Feature) -> str:
        for identifier in _identifiers(feature):
            families = sorted(genes.get(identifier) or self._of_any.get(identifier) or ())
            if len(families) > 1:
                raise InputError(
                    f"{self.path}: the gene {identifier} of {genome} is in both {families[0]} and "
                    f"{families[1]}. If genomes share gene ids, name each by its id in the table."
                )
            if families:
                return families[0]
        return ""

    def families(self, genome: Genome, features: Sequence[Feature]) -> list[str]:
        """The family of each CDS of a genome, or "" for one that the table does not list."""
        column = self._column(genome, features) if features else ""
        if column and (owner := self._owners.setdefault(column, genome.id)) != genome.id:
            is_own = _column_name(column) == _column_name(genome.id)
            raise self._unnamed(owner if is_own else genome.id)
        found = [self._family(genome.id, self._columns.get(column, {}), f) for f in features]
        if found and not any(found):
            example = next((f.locus_tag for f in features if f.locus_tag), "none")
            raise InputError(
                f"{self.path}: lists no gene of {genome.id}. It must name genes by locus tag "
                f"(here: {example}), protein id or GFF ID."
            )
        return found
