"""Where the installed code and workflow are, and which version of them."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A folder in a wheel, and a link in a checkout, unless the file system has no links.
_BUNDLED = PACKAGE / "_pipeline" / "workflow"
WORKFLOW = _BUNDLED.resolve() if _BUNDLED.is_dir() else PACKAGE.parent / "workflow"
_CODE = (".py", ".tsv", ".unimog", ".j2", ".js", ".css")


@cache
def code_version() -> str:
    """Changes with the installed code, so that no result of other code is taken as current."""
    files = sorted(path for path in PACKAGE.rglob("*.*") if path.suffix in _CODE)
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
