"""CPU time and memory of whole runs, beside Biopython's reading and another release's run."""

import argparse
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from Bio import SeqIO

from derive import write_study
from strains import write_strains

# The share of bases redrawn, and the most events a genome.
DERIVED = {"bacteria": (0.01, 12), "mitogenomes": (0.03, 2)}


def reading_time(files: list[Path]) -> float:
    start = time.process_time()
    for path in files:
        list(SeqIO.parse(path, "genbank"))
    return time.process_time() - start


def run(python: str, files: list[Path], outdir: Path, settings: str, cores: int) -> str:
    study = outdir.with_suffix(".yaml")
    study.write_text(settings)
    command = [python, "-P", "-m", "invindel", "run", *files, "--configfile", study]
    start = time.perf_counter()
    process = subprocess.Popen(
        [*command, "--outdir", outdir, "--cores", str(cores)], stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"the run failed; see {outdir}/logs")
    disk = sum(path.stat().st_size for path in outdir.rglob("*") if path.is_file())
    return (
        f"{usage.ru_utime + usage.ru_stime:.1f} s CPU, {time.perf_counter() - start:.0f} s wall, "
        f"{usage.ru_maxrss / 1e6:.2f} GB in the largest process, {disk / 1e9:.2f} GB of disk"
    )


def study_files(kind: str, sources: list[Path], folder: Path, count: int) -> list[Path]:
    if kind == "given":
        return sources
    if kind == "strains":
        write_strains(folder, count)
    else:
        write_study(sources, folder, count, *DERIVED[kind])
    return sorted(folder.glob("*.gb"))[:count]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=[*DERIVED, "strains", "given"])
    parser.add_argument(
        "sources", nargs="*", type=Path, help="real files to derive from, or to run"
    )
    parser.add_argument("--genomes", type=int, default=100)
    parser.add_argument("--scratch", type=Path, required=True)
    parser.add_argument("--beside", metavar="PYTHON", help="the Python of release 1")
    parser.add_argument("--floor", action="store_true", help="also time Biopython's reading")
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    folder = arguments.scratch.resolve() / arguments.study
    folder.mkdir(parents=True, exist_ok=True)
    files = study_files(arguments.study, arguments.sources, folder, arguments.genomes)
    if arguments.floor:
        print(f"Biopython: {reading_time(files):.1f} s CPU", flush=True)
    for name in ("old", "new"):
        shutil.rmtree(folder / name, ignore_errors=True)
    runs = [("release 1", arguments.beside, files, "old", "{}")] if arguments.beside else []
    runs += [
        ("without history", sys.executable, files, "new", "history: none"),
        ("history and its report", sys.executable, files, "new", "{}"),
    ]
    for title, python, inputs, name, settings in runs:
        print(
            f"{title}: {run(python, inputs, folder / name, settings, arguments.cores)}", flush=True
        )


if __name__ == "__main__":
    main()
