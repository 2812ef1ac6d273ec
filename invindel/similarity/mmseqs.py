"""MMseqs2 as the search that proposes related proteins, for very large sets."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from invindel.errors import InputError
from invindel.jit import Array

MMSEQS2 = "mmseqs2"


def executable() -> str:
    found = shutil.which("mmseqs")
    if found is None:
        raise InputError(
            "The setting 'protein_search: mmseqs2' needs the program mmseqs on the PATH. "
            "Install MMseqs2, or remove the setting."
        )
    return found


def propose(proteins: Sequence[bytes], queries: Sequence[int], threads: int) -> Array:
    """Rows of query, target, bit score, and the diagonals at both ends of their alignment."""
    with tempfile.TemporaryDirectory() as folder:
        for name, numbers in (("queries.faa", queries), ("targets.faa", range(len(proteins)))):
            with Path(folder, name).open("wb") as handle:
                handle.writelines(b">%d\n%s\n" % (n, proteins[n]) for n in numbers)
        command = [
            *(executable(), "easy-search", "queries.faa", "targets.faa", "hits.tsv", "scratch"),
            *("--format-output", "query,target,bits,qstart,qend,tstart,tend"),
            *("-e", "1", "-v", "1", "--threads", str(threads)),
        ]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise InputError(f"MMseqs2 failed: {' '.join((done.stderr or done.stdout).split())}")
        hits = np.fromstring(Path(folder, "hits.tsv").read_text(), np.int64, sep=" ").reshape(-1, 7)
    return np.column_stack([hits[:, :3], hits[:, 5:] - hits[:, 3:5]])
