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

from invindel.archives import members, read_text, writing
from invindel.engine.terms import MODELS
from invindel.errors import InputError
from invindel.genomes.admission import WHOLE_GENOME_MODEL
from invindel.genomes.discovery import Source, adjacent_fasta
from invindel.genomes.formats import GFF
from invindel.limits import GENOME_FILE
from invindel.locations import PACKAGE
from invindel.stages.ownership import RECORDS, token_file
from invindel.study.loading import Study, path_settings

# Files this large get a job each; smaller ones share a few, since a job takes a second to start.
_LARGE_FILE = 3_000_000
_BUCKETS = 4
_MEGABYTES_PER_BATCH = 40
_WORK_PER_BATCH = 2e8
_PAIRS_PER_BATCH = 2e6
# What the stages after the orders hold in memory, for a study that starts from them.
_MARKERS_PER_MEGABYTE = 2_000
# The size of a download is not known in advance. This is a large plastome's.
_DOWNLOAD_SIZE = 500_000
_DOWNLOADED = "ncbi"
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


def _stamps(source: Source) -> list[int]:
    """A download has none, since it does not exist at first and never changes."""
    if source.accessions:
        return []
    is_gff = source.format_by_name == GFF and not source.member
    fasta = adjacent_fasta(source) if is_gff else None
    return _stamp(source.path) + (_stamp(fasta.path) if fasta else [])


def _plain_size(source: Source) -> int:
    if source.accessions:
        return _DOWNLOAD_SIZE
    if source.member:
        size = 4 * members(source.path)[source.member]
    else:
        size = source.path.stat().st_size
    size *= 3 if source.file.suffix == ".gz" else 1
    # Without proteins, and perhaps without sequence, GFF3 says as much in fewer bytes.
    return size * (4 if source.format_by_name == GFF else 1)


class Plan:
    def __init__(self, study: Study, conda: bool = False, main: bool = True) -> None:
        self.settings, self.sources = study.settings, study.sources
        self.outdir = os.path.relpath(self.settings["outdir"])
        if self.outdir.startswith(os.pardir):
            self.outdir = os.path.abspath(self.outdir)
        if re.search("[{}]", self.outdir):
            raise InputError(
                f"{self.outdir}: Snakemake takes braces in the output folder for wildcards. "
                "Choose another folder, or use `invindel run`."
            )
        self._conda, self._labels = conda, study.labels
        # A cluster job reads the Snakefile again, and must come to the same commands.
        self.token_file = token_file(Path(self.work("")), renew=main)
        self._token = self.token_file.read_text(encoding="utf-8")
        self.of_orders, self.notes = study.of_orders, list(study.notes)
        self.downloads = {str(s.path): s.accessions for s in self.sources if s.accessions}
        self.extractions: dict[str, list[Source]] = {}
        sizes = [_plain_size(source) for source in self.sources]
        for source, size in zip(self.sources, sizes, strict=True):
            # By name and not by rank, so that a new file leaves the other batches as they are.
            batch = f"small{int(_digest(source.label), 16) % _BUCKETS}"
            if source.accessions:
                batch = batch.replace("small", _DOWNLOADED)
            elif size >= _LARGE_FILE:
                batch = _digest([source.place, source.name])
            self.extractions.setdefault(batch, []).append(source)
        self.extractions = dict(sorted(self.extractions.items()))
        self.megabytes = sum(sizes) / 1e6
        self.largest_megabytes = max(sizes) / 1e6
        # An annotated gene takes about 2,000 bytes, and a marker of a gene order about 5.
        markers = sum(sizes) / (5 if self.of_orders else 2_000)
        self.genome_count = len(sizes)
        if self.of_orders:
            self.genome_count = sum(
                read_text(s.path, limit=GENOME_FILE).count(">") for s in self.sources
            )
            self.megabytes = markers / _MARKERS_PER_MEGABYTE
        self.genome_batches = min(
            ceil(self.megabytes / _MEGABYTES_PER_BATCH) or 1, len(sizes), _MOST_BATCHES
        )
        # A pair costs time in step with its markers.
        self.pair_count = self.genome_count * (self.genome_count + 1) // 2
        shares = (self.genome_count * markers / _WORK_PER_BATCH, self.pair_count / _PAIRS_PER_BATCH)
        self.pair_batches = min(ceil(max(shares)) or 1, _MOST_BATCHES)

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
        if batch.startswith(_DOWNLOADED):
            return [self.work("downloads.zip")]
        paths = dict.fromkeys(str(source.path) for source in self.extractions[batch])
        return [path for path in paths if not re.search("[{}]", path)]

    def extraction(self, batch: str | None = None) -> list[dict[str, Any]]:
        """What a stage needs to read the sources of a batch, or all."""
        return [
            {
                "path": str(source.path),
                "name": source.name,
                "member": source.member,
                "records": source.records,
                "replicons": source.replicons,
                "stamp": _stamps(source),
            }
            for source in (self.extractions[batch] if batch else self.sources)
        ]

    def deciding_model(self) -> str:
        """The model as far as it bears on which chromosomes are compared, so that most changes
        of model leave the orders current."""
        model = str(self.settings["model"])
        return model if self.wants_replicons() or model == WHOLE_GENOME_MODEL else MODELS[0]

    def wants_replicons(self) -> bool:
        return self.of_orders or any(source.replicons != ("auto",) for source in self.sources)

    def sheet_columns(self) -> dict[str, dict[str, str]]:
        """The sample sheet's further columns, by genome id."""
        described = {source.id: source.columns for source in self.sources}
        return {k: v for k, v in {**described, **self._labels}.items() if v}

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
            "owner": self._token,
        }
        path = RECORDS / f"{stage}.{_digest(settings)}.json"
        if not path.exists():
            with writing(path) as handle:
                json.dump(settings, handle, sort_keys=True)
        return shlex.join([*self._python(), "stage", stage, "--settings", str(path)])
