import os
import shutil
import subprocess
import sys

from support import ROOT

CODE = """
import invindel, pandas
from invindel.phylogeny.joining import _join
matrix = pandas.DataFrame([[0, 3, 4], [3, 0, 5], [4, 5, 0]], list("abc"), list("abc"))
print(invindel.neighbor_joining(matrix).total_branch_length(), len(_join.stats.cache_misses))
"""


def start(folder, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA")} | variables
    command = [sys.executable, "-c", CODE]
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)


def test_of_jobs_that_start_together_one_compiles(tmp_path):
    jobs = [start(ROOT, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(3)]
    assert sorted(job.communicate()[0] for job in jobs) == ["6.0 0\n", "6.0 0\n", "6.0 1\n"]


def test_an_install_with_nowhere_to_keep_compiled_code(tmp_path):
    package = shutil.copytree(
        ROOT / "invindel", tmp_path / "invindel", ignore=shutil.ignore_patterns("__pycache__")
    )
    # Permissions would not stop root, but a file in the place of a folder does.
    for init in list(package.rglob("__init__.py")):
        init.with_name("__pycache__").touch()
    nowhere = str(package / "__pycache__")
    assert start(tmp_path, HOME=nowhere, XDG_CACHE_HOME=nowhere).communicate()[0] == "6.0 1\n"
    assert not list(tmp_path.rglob("*.nbi"))
