"""The stage that records how a run was made."""

import json
import platform
from importlib.metadata import version
from pathlib import Path

from invindel import __version__
from invindel.engine.terms import resolve_repeats
from invindel.files import checksum, writing
from invindel.stages import store
from invindel.stages.job import Job
from invindel.stages.roster import load_roster
from invindel.study.loading import FOLDER_SETTINGS, SOURCE_SETTINGS, path_settings

FORMAT_VERSION = 1
_GIVEN = {"method": "given", "reason": "the study starts from gene orders"}
_LIBRARIES = ("biopython", "numba", "numpy", "pandas", "scipy")


def provenance(job: Job) -> None:
    """No time, host or folder is recorded, so that equal studies give equal bytes."""
    left_out = (*SOURCE_SETTINGS, *FOLDER_SETTINGS)
    settings = {k: v for k, v in job.settings["study"].items() if k not in left_out}
    for key in path_settings():
        if settings.get(key):
            path = Path(settings[key])
            settings[key] = {"file": path.name, "sha256": checksum(path)}
    record = {
        "format_version": FORMAT_VERSION,
        "versions": {
            "invindel": __version__,
            "python": platform.python_version(),
            **{name: version(name) for name in _LIBRARIES},
        },
        "settings": settings,
        "orthologs": _GIVEN
        if job.settings["of_orders"]
        else store.load(job.work / "orthologs.zip", "decision"),
        "topology": store.load(job.work / "orders.zip", "decision"),
        "repeats": resolve_repeats(settings["repeats"], job.settings["of_orders"]),
        "inputs": [
            {"id": member.summary.id, "file": member.summary.source, "sha256": member.checksum}
            for member in load_roster(job.work)
        ],
    }
    with writing(job.work / "provenance.json") as handle:
        handle.write(json.dumps(record, indent=2, ensure_ascii=False) + "\n")
