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


def own_token(work: Path, claim: bool) -> tuple[list[str], str]:
    """The file with this working folder's token, if there is one, and the token that it shares
    with ``work``. If they share none, ``claim`` writes a new one, which outdates all results."""
    path = RECORDS / f"owner.{hashlib.sha256(os.fsencode(work)).hexdigest()[:16]}"
    token = _read(path)
    if not token or token != _read(work / "owner"):
        token = secrets.token_hex(8) if claim else ""
        for place in (path, work / "owner") if claim else ():
            with writing(place) as handle:
                handle.write(token)
    return [str(path)] * path.exists(), token
