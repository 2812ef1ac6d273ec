"""From placed markers to the orders that are compared: isomers, shape, drafts and chromosomes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from invindel.errors import InputError
from invindel.genomes.admission import compares_all, obstacles
from invindel.genomes.matching_table import DRAFT, PART_OF_GENOME, PARTIAL
from invindel.genomes.model import ANNOTATION, RELATIVES, GeneOrder
from invindel.genomes.summary import Summary, Unusable
from invindel.genomes.topology import find_permuted, settle_topology
from invindel.markers.consensus import Consensus, reach_consensus
from invindel.markers.isomers import Distances, orient_isomers
from invindel.markers.marker import GAP, KEPT, NAMED, Marker, Placed
from invindel.markers.reading import MISSING, Reading, inverted
from invindel.markers.scaffolding import order_contigs
from invindel.orthologs.families import content_order

# A record is suspect with this many corrections, if their share of its markers is above this, and
# this many times the median of the others.
_MANY_CORRECTIONS, _MANY_SHARE, _TIMES_THE_MEDIAN = 5, 0.1, 3
# So is an unannotated genome with under this share of the usual markers for its length.
_FEW_MARKERS = 0.9


@dataclass(frozen=True)
class Ordered:
    """A genome as it is compared. ``shapes`` say which chromosomes are circular, ``caveat`` is what
    each of its pairs is flagged with, and ``left_out`` why a marker is in no chromosome."""

    summary: Summary
    reading: Reading
    warnings: tuple[str, ...]
    shapes: tuple[bool, ...] = ()
    caveat: str = ""
    left_out: str = ""

    @property
    def order(self) -> GeneOrder:
        return self.reading.order(self.shapes)


@dataclass(frozen=True)
class Orders:
    genomes: list[Ordered]
    unusable: list[Unusable]
    circular: bool
    reason: str
    consensus: Consensus

    def rows(self, genome: Ordered, placed: Placed) -> list[tuple[Marker, int | None]]:
        """Each row of a genome as it ends up, with its place in the order."""
        rank = {row: number for number, row in enumerate(genome.reading.rows, 1)}
        rows = []
        for index, row in enumerate(self.consensus.rows(placed)):
            if row.position is not None and row.kind != GAP and index not in rank:
                row = row.dropped(genome.left_out)
            elif row.flips and index in rank and genome.reading.turned:
                note = "read in the other orientation of the small single-copy region"
                row = row._replace(evidence=f"{row.evidence}; {note}".removeprefix("; "))
            rows.append((row, rank.get(index)))
        return rows


def _read(
    placed: Sequence[Placed], summaries: Sequence[Summary], consensus: Consensus
) -> list[Ordered]:
    genomes, counts, shares = [], [], []
    for genome, summary in zip(placed, summaries, strict=True):
        rows = consensus.rows(genome)
        reading = Reading.of(rows, consensus.repeated)
        genomes.append(Ordered(summary, reading, genome.warnings, caveat=PARTIAL * genome.partial))
        counts.append(sum(rows[row].action not in (KEPT, NAMED) for row in reading.rows))
        shares.append(counts[-1] / max(len(reading.rows), 1))
    density = [len(g.reading.rows) / max(g.summary.length, 1) for g in genomes]
    annotated = [i for i, summary in enumerate(summaries) if summary.genes_from == ANNOTATION]
    for index, found in ((i, genomes[i]) for i in annotated):
        if counts[index] >= _MANY_CORRECTIONS and shares[index] > _MANY_SHARE:
            usual = median([shares[i] for i in annotated if i != index] or [0])
            text = (
                f"unusually many corrections ({counts[index]} of {len(found.reading.rows)} markers)"
            )
            if shares[index] > _TIMES_THE_MEDIAN * usual:
                genomes[index] = replace(found, warnings=(*found.warnings, text))
    least = _FEW_MARKERS * median([density[i] for i in annotated] or [0])
    for index, found in enumerate(genomes):
        if found.summary.genes_from == RELATIVES and density[index] < least:
            text = (
                "unusually few markers; genes that the search missed count as lost, so annotate it"
            )
            genomes[index] = replace(found, warnings=(*found.warnings, text), caveat=PARTIAL)
    return genomes


def _traits(genome: Ordered) -> set[object]:
    """Families and adjacencies: the more two genomes share, the more similar they are."""
    return {*genome.reading.families, *genome.reading.adjacencies()}


def _scaffolded(draft: Ordered, references: Sequence[Ordered]) -> Ordered:
    if not references:
        raise InputError("is a draft, and no complete genome is left to order it against.")
    own, contigs = _traits(draft), draft.reading.chromosomes

    def likeness(genome: Ordered) -> tuple[float, object]:
        traits = _traits(genome)
        return len(own & traits) / len(own | traits), genome.summary.content

    reference = max(references, key=likeness)
    name, targets = reference.summary.id, [(c.markers, c.circular) for c in reference.order]
    scaffolds = order_contigs([c.markers for c in draft.reading.order()], targets)
    filled = [(s, shape) for s, shape in zip(scaffolds, reference.shapes, strict=True) if s]
    if not filled:
        raise InputError(
            "is a draft that shares no single-copy marker with the most similar complete genome, "
            f"{name}, so its contigs cannot be ordered. Add a related genome."
        )
    chromosomes = [[MISSING] for _ in filled]
    for entries, (scaffold, _) in zip(chromosomes, filled, strict=True):
        for number, strand in scaffold:
            entries += [*(contigs[number] if strand > 0 else inverted(contigs[number])), MISSING]
    reading = replace(draft.reading, chromosomes=chromosomes)
    lost = len(draft.reading.rows) - len(reading.rows)
    warning = (
        f"draft: {sum(map(len, scaffolds))} of {len(draft.summary.replicons)} contigs are ordered "
        f"against {name}" + f", and {lost} markers on the others are left out" * bool(lost)
    )
    summary = replace(draft.summary, all_wanted=reference.summary.all_wanted)
    shapes, reason = tuple(shape for _, shape in filled), f"its contig has no place in {name}"
    return Ordered(summary, reading, (*draft.warnings, warning), shapes, DRAFT, reason)


def _largest(genome: Ordered, circular: bool) -> Ordered:
    """Chromosomes come longest first."""
    warning = (
        f"only the largest of {len(genome.shapes)} chromosomes is compared; "
        "'model: dcj-indel' compares all"
    )
    reading = replace(genome.reading, chromosomes=genome.reading.chromosomes[:1])
    caveat, reason = (
        genome.caveat or PART_OF_GENOME,
        genome.left_out or "not on the largest chromosome",
    )
    return Ordered(
        genome.summary, reading, (*genome.warnings, warning), (circular,), caveat, reason
    )


def _topology(
    complete: Sequence[Ordered], summaries: Sequence[Summary], setting: str
) -> tuple[bool, str]:
    circular, reason = settle_topology(summaries, setting)
    if setting == "auto" and not circular:
        single = [genome for genome in complete if len(genome.summary.replicons) == 1]
        ranked = (single[index] for index in content_order([g.summary for g in single]))
        if pair := find_permuted({g.summary.id: g.order[0].markers for g in ranked}):
            names = " and ".join(sorted(pair))
            return True, f"all are labelled linear, but {names} start at different genes"
    return circular, reason


def find_orders(
    placed: Sequence[Placed],
    summaries: Sequence[Summary],
    topology: str,
    model: str,
    distances: Distances,
) -> Orders:
    """Both sequences are sorted by id, and so is the result. ``placed`` is taken one genome at a
    time, so it may be read on demand."""
    # An organelle's genes are doubled by its inverted repeat or in tandem, and do not jump.
    consensus = reach_consensus(placed, not any(summary.organelle for summary in summaries))
    unusable = obstacles(summaries, model)
    barred = {found.id for found in unusable}
    genomes = [g for g in _read(placed, summaries, consensus) if g.summary.id not in barred]
    no_markers = "has no markers. Check its annotation and the setting 'kinds'."
    empty = (genome.summary for genome in genomes if not genome.reading.chromosomes)
    unusable += [Unusable(summary.id, summary.source, no_markers) for summary in empty]
    drafts = [g for g in genomes if g.reading.chromosomes and g.summary.draft]
    complete = [g for g in genomes if g.reading.chromosomes and not g.summary.draft]
    circular, reason = _topology(complete, summaries, topology)

    for index, reading in enumerate(orient_isomers([g.reading for g in complete], distances)):
        summary, shapes = complete[index].summary, (circular,) * len(reading.chromosomes)
        # A file that labels one of its chromosomes circular means it when it calls another linear.
        if topology == "auto" and summary.circular and len(shapes) > 1:
            shapes = tuple(summary.labels[replicon] for replicon in reading.replicons)
        complete[index] = replace(complete[index], reading=reading, shapes=shapes)
    genomes = list(complete)
    for draft in drafts:
        try:
            genomes.append(_scaffolded(draft, complete))
        except InputError as error:
            unusable.append(Unusable(draft.summary.id, draft.summary.source, str(error)))
    for index, genome in enumerate(genomes):
        if len(genome.shapes) > 1 and not compares_all(genome.summary, model):
            genomes[index] = _largest(genome, circular)
    return Orders(
        sorted(genomes, key=lambda g: g.summary.id), unusable, circular, reason, consensus
    )
