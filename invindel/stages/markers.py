"""Stages that map orthologs and place each genome's markers."""

from invindel.markers.placing import Placer
from invindel.orthologs.families import find_orthologs
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import OnDemand, load_roster


def orthologs(job: Job) -> None:
    roster = load_roster(job.work)
    genomes = OnDemand(len(roster), lambda index: roster[index].genome(job.work))
    found = find_orthologs(genomes, [m.summary for m in roster], job.settings, job.threads)
    method = found.method
    log.info("Orthologs by %s: %s.", method.orthologs, method.reason)
    with store.archive(job.work / "orthologs.zip") as put:
        put("value", found)
        put("decision", {"method": method.orthologs, "reason": method.reason})
    log.info("Found %d gene families.", len(found.families))


def place(job: Job) -> None:
    roster, found = load_roster(job.work), store.load(job.work / "orthologs.zip")
    placer = Placer(found, job.settings["dna_check"], job.settings["topology"])
    with store.archive(job.work / f"markers.{job.batch}.zip") as put:
        for index in range(int(job.batch), len(roster), job.settings["batches"]):
            put(str(index), placer.place(roster[index].genome(job.work)))
    log.info("Placed the markers of batch %d of %d.", int(job.batch) + 1, job.settings["batches"])
