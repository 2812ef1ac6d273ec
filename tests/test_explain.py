import json
import shutil
import subprocess
import sys
import xml.etree.ElementTree as ElementTree

import pytest

from invindel.cli import main
from invindel.report.pair import explanation
from invindel.tables import line

from support import cli, read_table, write_genomes

FIGURE_1 = ">alpha\na t j b d f e g -c h i u k v o n l m )\n>beta\n" + " ".join(
    "awbcdefghxijyklzmno)"
)
ORDERS = {"=one": "a b c x d e", "two": "a -c -b d y e", "three": "a b c d e"}


@pytest.fixture
def run(capsys):
    def explain(*arguments):
        status = main(["explain", *map(str, arguments)])
        return status, *capsys.readouterr()

    return explain


@pytest.fixture
def orders(tmp_path):
    def write(text):
        (tmp_path / "orders.txt").write_text(text)
        return tmp_path / "orders.txt"

    return write


def write_study(folder, positions=True, distance=3, exact="true"):
    """The published files of a study in which gene k covers the bases 100k + 1 to 100k + 90."""
    markers = [["genome", "replicon", "start", "end", "name", "locus_tag", "family", "order"]]
    for name, order in ORDERS.items():
        markers.append([name, "chr", 1, 9, "dropped", "", "", ""])
        for k, gene in enumerate(order.replace("-", "").split(), 1):
            ends = (100 * k + 1, 100 * k + 90) if positions else ("", "")
            markers.append([name, f"contig{k // 4}", *ends, gene.upper(), f"tag{k}", gene, k])
    tables = {
        "markers": markers,
        "genomes": [["id", "length", "warnings"], ["=one", 700, ""], ["two", 700, "is a draft"]],
        "pairs": [
            ["genome_a", "genome_b", "distance", "inversion_indel_distance", "exact"],
            ["=one", "three", 1, 1, "true"],
            ["=one", "two", 1, distance, exact],
        ],
    }
    for name, rows in tables.items():
        (folder / f"{name}.tsv").write_text("".join(map(line, rows)))
    text = "".join(f">{name}\n{order} )\n" for name, order in ORDERS.items())
    (folder / "gene_orders.unimog").write_text(text)
    return folder


def test_figure_1_of_the_paper(run, orders):
    status, out, _ = run(orders(FIGURE_1), "--format", "json")
    record = json.loads(out)
    terms = [record[key] for key in ("common", "caps", "cycles", "indel_potential", "cover_cost")]
    assert (status, terms, record["distance"], len(record["steps"])) == (
        0,
        [15, 0, 7, 5, 2],
        15,
        15,
    )
    assert sum(record["leaf_composition"].values()) == 2
    assert "equally short" in record["note"]


def test_text(run, orders):
    _, out, _ = run(orders(">p\nb c x d |\n>q\n-c -b d |\n"))
    words = " ".join(out.split())
    assert "3 common markers + 1 cap" in words
    assert "= 2 distance" in words
    assert "1. deletion of 1 marker [x] between c and d" in words
    assert "2. inversion of 2 markers [b c] between the start and d" in words
    assert "equally short" in words


def test_topology_can_be_chosen(run, orders):
    path = orders(">p\na b c |\n>q\nb c a )\n")
    assert "--topology" in run(path)[2]
    assert "are the same" in run(path, "--topology", "circular")[1]
    assert "2 inversions" in run(path, "--topology", "linear")[1]


def test_repeats_and_little_overlap_are_flagged(run, orders):
    record = json.loads(run(orders(">p\na a x y z )\n>q\na u )\n"), "--format", "json")[1])
    assert not record["exact"]
    assert [warning.split()[0] for warning in record["warnings"]] == ["Repeated", "Under"]


def test_a_study_gives_base_positions(run, tmp_path):
    record = json.loads(run(write_study(tmp_path), "two", "=one", "--format", "json")[1])
    steps = {step["kind"]: step for step in record["steps"]}
    assert steps["inversion"]["first"] == {
        "marker": "-c",
        "in_a": {"replicon": "contig0", "start": 201, "end": 290, "name": "C", "locus_tag": "tag2"},
        "in_b": {"replicon": "contig0", "start": 301, "end": 390, "name": "C", "locus_tag": "tag3"},
    }
    assert steps["insertion"]["last"]["in_a"] is None
    assert steps["deletion"]["last"]["in_b"] is None
    assert "another model" in record["warnings"][0]
    assert record["warnings"][1] == "two: is a draft."
    assert "A contig1:401..490  tag4 X" in run(tmp_path, "=one", "two")[1]


def test_a_draft_with_very_many_left_out_contigs(tmp_path):
    rows = [["id", "left_out"], ["=one", "contig; " * 20_000], ["two", ""]]
    (write_study(tmp_path) / "genomes.tsv").write_text("".join(map(line, rows)))
    # A process of its own, since other tests raise the csv module's limit on a cell.
    command = [sys.executable, "-m", "invindel", "explain", tmp_path, "=one", "two"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "A contig1:401..490  tag4 X" in done.stdout


def test_a_study_without_positions(run, tmp_path):
    write_study(tmp_path, positions=False, exact="false")
    status, out, _ = run(tmp_path, "=one", "two", "--figure", tmp_path / "pair.svg")
    assert status == 0
    assert "contig" not in out
    assert "marks this pair as not exact" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["=one", "too"], "Did you mean two?"),
        ([], "name two different genomes"),
        (["two", "two"], "name two different genomes"),
        (["two", "three"], "no row for this pair"),
        (["=one", "two"], "pairs.tsv has the distance 4"),
        (["=one", "three", "--topology", "linear"], "settled its topology"),
        (["=one", "three", "--figure", "pair.jpg"], "must end in one of"),
    ],
)
def test_bad_requests_are_refused(run, tmp_path, arguments, message):
    status, out, error = run(write_study(tmp_path, distance=4), *arguments)
    assert (status, out) == (2, "")
    assert message in error


@pytest.mark.parametrize("name", ["gene_orders.unimog", "markers.tsv", "pairs.tsv", "genomes.tsv"])
@pytest.mark.parametrize("content", [None, b"", b"\xff\xfe"])
def test_a_broken_study_names_the_file(run, tmp_path, name, content):
    (write_study(tmp_path) / name).unlink()
    if content is not None:
        (tmp_path / name).write_bytes(content)
    status, _, error = run(tmp_path, "=one", "two")
    assert status == 2
    assert name in error


def test_several_chromosomes_are_refused(run, orders):
    status, _, error = run(orders(">p\na b )\nc )\n>q\na b c )\n"))
    assert status == 2
    assert "p has 2 chromosomes" in error


def test_methods_that_disagree_are_an_error(run, orders, monkeypatch):
    monkeypatch.setattr(explanation, "paper_cover", lambda _: explanation.Cover(9, (), "wrong"))
    with pytest.raises(RuntimeError, match="but 9 by"):
        run(orders(FIGURE_1))


def test_figures_have_the_same_bytes_each_time(run, orders, tmp_path):
    starts = {"svg": b"<?xml", "pdf": b"%PDF", "png": b"\x89PNG"}
    for name in ("first", "second"):
        options = [f"--figure={tmp_path / name}.{suffix}" for suffix in starts]
        assert run(orders(FIGURE_1), *options)[0] == 0
    for suffix, start in starts.items():
        content = (tmp_path / f"first.{suffix}").read_bytes()
        assert content.startswith(start)
        assert content == (tmp_path / f"second.{suffix}").read_bytes()


MANY = ">p\n" + " ".join(map(str, range(1, 331))) + "\n>q\n"
MANY += " ".join(str(-k if k % 2 else k) for k in range(1, 331))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (">$\\x$ <b>\na <i&c d |\n>q\na d |\n", {"A: $\\x$ <b>", "1. deletion: <i&c"}),
        (">p\na b )\n>q\nc )\n", {"1. deletion: a, b", "2. insertion: c"}),
        (">p\na b )\n>q\n-a -b )\n", {"Synteny", "Tagged component tree"}),
        (MANY, {"1-2. 2 inversions"}),
    ],
    ids=["odd names", "unrelated", "equal", "long"],
)
def test_figure_labels(run, orders, tmp_path, text, expected):
    assert run(orders(text), "--figure", tmp_path / "pair.svg")[0] == 0
    assert expected <= set(ElementTree.parse(tmp_path / "pair.svg").getroot().itertext())


def test_a_study_from_the_pipeline(run, tmp_path):
    genomes = {"p": [1, 2, 3, 4, 5, 6, 7], "q": [1, 2, -4, -3, 5, 6, 7], "r": [1, 2, 3, 5, 2, 6, 7]}
    folder, out = write_genomes(tmp_path / "genomes", genomes), tmp_path / "out"
    assert cli("run", folder, "--outdir", out, "--cores", 1).returncode == 0
    shutil.rmtree(out / "work")
    for row in read_table(out / "pairs.tsv"):
        record = json.loads(run(out, row["genome_b"], row["genome_a"], "--format", "json")[1])
        assert len(record["steps"]) == int(row["distance"])
    (step,) = json.loads(run(out, "p", "q", "--format", "json")[1])["steps"]
    # Each gene has 366 bases, after a spacer of 40.
    assert [step["first"][side]["end"] for side in ("in_a", "in_b")] == [3 * 406, 4 * 406]
