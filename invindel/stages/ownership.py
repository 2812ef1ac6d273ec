"""Which working folder last wrote an output folder.

Snakemake keeps its record of the settings behind each file in the folder it is run from. Run
from another, or after another has written, it would take stale results for current ones.
"""

import hashlib
import os
import secrets
from pathlib import Path

from invindel.files import writing

RECORDS = Path(".snakemake", "invindel")


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8")
    except (FileNotFoundError, NotADirectoryError):
        return ""


def token_file(work: Path, renew: bool) -> Path:
    """A file with a random token, which ``renew`` replaces unless ``work`` bears it too."""
    path = RECORDS / f"owner.{hashlib.sha256(os.fsencode(work)).hexdigest()[:16]}"
    token = _read(path)
    if not token or (renew and token != _read(work / "owner")):
        with writing(path) as handle:
            handle.write(secrets.token_hex(8))
    return path


def claim(work: Path, token: str) -> None:
    if _read(work / "owner") != token:
        with writing(work / "owner") as handle:
            handle.write(token)
