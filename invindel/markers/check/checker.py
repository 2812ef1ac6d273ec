"""The DNA check of one genome.

The genes come from the search alone wherever it can find them, so that equal DNA gives equal
markers however it was annotated.
"""

from invindel.genomes.model import Genome
from invindel.markers.alleles import Catalogue
from invindel.markers.check.account import Accountant
from invindel.markers.check.hits import Hit, find_hits
from invindel.markers.check.layout import Layout, by_priority
from invindel.markers.check.pieces import drop_partial_copies, join_pieces, trim_borrowed_starts
from invindel.markers.check.probes import build_probes
from invindel.markers.check.rivals import find_rivals
from invindel.markers.families import Families
from invindel.markers.loci import Locus, find_loci
from invindel.markers.marker import Marker, Rival
from invindel.markers.settings import TABLE

# An annotation competes as a weak hit, which only counts where the search finds nothing. A tRNA
# competes in full, because its own probe may not have been tried.
_ANNOTATION_WEIGHT = 0.3


class Checker:
    def __init__(self, catalogue: Catalogue, families: Families) -> None:
        self._catalogue, self._families = catalogue, families
        self._method = catalogue.method
        self._namer = catalogue.method.namer()
        self._probes = build_probes(catalogue, families)
        self._accountant = Accountant(catalogue, families)
        self._family_of: list[int] = families.family_of.tolist()
        self._typical: list[bool] = families.typical.tolist()
        self._strand_of: list[int] = families.strand_of.tolist()

    def _as_hit(self, locus: Locus, number: int) -> Hit | None:
        if not number or locus.span is None:
            return None
        allele = abs(number) - 1
        strand = locus.span.strand * self._strand_of[allele] * (1 if number > 0 else -1)
        span = locus.span if strand == locus.span.strand else locus.span._replace(strand=strand)
        score = span.size * (1 if locus.kind == "tRNA" else _ANNOTATION_WEIGHT)
        return Hit(
            locus.replicon,
            span,
            self._family_of[allele],
            allele,
            span.size,
            1.0,
            1.0,
            self._typical[allele],
            score,
        )

    def _lay_out(self, genome: Genome, hits: list[Hit], annotated: list[Hit]) -> list[Layout]:
        families = self._families.families
        layouts = [Layout(replicon.length, families) for replicon in genome.replicons]
        given = set()
        for hit in annotated:
            trusted = self._method.orthologs == TABLE and families[hit.family].kind == "CDS"
            if trusted or not genome.replicons[hit.replicon].sequence:
                layouts[hit.replicon].add(hit, fixed=True)
                given.add(hit)
        for hit in by_priority(
            hits + [h for h in annotated if h not in given], families, len(self._catalogue.members)
        ):
            layouts[hit.replicon].offer(hit)
        trim_borrowed_starts(layouts, hits, self._probes.spliced)
        for layout, replicon in zip(layouts, genome.replicons, strict=True):
            join_pieces(layout, replicon.length, self._probes.full_length)
        drop_partial_copies(layouts, families, self._probes.full_length)
        return layouts

    def markers(self, genome: Genome) -> tuple[list[Marker], tuple[Rival, ...]]:
        loci = find_loci(genome, self._namer, self._method.kinds)
        numbers = self._catalogue.members[genome.id].tolist()
        annotated = [*map(self._as_hit, loci, numbers)]
        hits = find_hits(genome, self._probes)
        layouts = self._lay_out(genome, hits, [hit for hit in annotated if hit])
        by_replicon: list[list[tuple[Locus, Hit | None]]] = [[] for _ in layouts]
        for locus, hit in zip(loci, annotated, strict=True):
            by_replicon[locus.replicon].append((locus, hit))
        rows = [
            row
            for layout, features in zip(layouts, by_replicon, strict=True)
            for row in self._accountant.rows(genome.id, layout, features)
        ]
        return rows, find_rivals(hits, layouts, rows, self._families.families)
