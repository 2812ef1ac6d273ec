"""Runs that are killed, run out of room, meet each other, or build on an earlier one."""

import fcntl
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import pytest

from support import ROOT, cli, published, snakemake, write_genomes

ORDERS = {
    "a": [1, 2, 3, 4, 5, 6, 7, 8],
    "b": [1, -3, -2, 4, 5, 6, 7, 8],
    "c": [1, -3, -2, 4, 5, 7, 8],
}
ADDED = {"d": [1, 2, 3, 9, 4, -6, -5, 7, 8]}
RUN = [sys.executable, "-m", "invindel", "run", "genomes", "--cores", "1"]


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fresh")
    write_genomes(folder / "genomes", ORDERS | ADDED)
    assert cli("run", "genomes", cwd=folder).returncode == 0
    return published(folder / "results")


def finish_then_add_a_genome(folder):
    write_genomes(folder / "genomes", ORDERS)
    assert cli("run", "genomes", cwd=folder).returncode == 0
    write_genomes(folder / "genomes", ADDED)
    return published(folder / "results")


def test_an_added_genome_is_the_only_one_read(tmp_path, fresh):
    finish_then_add_a_genome(tmp_path)
    shutil.rmtree(tmp_path / "results" / "logs")
    assert cli("run", "genomes", cwd=tmp_path).returncode == 0
    logs = "".join(path.read_text() for path in tmp_path.glob("results/logs/extract.*"))
    assert [line[-4:] for line in logs.splitlines() if " DEBUG read " in line] == ["d.gb"]
    assert published(tmp_path / "results") == fresh


def kill_at_a_new_stage(folder, spared):
    """The stage that the run was killed in, or None if it came to its end."""
    logs = folder / "results" / "logs"
    shutil.rmtree(logs)
    with subprocess.Popen(RUN, cwd=folder, stderr=subprocess.PIPE, process_group=0) as run:
        while run.poll() is None:
            if started := {path.name.split(".")[0] for path in logs.glob("*.log")} - spared:
                os.killpg(run.pid, signal.SIGKILL)
                run.stderr.read()
                return min(started)
            time.sleep(0.005)
        assert run.returncode == 0, run.stderr.read()
    return None


def test_killed_at_each_stage(tmp_path, fresh):
    before = finish_then_add_a_genome(tmp_path)
    spared = {"snakemake"}
    while stage := kill_at_a_new_stage(tmp_path, spared):
        spared.add(stage)
        now = published(tmp_path / "results")
        if stage == "publish":
            assert now.keys() == before.keys()
            assert all(content in (before[name], fresh[name]) for name, content in now.items())
        elif "publish" not in spared:
            assert now == before, stage
    assert {"extract", "place", "pairs", "support", "page"} <= spared
    assert published(tmp_path / "results") == fresh
    assert not list(tmp_path.rglob("*.invindel-part"))


def test_a_file_that_cannot_be_written_whole(tmp_path, fresh):
    before = finish_then_add_a_genome(tmp_path)
    limit = len(fresh["report.html"]) - 1
    run = subprocess.run(
        RUN,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert run.returncode == 2
    assert "cannot be written" in run.stderr and "Traceback" not in run.stderr
    assert published(tmp_path / "results") == before
    assert cli("run", "genomes", cwd=tmp_path).returncode == 0
    assert published(tmp_path / "results") == fresh


def test_a_full_disk_while_results_are_put_in_place(tmp_path):
    """In a mount namespace of its own, on a disk that has a little more room at each try."""
    script = """
        mount -t tmpfs none disk && cd disk || exit 77
        set -e
        printf '>a\\n1 2 3 )\\n>b\\n1 -2 3 )\\n' > orders.txt
        "$@"
        rm results/distances.phy
        cp -r results ../before
        for room in $(seq 0 24 480); do
            mount -o remount,size=$(($(df -k --output=used . | tail -1) + room))k "$PWD"
            "$@" && exit
            diff -r -x work -x logs -x '.*' -x distances.phy results ../before
        done
        exit 1
    """
    enter = ["unshare", "--map-root-user", "--mount"]
    (tmp_path / "disk").mkdir()
    if subprocess.getstatusoutput(" ".join([*enter, "true"]))[0]:
        pytest.skip("needs a mount namespace")
    command = [*enter, "sh", "-c", script, "sh", *RUN[:4], "orders.txt"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    if run.returncode == 77:
        pytest.skip("cannot mount a small disk")
    assert run.returncode == 0, run.stdout + run.stderr
    assert "Make room and run again" in run.stderr


def test_two_runs_do_not_share_a_folder(tmp_path):
    write_genomes(tmp_path / "genomes", ORDERS)
    lock = tmp_path / "results" / ".snakemake" / "invindel" / "lock"
    lock.parent.mkdir(parents=True)
    with lock.open("w") as handle:
        fcntl.flock(handle, fcntl.LOCK_EX)
        run = cli("run", "genomes", cwd=tmp_path)
    assert (run.returncode, "another run is writing here" in run.stderr) == (2, True)


def test_results_made_from_another_folder_are_not_taken_as_current(tmp_path):
    (tmp_path / "orders.txt").write_text(">a\n1 2 3 4 )\n>b\n1 -2 3 4 5 )\n")
    config = [f"genomes={tmp_path / 'orders.txt'}", f"outdir={tmp_path / 'out'}", "replicates=0"]
    first, second = ("one", "inversion-indel", "2"), ("two", "inversion", "1")
    for folder, model, distance in (first, second, first):
        (tmp_path / folder).mkdir(exist_ok=True)
        run = snakemake("-c2", "--config", *config, f"model={model}", cwd=tmp_path / folder)
        assert run.returncode == 0, run.stderr
        assert (tmp_path / "out" / "distances.tsv").read_text().split()[-2] == distance


def test_another_workflow_uses_this_one_as_a_module(tmp_path, fresh):
    write_genomes(tmp_path / "genomes", ORDERS | ADDED)
    (tmp_path / "Snakefile").write_text(f"""
module invindel:
    snakefile: {str(ROOT / "workflow" / "Snakefile")!r}
    config: config["invindel"]

use rule * from invindel as invindel_*

rule copy:
    default_target: True
    input: "gene-order/tree.nwk"
    output: "copy.nwk"
    shell: "cp {{input}} {{output}}"
""")
    (tmp_path / "own.yaml").write_text("own: 1\ninvindel: {genomes: genomes, outdir: gene-order}\n")
    command = [sys.executable, "-m", "snakemake", "-c2", "--configfile", "own.yaml"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert (tmp_path / "copy.nwk").read_bytes() == fresh["tree.nwk"]
    (tmp_path / "own.yaml").write_text("invindel: {genomes: genomes, outdir: gene-order, seed: 2}")
    run = subprocess.run([*command, "-n"], cwd=tmp_path, capture_output=True, text=True)
    assert "rule copy:" in run.stdout + run.stderr
    assert "rule invindel_pairs:" not in run.stdout + run.stderr
