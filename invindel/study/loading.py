"""A study from its YAML files and command-line settings.

A relative path starts from the file in which it is written; on the command line, from the
current folder.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from invindel import limits
from invindel.errors import InputError
from invindel.genomes.discovery import Source, distinct, find_sources, holds_gene_orders
from invindel.study.accessions import accession_source
from invindel.study.samples import Sheet, read_samples
from invindel.study.settings import Settings, complete, from_python, path_settings, sift
from invindel.study.study_file import read_study_file

SOURCE_SETTINGS = ("genomes", "samples", "accessions")
STUDY_FILE = "study.yaml"
STUDY_SUFFIXES = (".yaml", ".yml", ".json")
FOLDER_SETTINGS = ("outdir", "download_dir")


@dataclass(frozen=True)
class Study:
    settings: Settings
    sources: tuple[Source, ...]
    # Whether the sources hold gene orders, and not annotated genomes.
    of_orders: bool = False
    # The sample sheet's further columns, for rows that give only an id.
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    # Paths of ``genomes`` that another rule of a workflow makes. Each stands as one source.
    awaited: tuple[str, ...] = ()

    @property
    def sheet_columns(self) -> dict[str, dict[str, str]]:
        return sheet_columns(self.sources, self.labels)


def sheet_columns(
    sources: Sequence[Source], labels: Mapping[str, dict[str, str]]
) -> dict[str, dict[str, str]]:
    """The sample sheet's further columns, by genome id."""
    described = {source.id: source.columns for source in sources}
    return {name: columns for name, columns in {**described, **labels}.items() if columns}


def _anchored(given: Mapping[str, Any], folder: Path) -> Settings:
    def absolute(value: Any) -> Any:
        if isinstance(value, list):
            return [absolute(item) for item in value]
        return os.path.abspath(folder / os.path.expanduser(value)) if value else value

    paths = path_settings()
    return {key: absolute(value) if key in paths else value for key, value in given.items()}


def _merge(
    files: Sequence[Path],
    overrides: Mapping[str, Any],
    origin: str,
    problems: list[str],
    notes: list[str],
) -> Settings:
    """Later files override earlier ones, and ``overrides`` override all."""
    layers = [(read_study_file(path, notes), str(path), path.parent) for path in files]
    merged: Settings = {}
    for given, name, folder in [*layers, (from_python(overrides), origin, Path.cwd())]:
        layer, faults = sift(given, name)
        problems += faults
        if any(layer.get(key) for key in SOURCE_SETTINGS):
            merged = {key: value for key, value in merged.items() if key not in SOURCE_SETTINGS}
        for key in given.keys() & merged.keys():
            if given[key] is None:
                del merged[key]
        for key, value in _anchored(layer, folder).items():
            nested = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
            merged[key] = {**merged[key], **value} if nested else value
    return merged


def as_list(value: str | Sequence[str] | None) -> list[str]:
    return [value] if isinstance(value, str) and value else list(value or ())


def _conflicts(settings: Settings) -> list[str]:
    problems = [
        f"{settings[key]}: no such file (setting '{key}')."
        for key in path_settings()
        if key not in ("genomes", *FOLDER_SETTINGS)
        if settings[key] and not os.path.isfile(settings[key])
    ]
    problems += [
        f"{settings[key]}: is a file, but '{key}' needs a folder. Choose another."
        for key in FOLDER_SETTINGS
        if settings[key] and os.path.isfile(settings[key])
    ]
    if settings["orthologs"] == "table" and not settings["ortholog_table"]:
        problems.append("'orthologs: table' needs the setting 'ortholog_table'.")
    if settings["history"] == "reference" and not settings["reference_tree"]:
        problems.append("'history: reference' needs the setting 'reference_tree'.")
    return problems


def _is_made_by_a_rule(path: str) -> bool:
    return not os.path.lexists(path) or os.path.exists(os.path.join(path, ".snakemake_timestamp"))


def _gather(settings: Settings, awaited: Sequence[str]) -> Sheet:
    """The sources of all three settings."""
    downloads = Path(os.path.abspath(settings["download_dir"] or f"{settings['outdir']}/downloads"))
    has_sheet = settings["samples"] and os.path.isfile(settings["samples"])
    sheet = read_samples(Path(settings["samples"]), downloads) if has_sheet else Sheet()
    in_sheet, listed = {source.place for source in sheet.sources}, []
    for key in ("genomes", "accessions"):
        for item in as_list(settings[key]):
            try:
                if item in awaited:
                    listed.append(Source(Path(item)))
                elif key == "genomes":
                    listed += find_sources(Path(item), sheet.notes)
                else:
                    listed.append(accession_source(item, downloads))
            except InputError as error:
                sheet.problems.append("setting 'accessions': " * (key != "genomes") + str(error))
    # A file that is also in the sheet is the same genome, with the sheet's id.
    sheet.sources += distinct(source for source in listed if source.place not in in_sheet)
    return sheet


def examine_study(
    files: Sequence[Path],
    overrides: Mapping[str, Any],
    origin: str = "the command line",
    may_wait: bool = False,
) -> tuple[Study, list[str]]:
    """As much of a study as is valid, and every problem that shows without reading a genome.

    ``origin`` names the overrides. With ``may_wait``, genome files need not exist yet.
    """
    problems: list[str] = []
    notes: list[str] = []
    settings = complete(_merge(files, overrides, origin, problems, notes), "the study")
    awaited = tuple(p for p in as_list(settings["genomes"]) if may_wait and _is_made_by_a_rule(p))
    sheet = _gather(settings, awaited)
    problems += _conflicts(settings) + sheet.problems
    origin = str(files[-1]) if files else origin
    if not sheet.sources and not problems:
        problems.append(
            f"{settings['samples']}: lists no genomes. Give each a row, with the column 'path' or "
            "'accession'."
            if settings["samples"]
            else f"{origin}: names no genomes. Set 'genomes', 'samples' or 'accessions'."
        )
    if len(sheet.sources) > limits.GENOMES:
        raise InputError(f"{origin}: has over {limits.GENOMES:,} genomes, the limit. Split it.")
    sources = [
        replace(
            source,
            records=source.records or settings["records"],
            replicons=source.replicons or tuple(as_list(settings["replicons"])),
        )
        for source in sheet.sources
    ]
    sources.sort(key=lambda source: (source.name, source.label, source.place))
    of_orders = bool(sources) and all(map(holds_gene_orders, sources))
    notes += sheet.notes
    return Study(settings, tuple(sources), of_orders, sheet.labels, tuple(notes), awaited), problems


def load_study(
    files: Sequence[Path],
    overrides: Mapping[str, Any],
    origin: str = "the command line",
    may_wait: bool = False,
) -> Study:
    study, problems = examine_study(files, overrides, origin, may_wait)
    if problems:
        raise InputError("\n".join(problems))
    return study
