"""The workflow as Snakemake users and `invindel run` drive it. Each run costs seconds, so they are
few; tests/test_steps.py covers the commands."""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
import tomllib
from hashlib import sha256

import pytest
import yaml
from Bio import Phylo

import invindel
from invindel.cli import main
from invindel.histories.files import read_history
from invindel.phylogeny.formats import newick

from support import ROOT, cli, published, read_table, snakemake, write_genomes

ORDERS = {
    "a": [1, 2, 3, 4, 5, 6, 7, 8],
    "b": [1, -3, -2, 4, 5, 6, 7, 8],
    "c": [1, -3, -2, 4, 5, 7, 8],
    "d": [1, 2, 3, 9, 4, -6, -5, 7, 8],
}
STUDY = """
samples: sheet.tsv
genomes: genomes
outgroup: '001'
reference_tree: reference.nwk
synonyms: synonyms.tsv
replicates: 10
"""
GIVEN = ">001\n1 2 | 3 4 |\n>=b (é)\n1 4 | 3 2 |\n>it's {c} $d\n1 2 | 3 4 | 5 )\n"
ODD_FOLDER = "it's {a} $folder (é)"
RUN = [sys.executable, "-m", "invindel", "run", "--cores", "1"]


def write_study(folder):
    write_genomes(folder / "genomes", ORDERS)
    (folder / "sheet.tsv").write_text("id\tpath\thost\n001\tgenomes/d.gb\tx\n")
    (folder / "reference.nwk").write_text("(('001',extra),(a,(b,c)));")
    (folder / "synonyms.tsv").write_text("name\tsynonyms\nmk8\toldH\n")
    (folder / "study.yaml").write_text(STUDY)


def jobs(run):
    assert run.returncode == 0, run.stderr
    return re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", run.stdout + run.stderr, re.M)


@pytest.fixture(scope="module")
def calm(tmp_path_factory):
    """The folder of the study, the results of `invindel run`, and what it said."""
    folder = tmp_path_factory.mktemp("calm")
    write_study(folder)
    run = cli("run", "--outdir", ODD_FOLDER, "--cores", 1, cwd=folder)
    assert run.returncode == 0, run.stderr
    return folder, folder / ODD_FOLDER, run.stderr


@pytest.fixture(scope="module")
def scattered(tmp_path_factory):
    """A way to call Snakemake on the study in parts, its folder, and the first run."""
    folder = tmp_path_factory.mktemp("scattered")
    write_study(folder)

    def call(*arguments):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("INVINDEL_JOB_SIZE", "1e-9")
            return snakemake(*arguments, "--configfile", "study.yaml", "-c2", cwd=folder)

    return call, folder, call("-p")


def test_a_small_study_takes_one_job_and_one_line_a_step(calm):
    _, out, said = calm
    steps = [line for line in said.splitlines() if "warning" not in line]
    assert len(steps) == 8 and steps[-1] == f"invindel: Results are in {out}"
    rules = re.findall(r"^local\w+ (\w+):", (out / "logs/snakemake.log").read_text(), re.M)
    assert rules[-2:] == ["provenance", "all"] and len(set(rules)) == len(rules) == 10
    assert (out / "distances.tsv").read_text().splitlines()[2] == "a\t2\t0\t1\t2"


def test_provenance_covers_every_file(calm):
    folder, out, _ = calm
    record, files = json.loads((out / "provenance.json").read_text()), published(out)
    del files["provenance.json"]
    assert record["results"] == {name: sha256(data).hexdigest() for name, data in files.items()}
    given = [record["settings"][key] for key in ("samples", "synonyms", "reference_tree")]
    paths = [folder / entry["file"] for entry in given]
    paths += [folder / "genomes" / entry["file"] for entry in record["inputs"]]
    recorded = [entry["sha256"] for entry in given + record["inputs"]]
    assert recorded == [sha256(path.read_bytes()).hexdigest() for path in paths]
    assert len(paths) == 7


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_run_in_memory_equals_the_workflow(calm):
    folder, out, _ = calm
    study = invindel.run(folder / "study.yaml")
    matrix = study.distances.to_csv(sep="\t", index_label="genome")
    assert matrix == (out / "distances.tsv").read_text()
    for name in ("pairs", "markers", "genomes"):
        text = getattr(study, name).to_csv(sep="\t", index=False)
        text = text.replace("\tTrue\t", "\ttrue\t").replace("\tFalse\t", "\tfalse\t")
        assert text == (out / f"{name}.tsv").read_text()
    orders = "".join(f">{name}\n{' '.join(order)} )\n" for name, order in study.orders.items())
    assert orders == (out / "gene_orders.unimog").read_text()
    assert newick(study.tree) == (out / "tree.nwk").read_text()
    assert study.history == read_history(out) and study.history.length == 4


def test_parts_give_the_bytes_of_the_whole(calm, scattered):
    _, folder, run = scattered
    for step in ("extract", "markers", "distances", "tree"):
        assert jobs(run).count(f"{step}_part") > 1
    assert published(folder / "results") == published(calm[1])


def test_printed_commands_work_when_pasted(scattered, tmp_path):
    _, folder, run = scattered
    commands = re.findall(r"^Shell command: *\n((?: +\S.*\n)+)", run.stderr, re.M)
    assert len(commands) == len(jobs(run)) - 1
    pasted = [
        command for command in commands if re.search(r" (distances|tree) .*--gather", command)
    ]
    shutil.copytree(folder / "results", tmp_path / "results")
    for name in ("distances.tsv", "tree.nwk"):
        (tmp_path / "results" / name).unlink()
    subprocess.run(["bash", "-ec", "".join(pasted)], cwd=tmp_path, check=True)
    assert published(tmp_path / "results") == published(folder / "results")


def test_only_what_changed_runs_again(scattered):
    call, folder, _ = scattered
    assert jobs(call("-n")) == []
    changed = set(jobs(call("-n", "--config", "model=dcj")))
    assert {"distances", "tree", "report"} <= changed
    assert not changed & {"extract", "orthologs", "markers", "distances_part", "history"}
    status = (genome := folder / "genomes" / "b.gb").stat()
    os.utime(genome, (0, 0))
    changed = jobs(call("-n"))
    os.utime(genome, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert changed.count("extract_part") == 1 and "orthologs" in changed


def test_snakemake_writes_its_own_report(scattered):
    call, folder, _ = scattered
    run = call("--report", "whole.html")
    assert run.returncode == 0, run.stderr
    assert "tree_matrix.svg" in (folder / "whole.html").read_text()


def test_the_rule_graph_in_the_docs_is_current():
    graph = subprocess.run(
        [sys.executable, ROOT / "docs" / "rule_graph.py", "--print"], capture_output=True, text=True
    )
    assert "orthologs --> markers" in graph.stdout, graph.stderr
    assert graph.stdout in (ROOT / "docs" / "workflow.md").read_text()


def test_a_dry_run_writes_nothing(tmp_path):
    assert {"extract", "orthologs", "history"} <= set(jobs(snakemake("-n", cwd=tmp_path)))
    assert os.listdir(tmp_path) == [".snakemake"]
    assert not (tmp_path / ".snakemake" / "invindel").exists()


def test_one_target_and_results_from_another_folder(tmp_path):
    """Snakemake's record of the settings lies in the working folder, and must not mislead it."""
    (tmp_path / "orders.txt").write_text(">a\n1 2 3 4 )\n>b\n1 -2 3 4 5 )\n")
    config = [f"genomes={tmp_path / 'orders.txt'}", f"outdir={tmp_path / 'out'}"]
    matrix = tmp_path / "out" / "distances.tsv"
    first, second = ("one", "inversion-indel", "2"), ("two", "inversion", "1")
    for folder, model, distance in (first, second, first):
        (tmp_path / folder).mkdir(exist_ok=True)
        run = snakemake(matrix, "-c2", "--config", *config, f"model={model}", cwd=tmp_path / folder)
        assert jobs(run) == ["extract", "markers", "distances"]
        assert matrix.read_text().split()[-2] == distance


def test_a_killed_run_and_a_full_disk_leave_whole_files(tmp_path):
    """On gene orders of several chromosomes, which have no history."""
    (tmp_path / "my {orders}.txt").write_text(GIVEN)
    study = "genomes: my {orders}.txt\nmodel: dcj-indel\noutgroup: '001'\nreplicates: 0\n"
    (tmp_path / "study.yaml").write_text(study)
    run = cli("run", "--outdir", "fresh", cwd=tmp_path)
    assert run.returncode == 0 and "No history: it needs one chromosome" in run.stderr, run.stderr
    fresh, out = published(tmp_path / "fresh"), tmp_path / "results"
    assert [row["distance"] for row in read_table(tmp_path / "fresh/pairs.tsv")] == [*"112"]
    assert Phylo.read(tmp_path / "fresh/tree.nwk", "newick").distance("001", "=b (é)") == 1

    with subprocess.Popen(RUN, cwd=tmp_path, stderr=subprocess.DEVNULL, process_group=0) as run:
        while run.poll() is None and not (out / "logs" / "tree.log").exists():
            time.sleep(0.005)
        os.killpg(run.pid, signal.SIGKILL)
    assert "pairs.tsv" in published(out) and published(out).items() < fresh.items()

    limit = (len(fresh["report.html"]) - 1,) * 2
    run = subprocess.run(
        RUN,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit),
    )
    assert run.returncode == 2
    assert "cannot be written" in run.stderr and "Traceback" not in run.stderr
    assert published(out).items() < fresh.items() and main(["verify", str(out)]) == 2

    assert cli("run", cwd=tmp_path).returncode == 0
    assert published(out) == fresh and not list(tmp_path.rglob("*.invindel-part"))


def test_two_runs_do_not_share_a_folder(tmp_path, capsys):
    import fcntl

    genomes = write_genomes(tmp_path / "genomes", ORDERS)
    lock = tmp_path / "results" / ".snakemake" / "invindel" / "lock"
    lock.parent.mkdir(parents=True)
    with lock.open("w") as handle:
        fcntl.flock(handle, fcntl.LOCK_EX)
        assert main(["run", str(genomes), "--outdir", str(tmp_path / "results")]) == 2
    assert "another run is writing here" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("genomes/b.gb", "LOCUS ", r"b\.gb: "),
        ("reference.nwk", "(a,b,(c,x));", "lacks 001"),
    ],
)
def test_a_fault_gives_one_message_before_the_long_steps(tmp_path, file, text, message):
    write_study(tmp_path)
    (tmp_path / file).write_text(text)
    run = cli("run", cwd=tmp_path)
    said = run.stderr.removeprefix("invindel: Read 4 genomes.\n")
    assert run.returncode == 2 and re.fullmatch(f"invindel: error: .*{message}.*\n", said), said
    assert not (tmp_path / "results" / "logs" / "orthologs.log").exists()


def test_a_bad_setting_gives_one_message(tmp_path):
    (tmp_path / "study.yaml").write_text("genomes: .\nmodle: dcj\n")
    result = snakemake("--configfile", "study.yaml", "--cores", 1, cwd=tmp_path)
    assert result.returncode == 2
    assert re.search(r"study\.yaml.*'modle'.*'model'", result.stderr)
    assert "Traceback" not in result.stderr


def test_a_module_from_git_takes_genomes_from_an_earlier_rule(tmp_path):
    shutil.copytree(ROOT / "workflow", tmp_path / "remote" / "workflow")
    git = "git init -q && git add . && git -c user.name=t -c user.email=t commit -qm1 && git tag v1"
    subprocess.run(git, shell=True, cwd=tmp_path / "remote", check=True)
    write_genomes(tmp_path / "raw", ORDERS)
    (tmp_path / "Snakefile").write_text(f"""
rule copy:
    input: "out/distances.tsv"
    output: "copy.tsv"
    shell: "cp {{input}} {{output}}"

rule annotate:
    output: directory("annotated")
    shell: "mkdir {{output}} && cp raw/[ab].gb {{output}}"

module invindel:
    snakefile: gitfile({str(tmp_path / "remote")!r}, path="workflow/Snakefile", tag="v1")
    config: {{"genomes": "annotated", "outdir": "out"}}

use rule * from invindel as invindel_*
""")
    command = [sys.executable, "-m", "snakemake", "-c2"]
    options = {"cwd": tmp_path, "capture_output": True, "text": True}
    options["env"] = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    assert jobs(subprocess.run(command, **options))[-2:] == ["invindel_distances", "copy"]
    assert (tmp_path / "copy.tsv").read_text() == "genome\ta\tb\na\t0\t1\nb\t1\t0\n"
    assert jobs(subprocess.run([*command, "-n"], **options)) == []


def test_the_conda_environment_has_what_the_jobs_import():
    def names(requirements):
        return {re.match(r"[\w-]+", text)[0].removesuffix("-base") for text in requirements}

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = yaml.safe_load((ROOT / "workflow/envs/invindel.yaml").read_text())["dependencies"]
    flat = [name for item in listed for name in (item["pip"] if isinstance(item, dict) else [item])]
    assert names(flat) >= names(project["dependencies"]) - {"snakemake"}


@pytest.mark.parametrize(
    "tool", [["snakemake", "--lint"], ["snakefmt", "--check", "Snakefile", "workflow"]]
)
def test_workflow_style(tool, monkeypatch):
    # snakefmt calls shfmt, which is installed beside it.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    result = subprocess.run([sys.executable, "-m", *tool], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
