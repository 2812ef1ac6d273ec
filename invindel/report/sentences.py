"""Events in plain words."""

from collections import Counter
from collections.abc import Sequence

from invindel.engine.events.model import Marker
from invindel.histories.model import BranchEvent
from invindel.report.orders import family

_MOST_NAMED = 5
_VERBS = {
    "inversion": "{was} inverted",
    "insertion": "{was} gained",
    "deletion": "{was} lost",
    "duplication": "{was} duplicated",
    "transposition": "moved",
    "inverted transposition": "moved to the other strand",
    "tdrl": "{was} reordered by a tandem duplication with random loss",
}
_EITHER_WAY = {
    "insertion": "{was} gained (or lost by the others)",
    "deletion": "{was} lost (or gained by the others)",
    "duplication": "{was} duplicated (or the others lost a copy)",
}


def joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def shortened(text: str, most: int) -> str:
    """The end of a name tells strains apart, so the middle goes."""
    return text if len(text) <= most else f"{text[: most - most // 3 - 1]}…{text[-(most // 3) :]}"


def what(event: BranchEvent, repeated: int) -> str:
    """As "nad6 and trnE moved". ``repeated`` of its markers have a copy elsewhere."""
    names = [*map(family, event.markers)]
    many = f"{len(names):,} markers from {names[0]} to {names[-1]}"
    subject = joined(names) if len(names) <= _MOST_NAMED else many
    verb = (_VERBS if event.directed else _VERBS | _EITHER_WAY)[event.kind]
    # A genome that loses one copy still has the gene.
    if repeated == len(names) and event.kind != "duplication":
        return f"one copy of {subject} {verb.format(was='was')}"
    others = f"; {repeated:,} of them {'has' if repeated == 1 else 'have'} another copy"
    others *= bool(repeated) and event.kind in ("insertion", "deletion")
    return f"{subject} {verb.format(was='was' if len(names) == 1 else 'were')}{others}"


def _site(neighbours: Sequence[Marker | None]) -> str:
    if all(marker is None for marker in neighbours):
        return "of all markers"
    names = ("the end" if marker is None else family(marker) for marker in neighbours)
    return "between {} and {}".format(*names)


def how(event: BranchEvent) -> str:
    """Its kind, place and support."""
    kind = "TDRL" if event.kind == "tdrl" else event.kind.capitalize()
    site = _site(event.new_neighbours if event.becomes else event.neighbours)
    if event.kind.endswith("transposition"):
        site = f"from {_site(event.neighbours)} to {site}"
    elif event.kind == "duplication":
        site = f"with the copy {site}"
    bases, doubt = event.bases, "; direction unknown" * (not event.directed)
    seen = f", at {bases.start:,}\u2013{bases.end:,} in {bases.genome}" if bases else ""
    return f"{kind} {site}{seen}. Support {event.support:.0%}{doubt}."


def group(names: Sequence[str], most: int = 4) -> str:
    """A clade by all its genomes if they are few, or else by the first and the last."""
    if len(names) <= most:
        return joined(names)
    return f"{names[0]}, {names[-1]} and {len(names) - 2:,} others"


def display_names(ids: Sequence[str], organisms: Sequence[str]) -> list[str]:
    """The organism, with the id where that alone would not tell the genome."""
    seen = Counter(organisms)
    return [
        id_ if not organism else organism if seen[organism] == 1 else f"{organism} ({id_})"
        for id_, organism in zip(ids, organisms, strict=True)
    ]
