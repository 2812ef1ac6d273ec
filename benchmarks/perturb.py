"""Changes to a real genome whose effect on the distance is known beforehand."""

import random
from collections.abc import Callable
from dataclasses import replace

from Bio.Seq import reverse_complement

from invindel.genomes.model import PLASTID, Feature, Genome, Part


def _rebuilt(genome: Genome, dna: bytes, features: list[Feature]) -> Genome:
    features.sort(key=lambda feature: feature.parts)
    replicon = replace(genome.replicons[0], sequence=dna, length=len(dna), features=tuple(features))
    return replace(genome, replicons=(replicon,))


def edited(genome: Genome, edit: Callable[[Feature], Feature | None]) -> Genome:
    replicon = genome.replicons[0]
    return _rebuilt(genome, replicon.sequence, [*filter(None, map(edit, replicon.features))])


def _moved(genome: Genome, dna: bytes, move: Callable[[Part], list[Part]]) -> Genome:
    features = [
        feature._replace(parts=tuple(new for part in feature.parts for new in move(part)))
        for feature in genome.replicons[0].features
    ]
    return _rebuilt(genome, dna, [feature for feature in features if feature.parts])


def rotate(genome: Genome, rng: random.Random) -> Genome:
    dna = genome.replicons[0].sequence
    size, cut = len(dna), rng.randrange(len(dna))

    def move(part: Part) -> list[Part]:
        start = (part.start - cut) % size
        end = start + part.end - part.start
        if end <= size:
            return [Part(start, end, part.strand)]
        return [Part(start, size, part.strand), Part(0, end - size, part.strand)][:: part.strand]

    return _moved(genome, dna[cut:] + dna[:cut], move)


def invert(genome: Genome, start: int, end: int) -> Genome:
    dna = genome.replicons[0].sequence
    turned = reverse_complement(dna[start:end].decode()).encode()

    def move(part: Part) -> list[Part]:
        if start <= part.start and part.end <= end:
            return [Part(start + end - part.end, start + end - part.start, -part.strand)]
        return [part]

    return _moved(genome, dna[:start] + turned + dna[end:], move)


def delete(genome: Genome, start: int, end: int) -> Genome:
    def move(part: Part) -> list[Part]:
        first, last = (p if p <= start else max(p - (end - start), start) for p in part[:2])
        return [Part(first, last, part.strand)] if first < last else []

    dna = genome.replicons[0].sequence
    return _moved(genome, dna[:start] + dna[end:], move)


def other_strand(genome: Genome, rng: random.Random) -> Genome:
    return invert(genome, 0, genome.replicons[0].length)


def remove_names(genome: Genome, rng: random.Random) -> Genome:
    blank = dict.fromkeys(("gene", "product", "locus_tag", "note", "anticodon", "codon"), "")
    return edited(genome, lambda feature: feature._replace(**blank))


def remove_features(genome: Genome, rng: random.Random) -> Genome:
    features = list(genome.replicons[0].features)
    kept = rng.sample(features, len(features) - round(len(features) / 20))
    return _rebuilt(genome, genome.replicons[0].sequence, kept)


def turn_trnas(genome: Genome, rng: random.Random) -> Genome:
    def edit(feature: Feature) -> Feature:
        if feature.kind != "tRNA" or rng.random() < 0.5:
            return feature
        parts = (Part(start, end, -strand) for start, end, strand in reversed(feature.parts))
        return feature._replace(parts=tuple(parts))

    return edited(genome, edit)


NOISE = (rotate, other_strand, remove_names, remove_features, turn_trnas)


def unrepeated(genome: Genome) -> int:
    """How far events may be planted: in a plastome, within the large single-copy region."""
    replicon = genome.replicons[0]
    return replicon.length // 2 if replicon.organelle == PLASTID else replicon.length


def cut_points(genome: Genome, limit: int) -> list[int]:
    """Places before ``limit`` that cut no feature, with a named gene between any two."""
    spans = []
    for feature in genome.replicons[0].features:
        real = not feature.pseudo and feature.kind in ("CDS", "rRNA", "tRNA")
        real = real and (feature.kind != "CDS" or bool(feature.gene))
        edges = [edge for part in feature.parts for edge in part[:2]]
        if edges and max(edges) - min(edges) < 20_000:
            spans.append((min(edges), max(edges), real))
        else:
            spans += [(part.start, part.end, False) for part in feature.parts]
    points, reach, passed = [], 0, False
    for start, end, real in sorted(spans):
        if reach <= start < limit and passed:
            points.append((reach + start) // 2)
            passed = False
        reach, passed = max(reach, end), passed or real
    return points


def plant(genome: Genome, rng: random.Random, events: int, limit: int) -> Genome:
    """Inversions and deletions that neither overlap nor touch, so that each counts once."""
    points = cut_points(genome, limit)
    room = len(points) // events
    for event in reversed(range(events)):
        is_deletion = rng.random() < 0.5
        first = rng.randrange(room - 1)
        longest = room - 1 - first
        last = first + rng.choice([1, rng.randint(1, min(longest, 8) if is_deletion else longest)])
        start, end = points[event * room + first], points[event * room + last]
        genome = (delete if is_deletion else invert)(genome, start, end)
    return genome
