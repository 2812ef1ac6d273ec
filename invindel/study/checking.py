"""Everything that can be said of a study without finding its markers."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.genomes.admission import obstacles, study_problems
from invindel.genomes.discovery import Source
from invindel.genomes.download import master_problem
from invindel.genomes.gene_calling import call_genes
from invindel.genomes.model import PYRODIGAL, Genome
from invindel.genomes.reading import read_source
from invindel.genomes.summary import Summary, Unusable
from invindel.genomes.topology import settle_topology
from invindel.genomes.unannotated import supply_genes
from invindel.storage.records import OnDemand
from invindel.study.given_orders import read_given_orders
from invindel.study.loading import Study, examine_study
from invindel.study.members import outgroup_tips, require_history_tips
from invindel.study.reading import read_each

_TABLES = ("synonyms", "ortholog_table", "overrides")
_Found = list[Summary | Unusable]


@dataclass
class Findings:
    problems: list[str]
    warnings: list[str]
    facts: list[str] = field(default_factory=list)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """An InputError in the block becomes a problem."""
        try:
            yield
        except InputError as error:
            self.problems += [str(error)] * (str(error) not in self.problems)


def _summaries(source: Source) -> list[Summary | Unusable]:
    return [g if isinstance(g, Unusable) else Summary.of(g) for g in read_source(source)]


def _read(sources: Sequence[Source], settings: Mapping[str, Any], cores: int | None) -> _Found:
    """The unannotated genomes get their genes as in a run, for which files are read again."""
    files = list(read_each(_summaries, sources, cores))
    found: _Found = [genome for genomes in files for genome in genomes]
    places = [(file, at) for file, genomes in enumerate(files) for at in range(len(genomes))]
    usable = {n: genome for n, genome in enumerate(found) if isinstance(genome, Summary)}
    numbers, again = list(usable), lru_cache(1)(lambda file: read_source(sources[file]))
    genomes = OnDemand(len(numbers), lambda n: again(places[numbers[n]][0])[places[numbers[n]][1]])
    for number, genome in supply_genes(genomes, [*usable.values()], settings, cores or 1):
        found[numbers[number]] = genome if isinstance(genome, Unusable) else Summary.of(genome)
    return found


def _check_genes(study: Study, usable: list[Summary], complete: bool, findings: Findings) -> None:
    """What finding the orthologs would refuse. The files are read again, as far as is needed.

    ``complete`` says that ``usable`` are all of the study's genomes.
    """
    from invindel.orthologs.genes import find_genes
    from invindel.orthologs.method import choose_method
    from invindel.orthologs.overrides import Overrides
    from invindel.orthologs.tables import OrthologTable

    settings, ids = study.settings, {genome.id: genome.genes_from for genome in usable}
    method = choose_method(usable, settings)
    namer, without_genes = method.namer(), []
    table = OrthologTable(Path(settings["ortholog_table"])) if settings["ortholog_table"] else None
    overrides = Overrides(Path(settings["overrides"])) if settings["overrides"] else None
    found = (g for source in study.sources if source.path.exists() for g in read_source(source))
    for genome in (g for g in found if isinstance(g, Genome) and g.id in ids):
        if ids[genome.id].startswith(PYRODIGAL):
            genome = call_genes(genome)
        genes = find_genes(genome, namer, method.kinds)
        used = [gene for gene in genes if not gene.excluded]
        if table:
            table.families(genome, [gene.feature for gene in used if gene.kind == "CDS"])
        given = overrides.of(genome, genes) if overrides else {}
        if not used and not any(override.family for override in given.values()):
            without_genes.append(genome)
        elif settings["dna_check"] and not (table or overrides):
            # The DNA check may find this genome's genes in those that annotate none.
            return
    if overrides and complete:
        overrides.require_all_used()
    reason = f"annotates no {' or '.join(method.kinds)}. Check the setting 'kinds'."
    if len(without_genes) == len(usable) and complete:
        raise InputError(f"Every genome {reason}")
    if not settings["dna_check"]:
        empty = [Unusable(genome.id, genome.source, reason) for genome in without_genes]
        others = [genome for genome in usable if genome.id not in {e.id for e in empty}]
        findings.problems += study_problems(others, empty, settings["unusable"] == "skip") * bool(
            empty
        )


def _check_genomes(study: Study, cores: int | None, findings: Findings) -> list[str]:
    """Returns the ids."""
    settings, skip = study.settings, study.settings["unusable"] == "skip"
    present = [source for source in study.sources if source.path.exists()]
    absent = [source for source in study.sources if source.accessions and not source.path.exists()]
    masters = [
        Unusable(source.id, accession, problem)
        for source in absent
        for accession in source.accessions
        if (problem := master_problem(accession))
    ]
    pending = [
        Summary(source.id, "", source.accessions[0], (), (), False, "", (), ())
        for source in absent
        if not any(map(master_problem, source.accessions))
    ]
    found = [*_read(present, settings, cores), *masters]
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
    findings.facts += [
        f"{g.id}: genes from {g.genes_from}." for g in read if g.genes_from.startswith(PYRODIGAL)
    ]
    if read:
        circular, reason = settle_topology(read, settings["topology"])
        shape = "circular" if circular else "linear"
        findings.facts.append(f"{len(read)} genomes are usable. They are {shape}: {reason}.")
    if pending:
        findings.facts.append(f"{len(pending)} accessions are yet to be downloaded, and unchecked.")
    if _check_tools(settings, findings) and read:
        with findings.noting():
            _check_genes(study, read, not pending and (skip or not unusable), findings)
    return [genome.id for genome in (*read, *pending, *(() if skip else unusable))]


def _check_tools(settings: Mapping[str, Any], findings: Findings) -> bool:
    """The tables and programs of later steps, each by itself. Returns whether all are usable."""
    before = len(findings.problems)
    if settings["protein_search"] != "built-in":
        from invindel.similarity.mmseqs import executable

        with findings.noting():
            executable()
    if any(settings[key] for key in _TABLES):
        from invindel.orthologs.overrides import Overrides
        from invindel.orthologs.synonyms import OTHER, Synonyms
        from invindel.orthologs.tables import OrthologTable

        readers: tuple[Any, ...] = (lambda path: Synonyms(OTHER, path), OrthologTable, Overrides)
        for key, read in zip(_TABLES, readers, strict=True):
            if settings[key] and not Path(settings[key]).is_file():
                return False
            with findings.noting():
                _ = settings[key] and read(Path(settings[key]))
    return len(findings.problems) == before


def check_study(files: Sequence[Path], overrides: Mapping[str, Any], cores: int | None) -> Findings:
    study, problems = examine_study(files, overrides)
    settings, findings = study.settings, Findings(problems, [f"{note}." for note in study.notes])
    ids: list[str] = []
    if study.of_orders:
        with findings.noting():
            given = read_given_orders(study.sources, settings["topology"], settings["model"])
            ids = [genome.id for genome in given]
            findings.facts.append(f"{len(ids)} gene orders are usable.")
            if len(ids) < 2:
                raise InputError(f"{study.sources[0].place}: a study needs two genomes or more.")
    else:
        ids = _check_genomes(study, cores, findings)
    if ids:
        with findings.noting():
            outgroup_tips(settings["outgroup"], ids)
        if settings["reference_tree"] and Path(settings["reference_tree"]).is_file():
            with findings.noting():
                require_history_tips({**settings, "outgroup": None}, ids)
    unknown = sorted(set(study.labels).difference(ids))
    findings.warnings += [f"{settings['samples']}: no genome has the id {n}." for n in unknown]
    return findings
