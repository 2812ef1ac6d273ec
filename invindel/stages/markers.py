"""Stages that map orthologs and place each genome's markers."""

from invindel.markers.alleles import build_catalogue
from invindel.markers.annotated import annotated_markers
from invindel.markers.families import build_families
from invindel.markers.links import find_links, merge_links
from invindel.markers.marker import MarkedGenome
from invindel.markers.marking import method_of
from invindel.markers.settings import Thresholds
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import load_roster


def alleles(job: Job) -> None:
    roster = load_roster(job.work)
    method = method_of([member.summary for member in roster], job.settings)
    log.info("Orthologs by %s: %s.", method.orthologs, method.reason)
    catalogue = build_catalogue((member.genome(job.work) for member in roster), method)
    with store.archive(job.work / "alleles.zip") as put:
        put("value", catalogue)
        put("decision", {"method": method.orthologs, "reason": method.reason})


def links(job: Job) -> None:
    catalogue = store.load(job.work / "alleles.zip")
    found = find_links(catalogue.alleles, int(job.batch), job.settings["batches"])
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
    marked = []
    for index in job.share(len(roster)):
        genome = roster[index].genome(job.work)
        marked.append(MarkedGenome.of(genome.id, annotated_markers(genome, catalogue, groups)))
    store.save(job.work / f"markers.{job.batch}.zip", marked)


def reconcile(job: Job) -> None:
    batches = range(job.settings["batches"])
    genomes = [g for batch in batches for g in store.load(job.work / f"markers.{batch}.zip")]
    store.save(job.work / "marked.zip", genomes)
