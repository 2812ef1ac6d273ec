"""An explanation as plain data: the JSON output, from which the text is also written."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from invindel.engine import terms as term
from invindel.engine.events.model import Marker, flanks
from invindel.engine.sorting.events import INSERTION
from invindel.report.pair.explanation import Explanation

Record = dict[str, Any]

ONE_OF_MANY = (
    "This is one shortest scenario. Other scenarios, with other events or in another order, are "
    "as a rule equally short, and the gene orders cannot tell which one happened."
)


def _end(pair: Explanation, item: int) -> Record:
    in_a = pair.source.a.places[abs(item) - 1] if abs(item) <= pair.blocks.size_a else None
    index = pair.index_in_b.get(abs(item))
    in_b = None if index is None else pair.source.b.places[index]
    return {
        "marker": pair.names[item],
        "in_a": asdict(in_a) if in_a else None,
        "in_b": asdict(in_b) if in_b else None,
    }


def _steps(pair: Explanation) -> Iterator[Record]:
    order = list(range(1, pair.blocks.size_a + 1))

    def neighbour(index: int, others: int) -> str | None:
        if not others or not (pair.source.circular or 0 <= index < len(order)):
            return None
        return pair.names[order[index % len(order)]]

    for event in pair.events:
        size = 0 if event.kind == INSERTION else len(event.items)
        yield {
            "kind": event.kind,
            "start": event.start,
            "markers": [pair.names[item] for item in event.items],
            "first": _end(pair, event.items[0]),
            "last": _end(pair, event.items[-1]),
            "left": neighbour(event.start - 1, len(order) - size),
            "right": neighbour(event.start + size, len(order) - size),
        }
        order = event.apply(order)


def _events(pair: Explanation) -> Iterator[Record]:
    order: Sequence[Marker] = pair.source.a.markers
    for event in pair.named_events:
        left, right = flanks(order, event.start, event.taken, pair.source.circular)
        order = event.genome
        new_left, new_right = flanks(order, event.to, len(event.becomes), pair.source.circular)
        yield {
            "kind": event.kind,
            "start": event.start,
            "markers": list(event.markers),
            "left": left,
            "right": right,
            "to": event.to,
            "becomes": list(event.becomes),
            "new_left": new_left,
            "new_right": new_right,
        }


def as_record(pair: Explanation) -> Record:
    cover = pair.cover
    return {
        "format_version": 1,
        "genome_a": pair.source.a.id,
        "genome_b": pair.source.b.id,
        "topology": "circular" if pair.source.circular else "linear",
        "distance": pair.terms[term.INVERSION_INDEL],
        "exact": pair.exact,
        **pair.formula,
        "unique_a": pair.terms[term.UNIQUE_A],
        "unique_b": pair.terms[term.UNIQUE_B],
        "bad_components": pair.terms[term.BAD_COMPONENTS],
        "leaf_composition": dict(zip(("A", "B", "clean", "AB"), cover.composition, strict=True)),
        "cover_case": cover.case,
        "repeats": pair.source.repeats,
        "lower_bound": pair.terms[term.BOUND + term.INVERSION_INDEL],
        "unknown": pair.unknown,
        "note": ONE_OF_MANY,
        "warnings": pair.warnings,
        "events": list(_events(pair)),
        "steps": list(_steps(pair)),
    }
