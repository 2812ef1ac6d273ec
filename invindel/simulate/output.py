"""The files of a simulation: the genomes, and the truth about them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from Bio import SeqIO

from invindel.errors import InputError
from invindel.files import writing
from invindel.genomes.model import Chromosome
from invindel.genomes.order_files import format_unimog
from invindel.histories.files import write_history
from invindel.phylogeny.formats import newick
from invindel.simulate import annotation
from invindel.simulate.evolution import Evolution
from invindel.simulate.sequences import tip_sequences
from invindel.simulate.truth import true_history
from invindel.tables import line


@dataclass(frozen=True)
class Observation:
    """How the genomes are written."""

    genbank: bool
    circular: bool
    noise: float
    divergence: float


def _node_names(evolution: Evolution) -> list[str]:
    tree = evolution.tree
    prefix = "node"
    while any(name.startswith(prefix) for name in tree.names):
        prefix += "_"
    inner = [node for node in tree.preorder if tree.children[node]]
    named = {node: f"{prefix}{number}" for number, node in enumerate(inner)}
    return [*tree.names, *(named[node] for node in sorted(named))]


def _true_newick(evolution: Evolution, names: list[str]) -> str:
    tree = evolution.true_tree().to_phylo()
    pending = [(evolution.tree.root, tree.root)]
    while pending:
        node, clade = pending.pop()
        clade.name = names[node]
        pending += zip(evolution.tree.children[node], clade.clades, strict=True)
    return newick(tree)


def _unimog(orders: Mapping[str, list[int]], circular: bool) -> str:
    return format_unimog(
        {name: (Chromosome(tuple(map(str, order)), circular),) for name, order in orders.items()}
    )


def _check_folder(folder: Path, names: list[str]) -> None:
    if unusable := [name for name in names if "/" in name or name.startswith(".")]:
        raise InputError(f"The tip {unusable[0]} cannot be a file name. Rename it in the tree.")
    if others := sorted({path.name for path in folder.glob("*")} - {f"{n}.gb" for n in names}):
        raise InputError(
            f"{folder / others[0]}: would be mixed up with the simulated genomes. "
            "Choose an empty output folder."
        )


def write_simulation(
    outdir: Path, evolution: Evolution, observation: Observation, rng: np.random.Generator
) -> None:
    names, circular = _node_names(evolution), observation.circular
    tips = names[: len(evolution.tree.names)]
    truth = {name: evolution.markers(evolution.orders[tip]) for tip, name in enumerate(tips)}
    kinds = annotation.MISTAKES if observation.genbank else annotation.ORDER_MISTAKES
    # A stream each, so that noise changes the annotation of the same DNA.
    noise_rng, dna_rng = rng.spawn(2)
    mistakes = {
        name: annotation.draw_mistakes(len(order), observation.noise, kinds, noise_rng)
        for name, order in truth.items()
    }
    texts = {
        "true_tree.nwk": _true_newick(evolution, names),
        "true_orders.unimog": _unimog(truth, circular),
        "noise.tsv": line(["genome", "position", "marker", "mistake"])
        + "".join(
            line([name, place + 1, truth[name][place], mistake])
            for name in tips
            for place, mistake in mistakes[name].items()
        ),
    }
    if observation.genbank:
        _check_folder(outdir / "genomes", tips)
        for tip, genes in tip_sequences(evolution, observation.divergence, dna_rng):
            name, codons = tips[tip], [genes[g] for g in np.abs(evolution.orders[tip]).tolist()]
            record = annotation.genbank_record(
                name, f"SIM{tip + 1:06}", truth[name], codons, mistakes[name], circular
            )
            with writing(outdir / "genomes" / f"{name}.gb") as handle:
                SeqIO.write(record, handle, "genbank")
    else:
        observed = {name: annotation.observed_order(truth[name], mistakes[name]) for name in tips}
        texts["gene_orders.unimog"] = _unimog(observed, circular)
    texts["study.yaml"] = (
        f"genomes: {'genomes' if observation.genbank else 'gene_orders.unimog'}\n"
        f"topology: {'circular' if circular else 'linear'}\n"
        "reference_tree: true_tree.nwk\noutdir: results\n"
    )
    history = true_history(evolution, names, circular)
    spans = {
        "position": [event.start + 1 for event in history.events],
        "length": [len(event.markers) for event in history.events],
    }
    write_history(history, outdir, spans)
    for name, text in texts.items():
        with writing(outdir / name) as handle:
            handle.write(text)
