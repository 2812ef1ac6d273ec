"""A study from its YAML files and command-line settings.

A relative path starts from the file in which it is written; on the command line, from the
current folder.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from invindel.errors import InputError
from invindel.files import read_text
from invindel.genomes.reading import genome_files
from invindel.study.samples import Source, read_samples
from invindel.study.settings import Settings, complete, schema

SOURCE_SETTINGS = ("genomes", "samples")


@dataclass(frozen=True)
class Study:
    settings: Settings
    sources: tuple[Source, ...]


def path_settings() -> list[str]:
    return [key for key, rule in schema()["properties"].items() if rule.get("format") == "path"]


def _anchored(given: Mapping[str, Any], folder: Path) -> Settings:
    def absolute(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [absolute(item) for item in value]
        if (
            isinstance(value, str | int | os.PathLike)
            and not isinstance(value, bool)
            and value != ""
        ):
            return os.path.abspath(folder / os.path.expanduser(str(value)))
        return value

    paths = path_settings()
    return {key: absolute(value) if key in paths else value for key, value in given.items()}


def read_study_file(path: Path) -> Settings:
    try:
        given = yaml.safe_load(read_text(path)) or {}
    except yaml.YAMLError as error:
        raise InputError(f"{path}: is not valid YAML. {' '.join(str(error).split())}") from None
    if not isinstance(given, dict):
        raise InputError(f"{path}: must hold lines of the form 'setting: value'.")
    given = _anchored(given, path.parent)
    complete(given, str(path))
    return given


def merge_settings(files: Sequence[Path], overrides: Mapping[str, Any]) -> Settings:
    """Later files override earlier ones, and ``overrides`` override all."""
    merged: Settings = {}
    for layer in [*map(read_study_file, files), _anchored(overrides, Path.cwd())]:
        if any(layer.get(key) for key in SOURCE_SETTINGS):
            merged = {key: value for key, value in merged.items() if key not in SOURCE_SETTINGS}
        for key, value in layer.items():
            nested = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
            merged[key] = {**merged[key], **value} if nested else value
    return merged


def load_study(files: Sequence[Path], overrides: Mapping[str, Any]) -> Study:
    settings = complete(merge_settings(files, overrides), "the command line")
    listed = settings["genomes"] or []
    paths = [Path(path) for path in ([listed] if isinstance(listed, str) else listed)]
    sources = [Source(path) for path in dict.fromkeys(genome_files(paths))]
    if settings["samples"]:
        sources += read_samples(Path(settings["samples"]))
    if not sources:
        origin = files[-1] if files else "the command line"
        raise InputError(f"{origin}: names no genomes. Set 'genomes' or 'samples'.")
    if settings["synonyms"] and not Path(settings["synonyms"]).is_file():
        raise InputError(f"{settings['synonyms']}: no such file (setting 'synonyms').")
    sources.sort(key=lambda source: (source.name, source.path.name, source.path))
    return Study(settings, tuple(sources))
