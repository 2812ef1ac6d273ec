"""From placed markers to the orders that are compared: shape, drafts and chromosomes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from invindel.errors import InputError
from invindel.genomes.admission import compares_all, obstacles
from invindel.genomes.model import Chromosome, GeneOrder
from invindel.genomes.summary import Summary, Unusable
from invindel.genomes.topology import find_permuted, flipped, settle_topology
from invindel.markers.marker import DROPPED, MarkedGenome
from invindel.markers.scaffolding import order_contigs

DRAFT = "draft"
PART_OF_GENOME = "one chromosome of several"

_Rows = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Arranged:
    """A genome as it is compared. ``shapes`` say which of its chromosomes are circular, and
    ``caveat`` is what each of its pairs is flagged with."""

    marked: MarkedGenome
    summary: Summary
    shapes: tuple[bool, ...]
    caveat: str = ""

    @property
    def order(self) -> GeneOrder:
        chromosomes = zip(self.marked.order(True), self.shapes, strict=True)
        return tuple(Chromosome(markers, shape) for (markers, *_), shape in chromosomes)

    @property
    def replicons(self) -> list[int]:
        """The records that are compared, in the order in which they are read."""
        rows = self.marked.rows
        return list(dict.fromkeys(rows[i].replicon for c in self.marked.chromosomes for i, _ in c))


@dataclass(frozen=True)
class Arrangement:
    genomes: list[Arranged]
    unusable: list[Unusable]
    circular: bool
    reason: str


def _narrowed(
    genome: MarkedGenome, chromosomes: Sequence[_Rows], reason: str, warning: str = ""
) -> MarkedGenome:
    """The genome with these chromosomes, and a record of each marker that is in none."""
    kept = {index for chromosome in chromosomes for index, _ in chromosome}
    rows = [
        row
        if row.anchor is None or index in kept
        else row._replace(anchor=None, action=DROPPED, evidence=reason)
        for index, row in enumerate(genome.rows)
    ]
    warnings = (*genome.warnings, warning) if warning else genome.warnings
    return replace(genome, rows=rows, chromosomes=tuple(chromosomes), warnings=warnings)


def _traits(genome: MarkedGenome) -> set[object]:
    """Families and adjacencies: the more two genomes share, the more similar they are."""
    found: set[object] = set()
    for markers, *_ in genome.order(True):
        found.update(marker.lstrip("-") for marker in markers)
        found.update(min((a, b), (flipped(b), flipped(a))) for a, b in pairwise(markers))
    return found


def _scaffolded(draft: MarkedGenome, summary: Summary, reference: Arranged) -> Arranged:
    scaffolds = order_contigs([c.markers for c in draft.order(True)], reference.order)
    filled = [(s, shape) for s, shape in zip(scaffolds, reference.shapes, strict=True) if s]
    if not filled:
        raise InputError(
            "is a draft that shares no single-copy marker with the most similar complete genome, "
            f"{reference.marked.id}, so its contigs cannot be ordered. Add a related genome."
        )
    chromosomes = [
        tuple(
            (index, strand * direction)
            for number, direction in scaffold
            for index, strand in draft.chromosomes[number][::direction]
        )
        for scaffold, _ in filled
    ]
    placed = sum(map(len, scaffolds))
    lost = sum(map(len, draft.chromosomes)) - sum(map(len, chromosomes))
    marked = _narrowed(
        draft,
        chromosomes,
        f"its contig has no place in {reference.marked.id}",
        f"draft: {placed} of {len(summary.replicons)} contigs are ordered against "
        f"{reference.marked.id}" + f", and {lost} markers on the others are left out" * bool(lost),
    )
    summary = replace(summary, all_wanted=reference.summary.all_wanted)
    return Arranged(marked, summary, tuple(shape for _, shape in filled), DRAFT)


def _largest(genome: Arranged, circular: bool) -> Arranged:
    """Chromosomes come longest first."""
    marked = _narrowed(
        genome.marked,
        genome.marked.chromosomes[:1],
        "not on the largest chromosome",
        f"only the largest of {len(genome.shapes)} chromosomes is compared; "
        "'model: dcj-indel' compares all",
    )
    return Arranged(marked, genome.summary, (circular,), genome.caveat or PART_OF_GENOME)


def _topology(
    complete: list[tuple[MarkedGenome, Summary]], summaries: Sequence[Summary], setting: str
) -> tuple[bool, str]:
    circular, reason = settle_topology(summaries, setting)
    if setting == "auto" and not circular:
        orders = {g.id: g.order(False)[0].markers for g, s in complete if len(s.replicons) == 1}
        if pair := find_permuted(orders):
            return (
                True,
                f"all are labelled linear, but {' and '.join(pair)} start at different genes",
            )
    return circular, reason


def arrange(
    genomes: Sequence[MarkedGenome], summaries: Sequence[Summary], topology: str, model: str
) -> Arrangement:
    """Both sequences are sorted by id, and so is the result."""
    unusable = obstacles(summaries, model)
    barred = {found.id for found in unusable}
    pairs = [(g, s) for g, s in zip(genomes, summaries, strict=True) if g.id not in barred]
    no_markers = "has no markers. Check its annotation and the setting 'kinds'."
    unusable += [Unusable(s.id, s.source, no_markers) for g, s in pairs if not g.chromosomes]
    complete = [(g, s) for g, s in pairs if g.chromosomes and not s.draft]
    drafts = [(g, s) for g, s in pairs if g.chromosomes and s.draft]
    circular, reason = _topology(complete, summaries, topology)

    arranged = []
    for genome, summary in complete:
        shapes = [circular] * len(genome.chromosomes)
        # A file that labels one of its chromosomes circular means it when it calls another linear.
        if topology == "auto" and summary.circular and len(shapes) > 1:
            shapes = [summary.labels[genome.rows[c[0][0]].replicon] for c in genome.chromosomes]
        arranged.append(Arranged(genome, summary, tuple(shapes)))
    references = [(_traits(genome.marked), genome) for genome in arranged] if drafts else []
    for genome, summary in drafts:
        own = _traits(genome)
        try:
            if not references:
                raise InputError("is a draft, and no complete genome is left to order it against.")
            shared = [(len(own & traits), len(traits)) for traits, _ in references]
            similarity = [n / (len(own) + size - n) for n, size in shared]
            reference = references[similarity.index(max(similarity))][1]
            arranged.append(_scaffolded(genome, summary, reference))
        except InputError as error:
            unusable.append(Unusable(summary.id, summary.source, str(error)))
    for index, found in enumerate(arranged):
        if len(found.shapes) > 1 and not compares_all(found.summary, model):
            arranged[index] = _largest(found, circular)
    return Arrangement(sorted(arranged, key=lambda g: g.marked.id), unusable, circular, reason)
