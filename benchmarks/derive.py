"""Large studies made from a few real GenBank files, by substitutions, inversions and deletions."""

import gzip
import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
from Bio import SeqIO

import invindel
from invindel.genomes.model import Feature, Genome, Part
from invindel.orthologs.translation import translate

import perturb

INDENT = " " * 21


def _wrapped(text: str) -> str:
    return "".join(f"{INDENT}{text[at : at + 58]}\n" for at in range(0, len(text), 58))


class Template:
    """A real record, with every feature and qualifier kept so that parsing costs what it does."""

    def __init__(self, path: Path) -> None:
        (self.genome,) = invindel.read_genomes(path)
        with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as handle:
            record = max(SeqIO.parse(handle, "genbank"), key=len)
        features = []
        for feature in record.features[1:]:
            qualifiers = dict(feature.qualifiers)
            has_protein = qualifiers.pop("translation", None)
            qualifiers.pop("anticodon", None)
            text = "".join(
                _wrapped(f'/{key}="{value.replace(chr(34), "")}"' if value else f"/{key}")
                for key, values in qualifiers.items()
                for value in values
            )
            parts = (Part(int(p.start), int(p.end), p.strand or 1) for p in feature.location.parts)
            code = int(qualifiers.get("transl_table", [11])[0]) if has_protein else 0
            gene = qualifiers.get("gene", [""])[0]
            features.append(Feature(feature.type, tuple(parts), gene, note=text, genetic_code=code))
        replicon = replace(self.genome.replicons[0], features=tuple(features))
        self.genome = replace(self.genome, replicons=(replicon,))

    def derive(self, seed: int, divergence: float, events: int) -> Genome:
        rng, genome = np.random.default_rng(seed), self.genome
        dna = np.frombuffer(bytearray(genome.replicons[0].sequence), np.uint8)
        sites = rng.integers(0, len(dna), int(divergence * len(dna)))
        dna[sites] = rng.choice(np.frombuffer(b"ACGT", np.uint8), len(sites))
        genome = replace(genome, replicons=(replace(genome.replicons[0], sequence=dna.tobytes()),))
        events = min(events, len(perturb.cut_points(genome, len(dna))) // 2)
        return perturb.plant(genome, random.Random(seed), events, len(dna)) if events else genome


def genbank_text(genome: Genome, name: str) -> str:
    replicon = genome.replicons[0]
    lines = [
        f"LOCUS       {name:<16}{replicon.length:>12} bp    DNA     circular UNK 01-JAN-2000\n",
        f"DEFINITION  {genome.organism} {replicon.organelle}, complete genome.\n",
        f"ACCESSION   {name}\nFEATURES             Location/Qualifiers\n",
    ]
    for feature in replicon.features:
        spans = [(f"{p.start + 1}..{p.end}", p.strand) for p in feature.parts]
        location = ",".join(text if strand > 0 else f"complement({text})" for text, strand in spans)
        location = f"join({location})" if len(spans) > 1 else location
        lines += [f"     {feature.kind:<16}{location}\n", feature.note]
        if feature.genetic_code:
            protein = translate(replicon.dna(feature.parts), feature.genetic_code)
            lines.append(_wrapped(f'/translation="{protein.decode().replace("*", "X")}"'))
    tens = re.findall(".{1,10}", replicon.sequence.decode().lower())
    rows = (f"{10 * at + 1:>9} {' '.join(tens[at : at + 6])}\n" for at in range(0, len(tens), 6))
    return "".join([*lines, "ORIGIN\n", *rows, "//\n"])


def write_study(
    sources: list[Path], folder: Path, count: int, divergence: float, events: int
) -> None:
    """Genome ``n`` descends from source ``n`` modulo their number, with up to ``events`` events."""
    folder.mkdir(parents=True, exist_ok=True)
    missing = [n for n in range(count) if not (folder / f"g{n:05}.gb").exists()]
    for index, source in enumerate(sources):
        numbers = [n for n in missing if n % len(sources) == index]
        template = Template(source) if numbers else None
        for n in numbers:
            genome = template.derive(n, divergence, random.Random(n).randint(0, events))
            (folder / f"g{n:05}.gb").write_text(genbank_text(genome, f"g{n:05}"))
