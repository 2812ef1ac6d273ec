"""A study cut into the jobs that the Snakefile runs. Nothing here depends on the cores."""

import hashlib
import json
import os
import re
import shlex
import sys
import sysconfig
from collections.abc import Mapping, Sequence
from functools import cache
from math import ceil
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.files import writing
from invindel.genomes.reading import genome_id
from invindel.locations import PACKAGE
from invindel.study.loading import Study, path_settings
from invindel.study.samples import Source

# Files this large get a job each; smaller ones share a few, since a job takes a second to start.
_LARGE_FILE = 3_000_000
_BUCKETS = 4
_MEGABYTES_PER_BATCH = 40
_WORK_PER_BATCH = 2e7
_MOST_BATCHES = 500


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def code_version() -> str:
    """Changes with the installed code, so that no result of other code is taken as current."""
    files = sorted(
        path for end in ("py", "tsv", "j2", "js", "css") for path in PACKAGE.rglob(f"*.{end}")
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]


def _stamp(path: Path) -> list[int]:
    """Snakemake alone would miss a file that is replaced by an older one."""
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]


def _plain_size(path: Path) -> int:
    return path.stat().st_size * (3 if path.suffix in (".gz", ".zip") else 1)


class Plan:
    def __init__(self, study: Study, conda: bool = False) -> None:
        self.settings, self.sources = study.settings, study.sources
        self.outdir = os.path.relpath(self.settings["outdir"])
        if self.outdir.startswith(os.pardir):
            self.outdir = os.path.abspath(self.outdir)
        if re.search("[{}]", self.outdir):
            raise InputError(
                f"{self.outdir}: Snakemake takes braces in the output folder for wildcards. "
                "Choose another folder, or use `invindel run`."
            )
        self._conda = conda
        self.extractions: dict[str, list[Source]] = {}
        sizes = [_plain_size(source.path) for source in self.sources]
        for source, size in zip(self.sources, sizes, strict=True):
            # By name and not by rank, so that a new file leaves the other batches as they are.
            key = _digest([str(source.path), source.name])
            batch = (
                key
                if size >= _LARGE_FILE
                else f"small{int(_digest(source.path.name), 16) % _BUCKETS}"
            )
            self.extractions.setdefault(batch, []).append(source)
        self.extractions = dict(sorted(self.extractions.items()))
        self.megabytes = sum(sizes) / 1e6
        self.largest_megabytes = max(sizes) / 1e6
        self.genome_batches = min(
            ceil(self.megabytes / _MEGABYTES_PER_BATCH) or 1, len(sizes), _MOST_BATCHES
        )
        self.search_batches = ceil(self.genome_batches**0.5)
        # An annotated gene takes about 2,000 bytes, and a pair costs time in step with its genes.
        work = len(sizes) * sum(sizes) / 2_000
        self.pair_batches = min(ceil(work / _WORK_PER_BATCH) or 1, _MOST_BATCHES)

    def result(self, name: str) -> str:
        return os.path.normpath(os.path.join(self.outdir, name))

    def work(self, name: str) -> str:
        return self.result(f"work/{name}")

    def log(self, name: str) -> str:
        return self.result(f"logs/{name}.log")

    def batches(self, pattern: str, batches: int | Sequence[str]) -> list[str]:
        keys = range(batches) if isinstance(batches, int) else batches
        return [self.work(pattern.format(batch=key)) for key in keys]

    def files(self, batch: str) -> list[str]:
        """The inputs that Snakemake can name; the stamps in the command track all of them."""
        paths = (str(source.path) for source in self.extractions[batch])
        return [path for path in paths if not re.search("[{}]", path)]

    def extraction(self, batch: str) -> list[dict[str, Any]]:
        return [
            {"path": str(source.path), "name": source.name, "stamp": _stamp(source.path)}
            for source in self.extractions[batch]
        ]

    def sheet_columns(self) -> dict[str, dict[str, str]]:
        """The sample sheet's further columns, by genome id."""
        return {s.name or genome_id(s.path): s.columns for s in self.sources if s.columns}

    def _python(self) -> list[str]:
        # -P keeps the user's folder off the import path, so a checkout has to be named.
        installed = {Path(sysconfig.get_path(name)).resolve() for name in ("purelib", "platlib")}
        named = self._conda or PACKAGE.parent not in installed
        prefix = ["env", f"PYTHONPATH={PACKAGE.parent}"] if named else []
        return [*prefix, "python" if self._conda else sys.executable, "-P", "-m", "invindel"]

    def command(self, stage: str, *keys: str, **extra: object) -> str:
        """The command of a stage that depends on the given settings.

        They travel in a file named by its content. Any number of paths fits, no text of the
        user's meets the shell, and Snakemake sees a changed setting as a changed parameter.
        """
        settings: Mapping[str, object] = {
            **{key: self.settings[key] for key in keys},
            **extra,
            "stamps": [
                _stamp(Path(self.settings[k]))
                for k in keys
                if k in path_settings() and self.settings[k]
            ],
            "code": code_version(),
        }
        path = Path(".snakemake", "invindel", f"{stage}.{_digest(settings)}.json")
        if not path.exists():
            with writing(path) as handle:
                json.dump(settings, handle, sort_keys=True)
        return shlex.join([*self._python(), "stage", stage, "--settings", str(path)])
