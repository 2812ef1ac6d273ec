"""Stages for branch support: what all replicates share, and a batch of them."""

from collections import Counter
from typing import Any

from invindel.genomes.model import GeneOrder
from invindel.phylogeny.correction import Measure
from invindel.phylogeny.jackknife import replicates
from invindel.phylogeny.panel import make_panel
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.progress import with_progress


def measure_of(settings: dict[str, Any]) -> Measure:
    return Measure(settings["model"], settings["correction"], settings["surcharge"])


def panel(job: Job) -> None:
    orders: dict[str, GeneOrder] = store.load(job.work / "orders.zip")
    names, raw = store.load(job.work / "matrix.zip")
    study = make_panel([orders[name] for name in names], raw, job.settings["repeats"])
    store.save(job.work / "panel.zip", study)


def support(job: Job) -> None:
    numbers = job.share(job.settings["replicates"])
    study = store.load(job.work / "panel.zip")
    _, raw = store.load(job.work / "matrix.zip")
    trees = replicates(
        raw, study, measure_of(job.settings), job.settings["seed"], numbers, job.threads
    )
    found: Counter[int] = Counter()
    task = f"Jackknife, batch {int(job.batch) + 1} of {job.settings['batches']}"
    for splits in with_progress(trees, len(numbers), task):
        found.update(splits)
    store.save(job.work / f"support.{job.batch}.zip", dict(found))
    log.info("%s: %d replicates done.", task, len(numbers))
