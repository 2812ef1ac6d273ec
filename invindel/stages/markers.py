"""Stages that map orthologs and place each genome's markers."""

from functools import partial

from invindel.engine.collection import rearrangement_scores
from invindel.markers import marking
from invindel.markers.alleles import build_catalogue
from invindel.markers.families import build_families
from invindel.markers.links import find_links, merge_links
from invindel.markers.settings import Thresholds
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import load_roster


def alleles(job: Job) -> None:
    roster = load_roster(job.work)
    method = marking.method_of([member.summary for member in roster], job.settings)
    log.info("Orthologs by %s: %s.", method.orthologs, method.reason)
    catalogue = build_catalogue((member.genome(job.work) for member in roster), method)
    with store.archive(job.work / "alleles.zip") as put:
        put("value", catalogue)
        put("method", method)
        put("decision", {"method": method.orthologs, "reason": method.reason})


def links(job: Job) -> None:
    catalogue = store.load(job.work / "alleles.zip")
    search, batches = job.settings["protein_search"], job.settings["batches"]
    found = find_links(catalogue.alleles, search, int(job.batch), batches, job.threads)
    store.save(job.work / f"links.{job.batch}.zip", list(found))


def families(job: Job) -> None:
    catalogue = store.load(job.work / "alleles.zip")
    batches = (store.load(job.work / f"links.{n}.zip") for n in range(job.settings["batches"]))
    merged = merge_links([part for batch in batches for part in batch])
    result = build_families(catalogue, merged, Thresholds(**job.settings["families"]))
    store.save(job.work / "families.zip", result)
    log.info("Found %d gene families.", len(result.families))


def place(job: Job) -> None:
    roster = load_roster(job.work)
    catalogue, groups = (store.load(job.work / f"{name}.zip") for name in ("alleles", "families"))
    placer = marking.Placer(catalogue, groups, job.settings["dna_check"])
    marked = [placer.place(roster[index].genome(job.work)) for index in job.share(len(roster))]
    store.save(job.work / f"markers.{job.batch}.zip", marked)
    log.info("Placed the markers of batch %d of %d.", int(job.batch) + 1, job.settings["batches"])


def reconcile(job: Job) -> None:
    batches = range(job.settings["batches"])
    genomes = [g for batch in batches for g in store.load(job.work / f"markers.{batch}.zip")]
    groups, method = (
        store.load(job.work / "families.zip"),
        store.load(job.work / "alleles.zip", "method"),
    )
    distances = partial(rearrangement_scores, threads=job.threads)
    store.save(job.work / "marked.zip", marking.reconcile(genomes, groups, method, distances))
