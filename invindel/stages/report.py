"""The stage that writes the report and its figures."""

from invindel.files import replacing
from invindel.report.page import Results, build
from invindel.stages import store
from invindel.stages.job import Job, log


def report(job: Job) -> None:
    log.info("Drawing the report.")
    names, raw = store.load(job.work / "matrix.zip")
    orders, panel, assessment = (
        store.load(job.work / f"{name}.zip") for name in ("orders", "panel", "tree")
    )
    files = build(Results(job.work, [orders[name] for name in names], raw, panel, assessment))
    for name, content in files.items():
        with replacing(job.work / name) as scratch:
            scratch.write_bytes(content)
