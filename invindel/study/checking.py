"""Everything that can be said of a study without finding its markers."""

import difflib
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.genomes.admission import obstacles, study_problems
from invindel.genomes.discovery import Source
from invindel.genomes.reading import read_source
from invindel.genomes.summary import Summary, Unusable
from invindel.genomes.topology import settle_topology
from invindel.study.given_orders import read_given_orders
from invindel.study.loading import Study, as_list, examine_study

# Below this many bytes, starting processes takes longer than reading.
_WORTH_PROCESSES = 5_000_000


@dataclass
class Findings:
    problems: list[str]
    warnings: list[str]
    facts: list[str] = field(default_factory=list)


def _summaries(source: Source) -> list[Summary | Unusable]:
    return [g if isinstance(g, Unusable) else Summary.of(g) for g in read_source(source)]


def _read(sources: Sequence[Source], cores: int | None) -> list[Summary | Unusable]:
    if (
        cores == 1
        or sum(path.stat().st_size for path in {s.path for s in sources}) < _WORTH_PROCESSES
    ):
        return [genome for source in sources for genome in _summaries(source)]
    with ProcessPoolExecutor(cores) as pool:
        return [genome for found in pool.map(_summaries, sources) for genome in found]


def _check_genomes(study: Study, cores: int | None, findings: Findings) -> list[str]:
    """Returns the ids."""
    settings, skip = study.settings, study.settings["unusable"] == "skip"
    present = [source for source in study.sources if source.path.exists()]
    pending = [
        Summary(source.id, "", source.accessions[0], (), (), False, "", (), ())
        for source in study.sources
        if source.accessions and not source.path.exists()
    ]
    found = _read(present, cores)
    read = [genome for genome in found if isinstance(genome, Summary)]
    barred = [] if pending else obstacles(read, settings["model"])
    unusable = [genome for genome in found if isinstance(genome, Unusable)] + barred
    ids = {genome.id for genome in barred}
    read = sorted((genome for genome in read if genome.id not in ids), key=lambda g: g.id)
    problems = study_problems(read + pending, unusable, skip)
    findings.problems += problems
    findings.warnings += [f"skipped {g.message}" for g in unusable if g.message not in problems]
    findings.warnings += [f"{g.id}: {warning}." for g in read for warning in g.warnings]
    findings.facts += dict.fromkeys(f"{g.source}: {g.decision}." for g in read if g.decision)
    findings.facts += [f"{g.id}: leaves out {'; '.join(g.left_out)}." for g in read if g.left_out]
    if read:
        circular, reason = settle_topology(read, settings["topology"])
        shape = "circular" if circular else "linear"
        findings.facts.append(f"{len(read)} genomes are usable. They are {shape}: {reason}.")
    if pending:
        findings.facts.append(f"{len(pending)} accessions are yet to be downloaded, and unchecked.")
    return [genome.id for genome in (*read, *pending, *(() if skip else unusable))]


def _check_tables(settings: Mapping[str, Any], ids: list[str], findings: Findings) -> None:
    """The files of later stages, read as those stages read them."""
    from invindel.orthologs.overrides import Overrides
    from invindel.orthologs.synonyms import OTHER, Synonyms
    from invindel.orthologs.tables import OrthologTable
    from invindel.phylogeny.reference import read_reference

    readers: dict[str, Any] = {
        "synonyms": lambda path: Synonyms(OTHER, path),
        "ortholog_table": OrthologTable,
        "overrides": Overrides,
        "reference_tree": lambda path: ids and read_reference(path, ids),
    }
    for key, read in readers.items():
        try:
            if settings[key] and Path(settings[key]).is_file():
                read(Path(settings[key]))
        except InputError as error:
            findings.problems.append(str(error))


def check_study(files: Sequence[Path], overrides: Mapping[str, Any], cores: int | None) -> Findings:
    study, problems = examine_study(files, overrides)
    settings, findings = study.settings, Findings(problems, [f"{note}." for note in study.notes])
    ids: list[str] = []
    if study.of_orders:
        try:
            given = read_given_orders(study.sources, settings["topology"], settings["model"])
            ids = [genome.id for genome in given]
            findings.facts.append(f"{len(ids)} gene orders are usable.")
            if len(ids) < 2:
                raise InputError(f"{study.sources[0].place}: a study needs two genomes or more.")
        except InputError as error:
            problems.append(str(error))
    else:
        ids = _check_genomes(study, cores, findings)
    for name in sorted(set(as_list(settings["outgroup"])).difference(ids)) if ids else ():
        close = difflib.get_close_matches(name, ids, 1, 0)
        problems.append(f"setting 'outgroup': no genome has the id '{name}'. Is it '{close[0]}'?")
    unknown = sorted(set(study.labels).difference(ids))
    findings.warnings += [f"{settings['samples']}: no genome has the id {n}." for n in unknown]
    if any(settings[key] for key in ("synonyms", "ortholog_table", "overrides", "reference_tree")):
        _check_tables(settings, ids, findings)
    return findings
