"""CPU time and memory of whole runs, beside the time that Biopython needs to read their input."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from Bio import SeqIO

from derive import write_study

# The size of the study, the share of bases redrawn, the most events a genome, and spare seconds.
STUDIES = {"bacteria": (100, 0.01, 12, 30), "mitogenomes": (1000, 0.03, 2, 60)}
ORDERS, MARKERS = 5000, 130


def reading_time(files: list[Path]) -> float:
    start = time.process_time()
    for path in files:
        list(SeqIO.parse(path, "genbank"))
    return time.process_time() - start


def write_orders(path: Path, count: int) -> None:
    """Each order is three inversions from an earlier one, and one in four also loses a marker."""
    rng, orders = np.random.default_rng(0), [np.arange(1, MARKERS + 1)]
    while len(orders) < count:
        order = orders[rng.integers(len(orders))].copy()
        for _ in range(3):
            start, stop = sorted(rng.integers(0, len(order), 2))
            order[start:stop] = -order[start:stop][::-1]
        orders.append(np.delete(order, rng.integers(len(order))) if rng.random() < 0.25 else order)
    path.write_text("".join(f">g{n}\n{' '.join(map(str, o))} )\n" for n, o in enumerate(orders)))


def run(inputs: list[Path], outdir: Path, settings: str, cores: int) -> str:
    shutil.rmtree(outdir, ignore_errors=True)
    study = outdir.with_suffix(".yaml")
    study.write_text(settings)
    command = [sys.executable, "-m", "invindel", "run", *inputs, "--configfile", study]
    start = time.perf_counter()
    process = subprocess.Popen(
        [*command, "--outdir", outdir, "--cores", str(cores)], stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"the run failed; see {outdir}/logs")
    return (
        f"{usage.ru_utime + usage.ru_stime:.0f} s CPU, {time.perf_counter() - start:.0f} s wall, "
        f"{usage.ru_maxrss / 1e6:.2f} GB in the largest process"
    )


def show_stages(outdir: Path) -> None:
    jobs = defaultdict(list)
    for path in sorted(outdir.glob("logs/*.log")):
        if used := re.search(r"finished with (\S+) s CPU, (\d+) MB", path.read_text()):
            jobs[path.name.split(".")[0]].append((float(used[1]), int(used[2])))
    for stage, used in jobs.items():
        seconds, megabytes = zip(*used, strict=True)
        print(f"  {stage}: {len(used)} jobs, {sum(seconds):.1f} s CPU, {max(megabytes)} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=[*STUDIES, "orders"])
    parser.add_argument("sources", nargs="*", type=Path, help="real GenBank files to derive from")
    parser.add_argument("--scratch", type=Path, required=True)
    parser.add_argument("--shares", type=float, nargs="+", default=[0.1, 1])
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    folder = arguments.scratch.resolve() / arguments.study
    folder.mkdir(parents=True, exist_ok=True)
    for share in arguments.shares:
        if arguments.study == "orders":
            count, path = int(ORDERS * share), folder / "orders.unimog"
            write_orders(path, count)
            result = run(
                [], folder / "out", f"genomes: {path.name}\nreplicates: 0\n", arguments.cores
            )
        else:
            size, divergence, events, spare = STUDIES[arguments.study]
            count = int(size * share)
            write_study(arguments.sources, folder, count, divergence, events)
            files = sorted(folder.glob("*.gb"))[:count]
            floor = reading_time(files)
            result = run(files, folder / "out", "{}", arguments.cores)
            result += f"; floor {floor:.1f} s, target {5 * floor + spare:.0f} s"
        print(f"{count} {arguments.study}: {result}", flush=True)
        show_stages(folder / "out")


if __name__ == "__main__":
    main()
