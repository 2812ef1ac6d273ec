"""The user's own families: OrthoFinder, Roary, Panaroo, or a plain table."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from invindel.errors import InputError
from invindel.genomes.model import Feature
from invindel.orthologs.synonyms import fold
from invindel.tables import read_table

_GENE_COLUMNS = ("gene", "geneid", "locustag", "proteinid", "protein", "id")
_FAMILY_COLUMNS = ("family", "familyid", "orthogroup", "group", "cluster")
# The last column before the genomes, in the tables of OrthoFinder (N0.tsv), Roary and Panaroo.
_LAST_DESCRIPTIVE = ("genetreeparentclade", "avggroupsizenuc", "annotation")
# Roary appends ___N to a repeated id, and Panaroo marks a broken gene.
_ADDED = re.compile(r"(___\d+|_stop|_len|_pseudo)+$")
_ENDINGS = re.compile(r"(\.(faa|fa|fasta|pep|gff3?|gb|gbk|gbff|gz)|_(protein|genomic))+$")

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


class OrthologTable:
    def __init__(self, path: Path) -> None:
        self.path = path
        rows = read_table(path)
        self._found: dict[str, set[tuple[str, str]]] = defaultdict(set)
        for genome, gene, family in _entries(path, rows[0], rows[1:]):
            if gene.strip() and family.strip():
                for spelling in _spellings(gene.strip()):
                    self._found[spelling].add((_ENDINGS.sub("", genome.strip()), family.strip()))

    def _family(self, genome: str, feature: Feature) -> str:
        for identifier in (feature.locus_tag, *feature.aliases, feature.gene):
            found = self._found.get(identifier, set())
            own = {family for where, family in found if where == _ENDINGS.sub("", genome)}
            families = sorted(own or {family for _, family in found})
            if len(families) > 1:
                raise InputError(
                    f"{self.path}: the gene {identifier} of {genome} is in both {families[0]} and "
                    f"{families[1]}. If genomes share gene ids, name each by its id in the table."
                )
            if families:
                return families[0]
        return ""

    def families(self, genome: str, features: Sequence[Feature]) -> list[str]:
        """The family of each CDS of a genome, or "" for one that the table does not list."""
        found = [self._family(genome, feature) for feature in features]
        if found and not any(found):
            example = next((f.locus_tag for f in features if f.locus_tag), "none")
            raise InputError(
                f"{self.path}: lists no gene of {genome}. It must name genes by locus tag "
                f"(here: {example}), protein id or GFF ID."
            )
        return found
