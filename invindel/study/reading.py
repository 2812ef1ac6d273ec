"""Going through a study's files: downloading them, and reading them on several cores."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from hashlib import sha256
from typing import TypeVar

from invindel.errors import InputError
from invindel.genomes.formats import recognise
from invindel.genomes.sources import NEED_FASTA, Source, adjacent_fasta
from invindel.genomes.summary import Unusable
from invindel.terminal import with_progress

_Result = TypeVar("_Result")
# Below this many bytes, starting processes takes longer than reading.
_WORTH_PROCESSES = 5_000_000
_GENE = re.compile(r"(?m)^(FT)? +(CDS|gene) |\t(CDS|gene)\b")


def companions(source: Source) -> list[Source]:
    """The other files that are read with a source."""
    form = source.format_by_name or recognise(source.head())
    fasta = adjacent_fasta(source) if form in NEED_FASTA else None
    return [fasta] if fasta else []


def may_lack_annotation(source: Source) -> bool:
    """As far as the start of its file tells."""
    return bool(source.accessions) or not _GENE.search(source.head())


def read_each(
    read: Callable[[Source], _Result], sources: Sequence[Source], cores: int | None
) -> Iterator[_Result]:
    paths = {source.path for source in sources if source.path.exists()}
    if cores == 1 or len(sources) < 2 or sum(p.stat().st_size for p in paths) < _WORTH_PROCESSES:
        yield from map(read, sources)
        return
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(cores) as pool:
        yield from pool.map(read, sources)


def download_missing(sources: Sequence[Source], skip: bool) -> list[Unusable]:
    """Fetch the accessions that are not on disk yet. Returns those that NCBI does not have."""
    missing = [source for source in sources if source.accessions and not source.path.exists()]
    if not missing:
        return []
    from invindel.genomes.download import Client, UnavailableError

    client, unavailable = Client(), []
    for source in with_progress(missing, len(missing), "Downloading"):
        try:
            if not source.path.exists():
                client.download(source.accessions, source.path)
        except UnavailableError as error:
            unavailable.append(Unusable(source.id, "+".join(source.accessions), str(error)))
    if unavailable and not skip:
        raise InputError("\n".join(genome.message for genome in unavailable))
    return unavailable


def part_number(source: Source, parts: int) -> int:
    """From 1. It goes by name and not by rank, so a new file leaves the other parts as they are."""
    return int.from_bytes(sha256(os.fsencode(source.id)).digest()[:4]) % parts + 1
