import json
import os
import re
import subprocess
import sys

import pytest
from Bio import Phylo

from support import (
    ROOT,
    cli,
    make_record,
    read_table,
    snakemake,
    write_genomes,
    write_records,
)

ORDERS = {
    "a": [1, 2, 3, 4, 5, 6, 7, 8],
    "b": [1, -3, -2, 4, 5, 6, 7, 8],
    "c": [1, -3, -2, 4, 5, 7, 8],
}


def results(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def planned_rules(tmp_path):
    result = snakemake("--configfile", "study.yaml", "-n", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    return set(re.findall(r"^(?:local)?rule (\w+):", result.stdout + result.stderr, re.MULTILINE))


def test_a_study_runs_and_reruns_only_what_changed(tmp_path):
    genomes = write_genomes(tmp_path / "genomes", ORDERS)
    plasmid = make_record([20, 21], "p1", description="plasmid p1")
    write_records(genomes / "a.gb", plasmid, make_record(ORDERS["a"], "a"))
    study = tmp_path / "study.yaml"
    study.write_text("genomes: genomes\n")
    run = snakemake("--configfile", study, "--cores", 8, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "Orthologs by proteins" in run.stderr

    out = tmp_path / "results"
    assert (
        out / "distances.tsv"
    ).read_text() == "genome\ta\tb\tc\na\t0\t1\t2\nb\t1\t0\t1\nc\t2\t1\t0\n"
    assert (out / "distances.phy").read_text().split()[:5] == ["3", "a", "0", "1", "2"]
    columns = (
        "genome_a",
        "genome_b",
        "inversion_distance",
        "common",
        "unique_a",
        "unique_b",
        "exact",
    )
    assert [read_table(out / "pairs.tsv")[1][c] for c in columns] == [*"ac1710", "true"]
    assert Phylo.read(out / "tree.nwk", "newick").distance("a", "c") == 2
    assert "p1" in read_table(out / "genomes.tsv")[0]["left_out"]
    assert sum(bool(row["order"]) for row in read_table(out / "markers.tsv")) == 23
    assert json.loads((out / "provenance.json").read_text())["format_version"] == 1
    assert cli("distance", out / "gene_orders.unimog").stdout == (out / "distances.tsv").read_text()

    files = sorted(genomes.iterdir(), reverse=True)
    other = tmp_path / "it's {a} $folder (é)"
    assert cli("run", *files, "--outdir", other, "--cores", 1).returncode == 0
    assert results(other) == results(out)

    assert planned_rules(tmp_path) == set()
    study.write_text("genomes: genomes\nmodel: dcj\n")
    assert "matrix" in planned_rules(tmp_path)
    assert not {"extract", "families", "pairs"} & planned_rules(tmp_path)
    study.write_text("genomes: genomes\nfamilies: {min_identity: 0.5}\n")
    assert "families" in planned_rules(tmp_path)
    assert not {"extract", "links"} & planned_rules(tmp_path)

    study.write_text("genomes: genomes\n")
    before = results(out)
    (genomes / "b.gb").write_text("not a genome")
    os.utime(genomes / "b.gb", (0, 0))
    assert snakemake("--configfile", study, "--cores", 2, cwd=tmp_path).returncode != 0
    assert results(out) == before


def test_two_genomes_from_a_sample_sheet(tmp_path):
    write_genomes(tmp_path / "data", ORDERS)
    (tmp_path / "samples.tsv").write_text("id\tpath\n001\tdata/a.gb\nNA\tdata/c.gb\n")
    (tmp_path / "elsewhere").mkdir()
    config = [f"samples={tmp_path / 'samples.tsv'}", f"outdir={tmp_path / 'out'}"]
    for model, expected in (("inversion-indel", 2), ("inversion", 1)):
        run = snakemake(
            "--cores", 2, "--config", *config, f"model={model}", cwd=tmp_path / "elsewhere"
        )
        assert run.returncode == 0, run.stderr
        assert Phylo.read(tmp_path / "out" / "tree.nwk", "newick").distance("001", "NA") == expected


def test_a_bad_file_gives_one_message_and_no_result(tmp_path):
    genomes = write_genomes(tmp_path / "genomes", ORDERS)
    (genomes / "b.gb").write_bytes((genomes / "b.gb").read_bytes()[:-500])
    result = cli("run", genomes, "--outdir", tmp_path / "out")
    assert result.returncode == 2
    assert re.fullmatch(r"invindel: error: .*b\.gb.*truncated.*\n", result.stderr)
    assert results(tmp_path / "out") == {}


def test_a_bad_setting_gives_one_message(tmp_path):
    (tmp_path / "study.yaml").write_text("genomes: .\nmodle: dcj\n")
    result = snakemake("--configfile", "study.yaml", "--cores", 1, cwd=tmp_path)
    assert result.returncode == 2
    assert re.search(r"study\.yaml.*'modle'.*'model'", result.stderr)
    assert "Traceback" not in result.stderr


def test_the_example_study(tmp_path):
    run = snakemake("--cores", 8, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    pairs = read_table(tmp_path / "results" / "pairs.tsv")
    closest = min(pairs, key=lambda row: int(row["distance"]))
    # The two strains of one species.
    assert (len(pairs), closest["genome_a"], closest["genome_b"]) == (10, "AP027132", "NZ_CP006932")


@pytest.mark.parametrize(
    "tool", [["snakemake", "--lint"], ["snakefmt", "--check", "Snakefile", "workflow"]]
)
def test_workflow_style(tool):
    result = subprocess.run([sys.executable, "-m", *tool], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_study_of_gene_orders_with_several_chromosomes(tmp_path):
    orders = ">001\n1 2 | 3 4 |\n>=b (é)\n1 4 | 3 2 |\n>it's {c} $d\n1 2 | 3 4 | 5 )\n"
    (tmp_path / "my {orders}.txt").write_text(orders)
    config = ["genomes=my {orders}.txt", "model=dcj-indel", "outgroup=001", "dna_check=false"]
    run = snakemake("--cores", 2, "--config", *config, "families={min_identity: 0.5}", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    out = tmp_path / "results"
    pairs = read_table(out / "pairs.tsv")
    assert [(row["distance"], row["inversion_distance"]) for row in pairs] == [
        ("1", ""),
        ("1", ""),
        ("2", ""),
    ]
    assert pairs[0]["genome_b"] == "'=b (é)"
    assert [row["topology"] for row in read_table(out / "genomes.tsv")][1:] == ["linear", "mixed"]
    assert [row["order"] for row in read_table(out / "markers.tsv")][-5:] == [*"12345"]
    assert Phylo.read(out / "tree.nwk", "newick").distance("001", "=b (é)") == 1


def test_a_draft_is_not_exact_and_a_bad_file_can_be_skipped(tmp_path):
    genomes = write_genomes(tmp_path / "genomes", ORDERS)
    contigs = [
        make_record(o, f"contig_{n}", False) for n, o in enumerate(([5, 6, 7, 8], [-4, -3, -2, -1]))
    ]
    for contig in contigs:
        contig.annotations["organism"] = "Exemplum d"
    write_records(genomes / "d.gb", *contigs)
    (genomes / "e.gb").write_text("")
    (tmp_path / "study.yaml").write_text("genomes: genomes\nunusable: skip\nreplicates: 0\n")
    run = cli("run", "--cores", 2, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    pairs = read_table(tmp_path / "results" / "pairs.tsv")
    with_draft = [(r["distance"], r["exact"], r["warning"]) for r in pairs if r["genome_b"] == "d"]
    assert with_draft == [(distance, "false", "draft") for distance in "012"]
    last = read_table(tmp_path / "results" / "genomes.tsv")[-1]
    assert (last["id"], last["status"]) == ("e", "skipped")
    assert "is empty" in last["warnings"]
