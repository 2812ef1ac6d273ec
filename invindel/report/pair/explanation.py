"""Everything that is shown about a pair, computed once."""

from dataclasses import dataclass
from functools import cached_property

from invindel.engine import terms as term
from invindel.engine.blocks import Blocks
from invindel.engine.comparison import match_pair, paper_cover
from invindel.engine.overlap import shares_little
from invindel.engine.paper.procedure import Cover
from invindel.engine.relational import Diagram
from invindel.engine.sorting.events import Event, shortest_events
from invindel.engine.sorting.steps import item_markers
from invindel.errors import InputError
from invindel.report.pair.source import Source


@dataclass(frozen=True)
class Explanation:
    """``names`` has the signed marker of each signed item (see ``Blocks``)."""

    source: Source
    terms: list[int]
    blocks: Blocks
    diagram: Diagram
    cover: Cover
    events: list[Event]
    names: dict[int, str]
    warnings: list[str]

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
        return bool(self.terms[term.EXACT]) and self.source.published.get("exact") != "false"

    @property
    def formula(self) -> dict[str, int]:
        return {
            "common": self.terms[term.COMMON],
            "caps": int(not self.source.circular),
            "cycles": self.terms[term.CYCLES],
            "indel_potential": self.terms[term.POTENTIAL],
            "cover_cost": self.terms[term.COVER],
        }


def _warnings(source: Source, distance: int, matched: bool, few_shared: bool) -> list[str]:
    found = []
    if matched:
        found.append(
            "Repeated markers were matched copy to copy. The scenario is shortest for that "
            "matching; another matching may allow a shorter one."
        )
    elif source.published.get("exact") == "false":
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


def explain(source: Source) -> Explanation:
    try:
        pair = match_pair(source.a.markers, source.b.markers, source.circular)
    except InputError as error:
        raise InputError(f"{source.path}: {error}") from None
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
        _warnings(source, distance, not terms[term.EXACT], few_shared),
    )
