"""Stages that download and read the genome files."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.files import checksum
from invindel.genomes.admission import obstacles, study_problems
from invindel.genomes.discovery import Source
from invindel.genomes.reading import read_source
from invindel.genomes.summary import Summary, Unusable
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import Member

_NOTES_SHOWN = 10


def download(job: Job) -> None:
    """Fetch each accession that the download folder lacks. One job, so that NCBI's limit holds."""
    from invindel.genomes.download import Client, UnavailableError

    client, unavailable = Client(), {}
    missing = {k: v for k, v in job.settings["downloads"].items() if not os.path.exists(k)}
    if missing:
        log.info("Downloading %d genomes from NCBI.", len(missing))
    for path, accessions in missing.items():
        try:
            client.download(accessions, Path(path))
        except UnavailableError as error:
            unavailable[path] = ("+".join(accessions), str(error))
    if unavailable and job.settings["unusable"] == "stop":
        raise InputError("\n".join(": ".join(fault) for fault in unavailable.values()))
    store.save(job.work / "downloads.zip", unavailable)


def _source(given: dict[str, Any]) -> Source:
    return Source(
        Path(given["path"]),
        given["name"],
        member=given["member"],
        records=given["records"],
        replicons=tuple(given["replicons"]),
    )


def extract(job: Job) -> None:
    """Parse a batch of files. A bad one is recorded, so that ``collect`` reports all at once."""
    output = job.work / f"genomes.{job.batch}.zip"
    # Snakemake deletes the output before a rerun; this second name keeps it for reuse.
    previous = output.with_suffix(".previous")
    known = store.load(previous, "index")[0] if previous.exists() else {}
    unavailable = store.load(job.work / "downloads.zip") if job.settings["downloaded"] else {}
    members: dict[str, list[Member]] = {}
    unusable: list[Unusable] = []
    with store.archive(output) as put:
        for number, given in enumerate(job.settings["sources"]):
            source, digest = _source(given), ""
            if given["path"] in unavailable:
                unusable.append(Unusable(source.id, *unavailable[given["path"]]))
                continue
            if job.settings["downloaded"] and not source.path.exists():
                raise InputError(
                    f"{source.path}: was downloaded, and is gone. To download it again, delete "
                    f"{job.work.resolve() / 'downloads.zip'}."
                )
            # A file that cannot be read is reported by read_source.
            with suppress(InputError):
                digest = checksum(source.path, source.member)
            key = repr((given, digest, job.settings["code"]))
            found = [store.load(previous, member.key) for member in known.get(key, ())]
            log.debug("%s %s", "reused" if found else "read", source.place)
            found = found or read_source(source)
            faults = [genome for genome in found if isinstance(genome, Unusable)]
            unusable += faults
            # Only a file without faults is reused, so that its faults are reported each time.
            group = members[f"faulty {key}" if faults else key] = []
            for index, genome in enumerate(found):
                if not isinstance(genome, Unusable):
                    group.append(
                        Member(Summary.of(genome), digest, output.name, f"{number}.{index}")
                    )
                    put(f"{number}.{index}", genome)
        put("index", (members, unusable))
    previous.unlink(missing_ok=True)
    with suppress(OSError):
        os.link(output, previous)


def _warn(notes: Sequence[str]) -> None:
    for note in notes[:_NOTES_SHOWN]:
        log.warning("%s.", note)
    if len(notes) > _NOTES_SHOWN:
        log.warning("`invindel check` lists %d more such files.", len(notes) - _NOTES_SHOWN)


def collect(job: Job) -> None:
    """List the study's genomes, or stop before the long stages."""
    members: list[Member] = []
    unusable: list[Unusable] = []
    for batch in job.settings["extractions"]:
        found, faults = store.load(job.work / f"genomes.{batch}.zip", "index")
        members += [member for group in found.values() for member in group]
        unusable += faults
    members.sort(key=lambda member: (member.summary.id, member.summary.source))
    barred = obstacles([member.summary for member in members], job.settings["model"])
    ids = {genome.id for genome in barred}
    members = [member for member in members if member.summary.id not in ids]
    summaries, unusable = [member.summary for member in members], unusable + barred
    _warn(job.settings["notes"])
    if problems := study_problems(summaries, unusable, job.settings["unusable"] == "skip"):
        raise InputError("\n".join(problems))
    with store.archive(job.work / "roster.zip") as put:
        put("value", members)
        put("unusable", [replace(genome, place="") for genome in unusable])
    log.info("Read %d genomes.", len(members))
    decided = [f"{s.source}: {s.decision}" for s in summaries if s.decision]
    for decision in list(dict.fromkeys(decided))[:_NOTES_SHOWN]:
        log.info("%s.", decision)
