"""A study in parts on a one-node Slurm on loopback. Opt in with INVINDEL_TEST_SLURM=1, as root,
with Slurm, MUNGE and snakemake-executor-plugin-slurm installed."""

import os
import shlex
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack

import pytest

from support import ROOT, published, snakemake, write_genomes

pytestmark = pytest.mark.skipif(
    not os.environ.get("INVINDEL_TEST_SLURM"), reason="set INVINDEL_TEST_SLURM=1 to start a Slurm"
)
CLIENTS = (
    "sbatch",
    "srun",
    "squeue",
    "sinfo",
    "scancel",
    "scontrol",
    "sacct",
    "sacctmgr",
    "sshare",
)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def configuration(folder):
    host = socket.gethostname().split(".")[0]
    return f"""
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
ReturnToService=2
MinJobAge=3600
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/jobs.txt
NodeName={host} NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, f"{what} did not come up"
        time.sleep(0.5)


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    # The daemons listen on the address of the host's name.
    with open("/etc/hosts") as hosts:
        local = [line.split()[1:] for line in hosts if line.split()[:1] == ["127.0.0.1"]]
    if not any(socket.gethostname() in names for names in local):
        pytest.skip("/etc/hosts must give the host's name the address 127.0.0.1")
    folder = tmp_path / "slurm"
    for name in ("state", "spool", "bin"):
        (folder / name).mkdir(parents=True)
    conf = folder / "slurm.conf"
    conf.write_text(configuration(folder))
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    # The plugin clears SLURM_CONF, so each client gets it from a wrapper.
    for name in CLIENTS:
        wrapper = folder / "bin" / name
        real = shutil.which(name)
        wrapper.write_text(f'#!/bin/sh\nSLURM_CONF={shlex.quote(str(conf))} exec {real} "$@"\n')
        wrapper.chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder / 'bin'}:{os.environ['PATH']}")
    monkeypatch.setenv("SLURM_CONF", str(conf))

    with ExitStack() as stack:

        def start(*command):
            log = stack.enter_context((folder / f"{command[0]}.log").open("w"))
            daemon = stack.enter_context(subprocess.Popen(command, stdout=log, stderr=log))
            stack.callback(daemon.terminate)

        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        start("munged", "-F", "--force", *(f"--{k}={folder}/munge.{v}" for k, v in files.items()))
        wait_for((folder / "munge.socket").exists, "MUNGE")
        start("slurmctld", "-D")
        start("slurmd", "-D")
        stack.callback(subprocess.run, ["scancel", "--partition=all"])
        wait_for(lambda: "idle" in subprocess.getoutput("sinfo -h -o %t"), "Slurm")
        yield folder


def test_slurm_gives_the_results_of_a_local_run(tmp_path, slurm, monkeypatch):
    orders = {"a": [1, 2, 3, 4, 5], "b": [1, -3, -2, 4, 5], "c": [1, -3, -2, 5]}
    study = [f"genomes={write_genomes(tmp_path / 'genomes', orders)}", "replicates=10"]
    options = {
        "local": ["--cores", 2],
        "cluster": [
            *("--profile", ROOT / "workflow" / "profiles" / "slurm"),
            *("--slurm-no-account", "--slurm-status-command", "squeue"),
            *("--slurm-init-seconds-before-status-checks", 2, "--seconds-between-status-checks", 2),
        ],
    }
    for name, arguments in options.items():
        (tmp_path / name).mkdir()
        monkeypatch.setenv("INVINDEL_JOB_SIZE", "1e-9" if name == "cluster" else "1")
        run = snakemake(*arguments, "--config", *study, cwd=tmp_path / name)
        assert run.returncode == 0, run.stderr
    assert (slurm / "jobs.txt").read_text().count("JobState=COMPLETED") > 10
    assert published(tmp_path / "cluster" / "results") == published(tmp_path / "local" / "results")
