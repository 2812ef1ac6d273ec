"""Everything that is shown about a pair, computed once."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

from invindel.engine import terms as term
from invindel.engine.blocks import Blocks
from invindel.engine.chromosomes import encode_genomes, match_genomes
from invindel.engine.comparison import MatchedPair, paper_cover
from invindel.engine.events import model
from invindel.engine.events.named import events_of
from invindel.engine.overlap import shares_little
from invindel.engine.paper.procedure import Cover
from invindel.engine.relational import Diagram
from invindel.engine.sorting.events import Event, shortest_events
from invindel.engine.sorting.steps import item_markers
from invindel.errors import InputError
from invindel.genomes.matching_table import INCOMPLETE
from invindel.genomes.model import Chromosome
from invindel.jit import Array
from invindel.report.pair.source import Side, Source

_LISTED = 10


@dataclass(frozen=True)
class Explanation:
    """``names`` has the signed marker of each signed item (see ``Blocks``).

    ``source`` lacks the markers that are ``unknown``.
    """

    source: Source
    terms: list[int]
    blocks: Blocks
    diagram: Diagram
    cover: Cover
    events: list[Event]
    names: dict[int, str]
    warnings: list[str]
    unknown: list[str]
    pair: MatchedPair

    @cached_property
    def named_events(self) -> list[model.Event]:
        return events_of(self.pair, self.source.circular)

    @cached_property
    def index_in_b(self) -> dict[int, int]:
        return {abs(item): index for index, item in enumerate(self.blocks.items_b)}

    def unique_to(self, item: int) -> str:
        """The one genome that holds an item, "A" or "B"; empty if both do."""
        if abs(item) > self.blocks.size_a:
            return "B"
        return "" if abs(item) in self.index_in_b else "A"

    @property
    def exact(self) -> bool:
        return _is_exact(self.source, self.terms)

    @property
    def formula(self) -> dict[str, int]:
        return {
            "common": self.terms[term.COMMON],
            "caps": int(not self.source.circular),
            "cycles": self.terms[term.CYCLES],
            "indel_potential": self.terms[term.POTENTIAL],
            "cover_cost": self.terms[term.COVER],
        }


def _is_unsure_of_copies(source: Source, terms: list[int]) -> bool:
    """As in the library, maximal matching is never exact, unless a study's bound says so."""
    if source.repeats == term.MAXIMAL and "lower_bound" not in source.published:
        return not terms[term.EXACT]
    return terms[term.BOUND] < terms[term.INVERSION_INDEL]


def _is_exact(source: Source, terms: list[int]) -> bool:
    if _is_unsure_of_copies(source, terms) or terms[term.LEFT_OUT]:
        return False
    if source.a.caveat in INCOMPLETE or source.b.caveat in INCOMPLETE:
        return False
    # Release 1 kept no caveats, and told of a draft only in pairs.tsv.
    return "lower_bound" in source.published or source.published.get("exact") != "false"


def _warnings(source: Source, terms: list[int], unknown: list[str], few_shared: bool) -> list[str]:
    found, distance, bound = [], terms[term.INVERSION_INDEL], terms[term.BOUND]
    if _is_unsure_of_copies(source, terms):
        how = "by their sites" if source.repeats == term.SITE else "copy to copy"
        found.append(
            f"Repeated markers were matched {how}. The scenario is shortest for that "
            f"matching; another matching may allow a shorter one. The lower bound is {bound}."
        )
    if unknown:
        listed = ", ".join(unknown[:_LISTED]) + ", ..." * (len(unknown) > _LISTED)
        found.append(
            f"Unknown markers were left out ({len(unknown)}), as they lie where the other genome's "
            f"sequence is missing: {listed}."
        )
    if not found and not _is_exact(source, terms):
        found.append("The study marks this pair as not exact, as its gene orders are uncertain.")
    if few_shared:
        found.append(
            "Under half of the larger genome's markers are common. A block of any size goes in "
            "one event, so the distance understates how far apart the genomes are."
        )
    if source.published.get("distance", str(distance)) != str(distance):
        found.append(
            f"The study's matrix uses another model, and has {source.published['distance']} for "
            "this pair. The distance here is the column inversion_indel_distance of pairs.tsv."
        )
    return found + [
        f"{side.id}: {side.warnings}." for side in (source.a, source.b) if side.warnings
    ]


def _without(side: Side, unknown: Array) -> Side:
    markers, places = compress(side.markers, ~unknown), compress(side.places, ~unknown)
    return replace(side, markers=tuple(markers), places=tuple(places), gaps=())


def explain(source: Source) -> Explanation:
    a, b = source.a, source.b
    try:
        genomes, encoded = encode_genomes(
            [[Chromosome(side.markers, source.circular, side.gaps, side.mobile)] for side in (a, b)]
        )
    except InputError as error:
        raise InputError(f"{source.path}: {error}") from None
    whole = match_genomes(genomes[0], genomes[1], source.repeats)
    unknown = [*compress(a.markers, whole.unknown_a), *compress(b.markers, whole.unknown_b)]
    unknown = [marker.removeprefix("-") for marker in unknown]
    source = replace(source, a=_without(a, whole.unknown_a), b=_without(b, whole.unknown_b))
    pair = replace(whole.known(), names=encoded.names)
    terms = pair.terms.tolist()
    distance = terms[term.INVERSION_INDEL]
    published = source.published.get("inversion_indel_distance")
    if published and published != str(distance):
        raise InputError(
            f"{source.path}: pairs.tsv has the distance {published} for this pair, but "
            f"gene_orders.unimog gives {distance}. The files were edited, or written by another "
            "version. Run the study again."
        )
    blocks = pair.blocks(source.circular)
    diagram = Diagram(blocks.a, blocks.b)
    cover = paper_cover(diagram)
    if cover.cost != terms[term.COVER]:
        raise RuntimeError(
            f"The cover costs {terms[term.COVER]} by the dynamic programme, but {cover.cost} by "
            f"the paper's procedure ({cover.case}). This is a fault in invindel; please report it."
        )
    few_shared = bool(shares_little(pair.terms[None])[0])
    return Explanation(
        source,
        terms,
        blocks,
        diagram,
        cover,
        list(shortest_events(blocks)),
        {item: str(marker) for item, marker in item_markers(pair).items()},
        _warnings(source, terms, unknown, few_shared),
        unknown,
        pair,
    )
