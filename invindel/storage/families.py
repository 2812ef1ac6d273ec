"""orthologs.json, and the zip files of placed markers."""

import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.markers.marker import Placed
from invindel.orthologs.families import Orthologs
from invindel.similarity import mmseqs
from invindel.storage.records import OnDemand, archive, encode, expecting, load, open_archive


@dataclass(frozen=True)
class StoredOrthologs:
    """``programs`` has the version of each outside program that took part."""

    orthologs: Orthologs
    programs: dict[str, str]


def outside_programs(settings: Mapping[str, Any]) -> dict[str, str]:
    """The version of each that the settings ask for. One that is missing is an InputError."""
    if settings["protein_search"] != mmseqs.MMSEQS2:
        return {}
    said = subprocess.run([mmseqs.executable(), "version"], capture_output=True, text=True)
    return {mmseqs.MMSEQS2: said.stdout.strip()}


def read_orthologs(path: Path, ids: Sequence[str]) -> StoredOrthologs:
    stored = load(StoredOrthologs, path, "", "orthologs")
    if sorted(stored.orthologs.members) != sorted(ids):
        raise InputError(f"{path}: is from other genomes. Run `invindel orthologs` again.")
    return stored


def write_placed(path: Path, placed: Iterable[tuple[int, Placed]]) -> None:
    """Each genome comes with its number in the index."""
    with archive(path) as put:
        for number, genome in placed:
            put(f"{number}.json", encode(genome))


def stored_placed(paths: Sequence[Path], ids: Sequence[str]) -> Sequence[Placed]:
    homes: dict[str, Path] = {}
    for path in paths:
        with expecting(path, "a zip file"):
            homes |= dict.fromkeys(open_archive(path).namelist(), path)

    def read(number: int) -> Placed:
        member = f"{number}.json"
        placed = load(Placed, homes[member], member, "markers") if member in homes else None
        if placed is None or placed.id != ids[number]:
            raise InputError(f"{paths[0]} and the other parts lack {ids[number]}. Give them all.")
        return placed

    return OnDemand(len(ids), read)
