"""Stages that check the settings of the tree, and build it."""

import difflib
import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.files import writing
from invindel.phylogeny import formats, itol, jackknife, rooting
from invindel.phylogeny.correction import corrected
from invindel.phylogeny.diagnostics import diagnose
from invindel.phylogeny.joining import join
from invindel.phylogeny.reference import agreement, read_reference
from invindel.phylogeny.tree import Tree, tip_set
from invindel.report.findings import Assessment, cautions
from invindel.report.tables import read_genomes
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import load_roster
from invindel.stages.support import measure_of

_FORMAT_VERSION = 1


def _outgroup(setting: str | list[str] | None, ids: list[str]) -> list[int]:
    wanted = sorted({setting} if isinstance(setting, str) else set(setting or ()))
    for name in wanted:
        if name not in ids:
            close = difflib.get_close_matches(name, ids, 1)
            hint = f"Did you mean '{close[0]}'?" if close else f"Use an id, such as '{ids[0]}'."
            raise InputError(f"setting 'outgroup': no genome has the id '{name}'. {hint}")
    if len(wanted) == len(ids):
        raise InputError("setting 'outgroup': names every genome. Leave the ingroup out of it.")
    return [ids.index(name) for name in wanted]


def check(job: Job) -> None:
    ids = [member.summary.id for member in load_roster(job.work)]
    _outgroup(job.settings["outgroup"], ids)
    if path := job.settings["reference_tree"]:
        read_reference(Path(path), ids)
    store.save(job.work / "tree_check.zip", None)


def _rooted(tree: Tree, settings: dict[str, Any]) -> tuple[Tree, bool]:
    """The tree, and whether the outgroup, if any, has a branch of its own."""
    if outgroup := _outgroup(settings["outgroup"], [*tree.names]):
        return rooting.on_outgroup(tree, tip_set(outgroup))
    return (rooting.at_midpoint if settings["root"] == "midpoint" else rooting.centred)(tree), True


def _diagnostics_json(assessment: Assessment) -> str:
    record = {"format_version": _FORMAT_VERSION, **asdict(assessment.diagnostics)}
    record["reference"] = (found := assessment.reference) and {
        "robinson_foulds": found.robinson_foulds,
        "normalized": found.normalized,
        **asdict(found),
    }
    record["delta"] = dict(zip(assessment.tree.names, record.pop("delta"), strict=True))
    rounded = json.loads(json.dumps(record), parse_float=lambda text: round(float(text), 6))
    return json.dumps(rounded, indent=2, ensure_ascii=False) + "\n"


def tree(job: Job) -> None:
    settings, measure = job.settings, measure_of(job.settings)
    names, raw = store.load(job.work / "matrix.zip")
    panel = store.load(job.work / "panel.zip")
    matrix = corrected(raw, panel, measure, job.threads)
    built, separate = _rooted(join(names, matrix, measure.shortest_branch), settings)
    found: Counter[int] = Counter()
    for batch in range(settings["batches"]):
        found.update(store.load(job.work / f"support.{batch}.zip"))
    path = settings["reference_tree"]
    assessment = Assessment(
        built,
        measure,
        jackknife.support(built, found, settings["replicates"]),
        diagnose(built, matrix, raw, *panel.overlap_of_genomes()),
        agreement(built, read_reference(Path(path), names)) if path else None,
        separate,
    )

    clades = built.to_phylo(assessment.support)
    genomes, _ = read_genomes(job.work / "genomes.tsv", names)
    organisms = {genome.id: genome.organism for genome in genomes}
    files: dict[str, Iterable[str]] = {
        "tree.nwk": [formats.newick(clades)],
        "distances.nex": formats.nexus(names, raw, clades),
        "diagnostics.json": [_diagnostics_json(assessment)],
        **{f"itol/{n}": lines for n, lines in itol.files(organisms, settings["sheet"]).items()},
    }
    if measure.correction != "none":
        files["corrected_distances.tsv"] = formats.matrix_tsv(names, matrix)
    for name, lines in files.items():
        with writing(job.work / name) as handle:
            handle.writelines(lines)
    store.save(job.work / "tree.zip", assessment)
    log.info("Built the tree of %d genomes.", len(names))
    for caution in cautions(assessment):
        log.warning("%s %s", *caution)
