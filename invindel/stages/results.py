"""The stage that hands over a run's results."""

import shutil
from contextlib import ExitStack

from invindel.files import remove_unfinished, replacing
from invindel.stages import store
from invindel.stages.job import Job, log


def publish(job: Job) -> None:
    """Copy every result, then rename them all, so that a failed run mixes no old with new."""
    outdir, names, record = job.work.parent, job.settings["files"], job.work / "published.zip"
    for folder in {(top / name).parent for top in (outdir, job.work) for name in names}:
        remove_unfinished(folder)
    with ExitStack() as renames:
        for name in names:
            shutil.copyfile(job.work / name, renames.enter_context(replacing(outdir / name)))
    # Some results depend on the settings. Those of an earlier run would pass for this one's.
    for name in set(store.load(record) if record.exists() else ()) - set(names):
        if (outdir / name).resolve().is_relative_to(outdir.resolve()):
            (outdir / name).unlink(missing_ok=True)
    store.save(record, names)
    store.save(job.work / "receipt", None)
    log.info("Results are in %s", outdir.resolve())
