"""The stage that hands over a run's results."""

import shutil
from contextlib import ExitStack

from invindel.files import replacing
from invindel.stages.job import Job, log


def publish(job: Job) -> None:
    """Copy every result, then rename them all, so that a failed run mixes no old with new."""
    outdir = job.work.parent
    with ExitStack() as renames:
        for name in job.settings["files"]:
            shutil.copyfile(job.work / name, renames.enter_context(replacing(outdir / name)))
    log.info("Results are in %s", outdir.resolve())
