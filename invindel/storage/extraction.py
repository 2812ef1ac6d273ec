"""A study's files, read into genes.zip. What an earlier one holds of them is not read again."""

import hashlib
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.files import checksum
from invindel.genomes.discovery import Source
from invindel.genomes.model import RELATIVES, Genome
from invindel.genomes.summary import Summary, Unusable
from invindel.locations import code_version
from invindel.storage.genes import Entry, Index, StoredOrder, read_index, stored_genomes
from invindel.storage.records import Members, OnDemand, encode, load, open_archive
from invindel.study.given_orders import GivenOrder
from invindel.study.members import given_summary
from invindel.study.reading import companions, read_each
from invindel.terminal import log, with_progress

Put = Callable[[str, bytes], None]
_Read = list[tuple[Summary, int, bytes] | Unusable]
# Marks the members of a file with an unusable genome, which is read and reported each time.
_FAULTY = "faulty-"


def _origin(source: Source) -> dict[str, str]:
    origin = {"file": source.label, "sha256": ""}
    # A file that cannot be read is reported when it is parsed.
    with suppress(InputError):
        origin["sha256"] = checksum(source.path, source.member)
        for other in companions(source):
            origin |= {"fasta": other.file.name, "fasta_sha256": checksum(other.path, other.member)}
    return origin


def _key(source: Source, origin: dict[str, str]) -> str:
    facts = source.id, source.name, source.records, source.replicons, origin, code_version()
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:24]


def _encoded(source: Source) -> _Read:
    from invindel.genomes.reading import read_source

    return [
        found
        if isinstance(found, Unusable)
        else (Summary.of(found), sum(len(r.features) for r in found.replicons), encode(found))
        for found in read_source(source)
    ]


def _earlier(cache: Path | None) -> dict[str, list[Entry]]:
    """Without the files of which the index does not list every genome as it was read."""
    entries = defaultdict(list)
    with suppress(InputError):
        for entry in read_index(cache).genomes if cache else ():
            entries[entry.member.partition(".")[0]].append(entry)
        names = open_archive(cache).namelist() if cache else []
        stored = Counter(name.partition(".")[0] for name in names)
        return {key: own for key, own in entries.items() if len(own) == stored.get(key)}
    return {}


def extract(sources: Sequence[Source], put: Put, cache: Path | None, cores: int) -> Index:
    """Stores the genomes through ``put``. Unusable ones are listed, to be reported at once."""
    origins = [_origin(source) for source in sources]
    keys, earlier = [*map(_key, sources, origins)], _earlier(cache)
    new = [source for source, key in zip(sources, keys, strict=True) if key not in earlier]
    parsed: Iterator[_Read] = read_each(_encoded, new, cores)
    index, stored = Index([]), set[str]()
    steps = zip(sources, origins, keys, strict=True)
    for source, origin, key in with_progress(steps, len(sources), "Reading genomes"):
        log.debug("%s %s", "reused" if key in earlier else "read", source.place)
        if cache and key in earlier:
            members = [(entry, open_archive(cache).read(entry.member)) for entry in earlier[key]]
        else:
            found = next(parsed)
            faults = [genome for genome in found if isinstance(genome, Unusable)]
            index.unusable.extend(faults)
            members = [
                (Entry(*genome[:2], origin, f"{_FAULTY * bool(faults)}{key}.{n}.json"), genome[2])
                for n, genome in enumerate(found)
                if not isinstance(genome, Unusable)
            ]
        for entry, data in members:
            index.genomes.append(entry)
            # Two copies of one file have one member, and are refused later for their one id.
            if entry.member not in stored:
                stored.add(entry.member)
                put(entry.member, data)
    return index


def with_called_genes(
    index: Index,
    members: Members,
    path: Path,
    cache: Path | None,
    settings: Mapping[str, Any],
    cores: int,
) -> Index:
    """The index for ``path``, once the unannotated genomes that have no relative are settled."""
    if all(summary.genes_from != RELATIVES for summary in index.summaries):
        return index
    from invindel.genomes.gene_calling import call_genes
    from invindel.genomes.unannotated import supply_genes

    entries, in_parts = dict(enumerate(index.genomes)), stored_genomes(path, index)
    names = {(e.summary.id, e.summary.source): f"called-{e.member}" for e in index.genomes}

    def read(number: int) -> Genome:
        entry = index.genomes[number]
        return in_parts[number] if entry.archive else members.load(Genome, entry.member)

    def call(genome: Genome) -> Genome:
        with suppress(InputError):
            if cache:
                return load(Genome, cache, names[genome.id, genome.source], "extract")
        return call_genes(genome)

    genomes, unusable = OnDemand(len(entries), read), list(index.unusable)
    for number, found in supply_genes(genomes, index.summaries, settings, cores, call):
        entry = entries.pop(number)
        if isinstance(found, Unusable):
            unusable.append(found)
            continue
        log.debug("%s: genes from %s.", found.id, found.genes_from)
        name, count = names[found.id, found.source], sum(len(r.features) for r in found.replicons)
        members(name, encode(found))
        entries[number] = Entry(Summary.of(found), count, entry.origin, name)
    return replace(index, genomes=[entries[n] for n in sorted(entries)], unusable=unusable)


def extract_orders(given: Sequence[GivenOrder], put: Put) -> Index:
    sources = {genome.source.place: genome.source for genome in given}
    origins = {place: _origin(source) for place, source in sources.items()}
    index = Index([], given_orders=True)
    for number, genome in enumerate(given):
        markers = sum(len(chromosome.markers) for chromosome in genome.order)
        origin, member = origins[genome.source.place], f"{number}.json"
        index.genomes.append(Entry(given_summary(genome), markers, origin, member))
        put(member, encode(StoredOrder(genome.order)))
    return index


def keep(path: Path, cache: Path) -> None:
    """Snakemake deletes an output before its job runs again. A second name keeps the content."""
    with suppress(OSError):
        cache.parent.mkdir(parents=True, exist_ok=True)
        cache.unlink(missing_ok=True)
        os.link(path, cache)
