"""Where the workflow files are, in a wheel and in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_BUNDLED = PACKAGE / "_pipeline" / "workflow"
WORKFLOW = _BUNDLED if (_BUNDLED / "Snakefile").exists() else PACKAGE.parent / "workflow"
