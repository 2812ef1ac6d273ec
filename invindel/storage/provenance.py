"""provenance.json. It holds no time, host or folder, so that equal studies give equal bytes."""

import json
import os
import platform
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from invindel import __version__
from invindel.errors import InputError
from invindel.files import checksum, writing
from invindel.storage.records import expecting

FORMAT_VERSION = 1
_LIBRARIES = ("biopython", "numba", "numpy", "pandas", "scipy", "matplotlib")
Record = dict[str, Any]


def read_record(path: Path, *keys: str) -> Record:
    with expecting(path, f"a JSON record with the keys {', '.join(keys)}"):
        record = dict(json.loads(path.read_bytes()))
        if not record.keys() >= set(keys):
            raise ValueError
    return record


def write_record(path: Path, record: Record) -> None:
    with writing(path) as handle:
        handle.write(json.dumps(record, indent=2, ensure_ascii=False) + "\n")


def describe_run(decisions: Record, settings: Record, files: Sequence[str], repeats: str) -> Record:
    """``files`` are the settings that name a file. ``decisions`` are from `invindel markers`."""
    from importlib.metadata import version

    named = {key: Path(settings[key]) for key in files if settings.get(key)}
    described = {key: {"file": path.name, "sha256": checksum(path)} for key, path in named.items()}
    return {
        "format_version": FORMAT_VERSION,
        "versions": {
            "invindel": __version__,
            "python": platform.python_version(),
            **{name: version(name) for name in _LIBRARIES},
            **decisions["programs"],
        },
        "settings": settings | described,
        "repeats": repeats,
        **{key: decisions[key] for key in ("orthologs", "topology", "inputs")},
    }


def checksums(outdir: Path, results: Sequence[Path]) -> dict[str, str]:
    return dict(sorted((Path(os.path.relpath(p, outdir)).as_posix(), checksum(p)) for p in results))


def changed(outdir: Path, recorded: Mapping[str, str]) -> list[str]:
    """The recorded results that are missing, or have other bytes."""
    return [
        name
        for name, digest in recorded.items()
        if not (outdir / name).is_file() or checksum(outdir / name) != digest
    ]


def remove_outdated(outdir: Path, earlier: Path, current: Mapping[str, str]) -> None:
    """Some results depend on the settings, and those of an earlier run would pass for this one's.
    A file that the user has edited stays."""
    with suppress(InputError):
        recorded = read_record(earlier, "results")["results"]
        old = {name: digest for name, digest in recorded.items() if name not in current}
        for name in old.keys() - changed(outdir, old):
            if (outdir / name).resolve().is_relative_to(outdir.resolve()):
                (outdir / name).unlink()
