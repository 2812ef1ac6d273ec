"""Stages that read the genome files."""

import os
from contextlib import suppress
from pathlib import Path

from invindel.errors import InputError
from invindel.files import checksum
from invindel.genomes.reading import read_file
from invindel.genomes.summary import Summary, require_distinct_ids
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import Member


def extract(job: Job) -> None:
    """Parse a batch of files. A bad one is recorded, so that ``collect`` reports all at once."""
    output = job.work / f"genomes.{job.batch}.zip"
    # Snakemake deletes the output before a rerun; this second name keeps it for reuse.
    previous = output.with_suffix(".previous")
    known = store.load(previous, "index")[0] if previous.exists() else {}
    shared = sorted((key, repr(value)) for key, value in job.settings.items() if key != "sources")
    members: dict[str, list[Member]] = {}
    problems = []
    with store.archive(output) as put:
        for number, source in enumerate(job.settings["sources"]):
            path, key = Path(source["path"]), repr((source, shared))
            try:
                if key in known:
                    genomes = [store.load(previous, member.key) for member in known[key]]
                else:
                    genomes = read_file(path, source["name"])
            except InputError as error:
                problems.append(str(error))
                continue
            log.debug("%s %s", "reused" if key in known else "read", path)
            digest, members[key] = checksum(path), []
            for index, genome in enumerate(genomes):
                members[key].append(
                    Member(Summary.of(genome), digest, output.name, f"{number}.{index}")
                )
                put(f"{number}.{index}", genome)
        put("index", (members, problems))
    previous.unlink(missing_ok=True)
    with suppress(OSError):
        os.link(output, previous)


def collect(job: Job) -> None:
    """List the study's genomes, or stop before the long stages."""
    members: list[Member] = []
    problems: list[str] = []
    for batch in job.settings["extractions"]:
        found, faults = store.load(job.work / f"genomes.{batch}.zip", "index")
        members += [member for group in found.values() for member in group]
        problems += faults
    if problems:
        raise InputError("\n".join(sorted(problems)))
    members.sort(key=lambda member: (member.summary.id, member.summary.source))
    require_distinct_ids([member.summary for member in members])
    if len(members) < 2:
        raise InputError(
            f"{members[0].summary.source}: is the only genome. A study needs two or more."
        )
    store.save(job.work / "roster.zip", members)
    log.info("Read %d genomes.", len(members))
