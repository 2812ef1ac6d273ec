"""The commands behind the rules, each used alone and in this process."""

import json
import os
import re
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest
from Bio import Phylo
from studies import clades_study, run_report, run_tree_stages, step

import invindel
from invindel.cli import main
from invindel.jit import Array
from invindel.storage import records
from invindel.storage.genes import read_index, stored_genomes
from invindel.study.study_file import read_study_file

from support import ROOT, invert, make_record, read_table, write_genomes, write_records

ORDERS = {
    "a": [1, 2, 3, 4, 5, 6, 7, 8],
    "b": [1, -3, -2, 4, 5, 6, 7, 8],
    "c": [1, -3, -2, 4, 5, 7, 8],
}


@pytest.fixture
def genomes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_genomes(tmp_path / "genomes", ORDERS)


def refusal(capsys, *words):
    capsys.readouterr()
    assert main(list(map(str, words))) == 2
    return capsys.readouterr().err


class Row(NamedTuple):
    dna: bytes
    inner: tuple[tuple[str, int], ...]
    place: float | None


@dataclass
class Record:
    rows: list[Row]
    by_number: dict[int, Row]
    names: frozenset[str]
    numbers: Array
    bits: int


def test_a_record_comes_back_with_its_types(tmp_path):
    row = Row(b"AC\xff", (("é", 1),), 0.1 + 0.2)
    given = Record([row, Row(b"", (), None)], {3: row}, frozenset("ab"), np.arange(3), 1 << 20_000)
    records.save(given, tmp_path / "record.json")
    found = records.load(Record, tmp_path / "record.json", "", "test")
    assert (found.rows, found.by_number, found.names) == (given.rows, {3: row}, {"a", "b"})
    assert (found.numbers.tolist(), type(found.rows[0])) == ([0, 1, 2], Row)
    assert found.bits.bit_length() == 20_001
    assert b'"columns":["dna","inner","place"]' in (tmp_path / "record.json").read_bytes()


def test_the_commands_by_hand_with_their_defaults(genomes, tmp_path):
    step("extract", "genomes")
    step("orthologs", "genes.zip")
    step("markers", "genes.zip", "orthologs.json")
    step("distances", "gene_orders.unimog")
    step("tree", "distances.tsv", root="midpoint")
    matrix = (tmp_path / "distances.tsv").read_text()
    assert matrix == "genome\ta\tb\tc\na\t0\t1\t2\nb\t1\t0\t1\nc\t2\t1\t0\n"
    assert Phylo.read("tree.nwk", "newick").distance("a", "c") == 2
    path = tmp_path / "genes.zip"
    assert list(stored_genomes(path, read_index(path))) == invindel.read_genomes(genomes)
    with zipfile.ZipFile(path) as members:
        assert all(json.loads(members.read(name)) for name in members.namelist())


def test_an_added_or_changed_genome_is_the_only_one_read(genomes, tmp_path):
    step("extract", "genomes", cache="cache")
    write_genomes(genomes, {"d": [1, 2, 3], "b": ORDERS["a"]})
    step("extract", "genomes", cache="cache", log="log")
    assert re.findall(r"DEBUG read .*(\w\.gb)", (tmp_path / "log").read_text()) == ["b.gb", "d.gb"]
    step("extract", "genomes", output="fresh.zip")
    assert (tmp_path / "genes.zip").read_bytes() == (tmp_path / "fresh.zip").read_bytes()


def test_wrong_files_and_missing_parts_are_refused(genomes, tmp_path, capsys):
    step("extract", "genomes")
    step("orthologs", "genes.zip")
    step("extract", genomes / "a.gb", genomes / "b.gb", output="two.zip")
    step("markers", "genes.zip", "orthologs.json", part="1/2", output="half.zip")
    (tmp_path / "orders").write_text(">a\n1 2 3 )\n>b\n1 -2 3 )\n")
    step("distances", "orders", part="1/2", output="half.npy")
    (tmp_path / "skew.tsv").write_text("\ta\tb\na\t0\t1\nb\t2\t0\n")
    (tmp_path / "other.tsv").write_text("\ta\tz\na\t0\t1\nz\t1\t0\n")
    before = set(os.listdir())
    for command, message in {
        "orthologs absent.zip": "absent.zip: cannot be read",
        "orthologs genes.zip --min-identity 2": "min_identity.*maximum",
        "markers genes.zip orders": "orders: is not a file of `invindel orthologs`",
        "markers two.zip orthologs.json": "is from other genomes",
        "markers genes.zip orthologs.json --gather half.zip": "lack b",
        "distances orders --gather half.npy": "lack some pairs",
        "distances orders --part 1/2": "need each other",
        "tree skew.tsv": "skew.tsv: is not a symmetric matrix",
        "tree other.tsv --orders orders": "is not the matrix of orders",
        "tree other.tsv --replicates 5": "--replicates needs --orders",
        "report .": "provenance.json: cannot be read",
    }.items():
        assert re.search(message, refusal(capsys, *command.split())), command
    assert set(os.listdir()) == before


@pytest.mark.parametrize(("min_branch", "clades"), [(0, 2), (0.25, 2), (None, 1)])
def test_a_branch_under_half_an_event_is_contracted(tmp_path, min_branch, clades):
    # The path lengths of ((a:1,b:1):0.25,c:1,d:1).
    rows = ["\ta\tb\tc\td", "a\t0\t2\t2.25\t2.25", "b\t2\t0\t2.25\t2.25"]
    rows += ["c\t2.25\t2.25\t0\t2", "d\t2.25\t2.25\t2\t0"]
    (tmp_path / "matrix.tsv").write_text("\n".join(rows))
    step("tree", tmp_path / "matrix.tsv", outdir=tmp_path, min_branch=min_branch)
    assert (tmp_path / "tree.nwk").read_text().count("(") == clades


def test_support_contracts_as_the_tree_does(tmp_path):
    """The inner branch has 6 events, of which a replicate that drops markers may see fewer."""

    def support(shortest):
        orders = {name: list(range(1, 41)) for name in "abcd"}
        for number, name in enumerate("abcd"):
            for start in (21 + 4 * number, *(range(1, 18, 3) if name in "ab" else ())):
                orders[name] = invert(orders[name], start, start + 1)
        out = run_tree_stages(tmp_path / str(shortest), orders, min_branch=shortest, replicates=400)
        return re.findall(r"\)(\d+):", (out / "tree.nwk").read_text())

    assert int(*support(0)) > 80 > 30 > int(*support(5.5))
    assert support(6.5) == []


def test_checksums_tell_a_mixed_folder_and_old_results_go(tmp_path, capsys):
    out = run_tree_stages(tmp_path, clades_study("abcd"), correction="surcharge")
    flags = {"output": out / "provenance.json", "inventory": out / "inventory"}
    kept = [out / "tree.nwk", out / "distances.tsv"]
    optional = [out / "corrected_distances.tsv", out / "itol" / "labels.txt"]
    step("provenance", out / "decisions.json", results=kept + optional, **flags)
    step("verify", out)
    optional[1].write_text("edited")
    assert "itol/labels.txt. Run the study again" in refusal(capsys, "verify", out)
    step("provenance", out / "decisions.json", results=kept, **flags)
    assert [path.exists() for path in kept + optional] == [True, True, False, True]


def test_the_report_draws_the_tree_of_the_files(tmp_path):
    from invindel.phylogeny.formats import newick
    from invindel.storage.trees import read_assessment

    names = sorted(["1", "a b", "it's (é)", "x:y;z,", "''", "007"])
    out = run_report(tmp_path, clades_study(names), outgroup="007")
    found = read_assessment(out / "tree.nwk", out / "diagnostics.json", names)
    assert newick(found.tree.to_phylo(found.support)) == (out / "tree.nwk").read_text()
    assert found.tree.rooted and len(found.support) == 3


@pytest.mark.parametrize(
    ("setting", "table", "message"),
    [
        ("ortholog_table: table", "gene\tfamily\nzzz\tf1\n", "lists no gene of"),
        ("overrides: table", "genome\tfeature\tfamily\na\tmk9\tdrop\n", "no annotated feature"),
        ("ortholog_table: table\northologs: names", "gene\tfamily\na_0\tf\n", "need each other"),
        ("kinds: [tmRNA]", "", "'kinds'"),
        ("protein_search: mmseqs2", "", "needs the program mmseqs"),
        ("outgroup: cc", "", "Did you mean 'c'"),
        ("outgroup: [a, b, c]", "", "names every genome"),
        (
            "history: reference\nreference_tree: table",
            "(a,b,(d,e));",
            "lacks c, so events cannot be placed",
        ),
        ("history: reference", "", "needs the setting 'reference_tree'"),
    ],
)
def test_check_refuses_what_a_run_would(genomes, monkeypatch, capsys, setting, table, message):
    monkeypatch.setenv("PATH", str(genomes))
    if "reference_tree" in setting:
        write_genomes(genomes, dict.fromkeys("de", ORDERS["a"]))
    (genomes.parent / "table").write_text(table)
    (genomes.parent / "study.yaml").write_text(f"genomes: genomes\n{setting}\n")
    assert message in refusal(capsys, "check")
    with pytest.raises(invindel.InputError, match=message):
        invindel.run("study.yaml")


def test_quoted_values_stay_as_they_are(tmp_path):
    text = "genomes:\t\"set -  1:  x  # y\"\noutgroup:\n -\t'a:\tb'\n - it's -  2\nroot:\xa0none\n"
    (tmp_path / "study.yaml").write_text(text)
    assert read_study_file(tmp_path / "study.yaml", []) == {
        "genomes": "set -  1:  x  # y",
        "outgroup": ["a:\tb", "it's -  2"],
        "root": "none",
    }


def test_run_takes_drafts_and_skips_a_bad_file(genomes, tmp_path):
    parts = enumerate(([5, 6, 7, 8], [-4, -3, -2, -1]))
    contigs = [make_record(order, f"contig_{number}", False) for number, order in parts]
    for contig in contigs:
        contig.annotations["organism"] = "Exemplum d"
    write_records(genomes / "d.gb", *contigs)
    (genomes / "e.gb").write_text("")
    with pytest.warns(UserWarning, match="skipped .*e.gb: is empty"):
        study = invindel.run(genomes, unusable="skip", replicates=0, history="none")
    with_draft = study.pairs[study.pairs.genome_b == "d"][["distance", "exact", "warning"]]
    assert with_draft.values.tolist() == [[distance, False, "draft"] for distance in range(3)]
    assert study.genomes.status.tolist() == [*["complete"] * 3, "draft", "skipped"]
    assert study.history is None and study.orders["d"].gaps
    assert os.listdir() == ["genomes"]

    step("extract", "genomes", unusable="skip")
    step("orthologs", "genes.zip")
    step("markers", "genes.zip", "orthologs.json", unusable="skip")
    step("distances", "gene_orders.unimog", matching="matching.tsv", repeats="site")
    rows = read_table(tmp_path / "pairs.tsv")
    assert [row["warning"] for row in rows] == study.pairs.warning.tolist()
    assert "is empty" in read_table(tmp_path / "genomes.tsv")[-1]["warnings"]


def test_the_library_and_the_commands_need_no_posix(tmp_path):
    (tmp_path / "orders").write_text(">a\n1 2 3 )\n>b\n1 -2 3 )\n")
    script = """if True:
        import sys
        sys.modules["fcntl"] = sys.modules["resource"] = None
        import invindel
        from invindel.cli import _parser, main
        _parser("")
        assert main(["distances", "orders", "--log", "log"]) == 0
        print(invindel.run("orders", history="none").distances.loc["a", "b"])
    """
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    options = {"cwd": tmp_path, "env": environment, "capture_output": True, "text": True}
    done = subprocess.run([sys.executable, "-c", script], **options)
    assert done.stdout == "1\n", done.stderr


def test_a_reference_tree_that_lacks_a_genome_still_serves_for_comparison(tmp_path):
    (tmp_path / "o.unimog").write_text(
        "".join(f">{n}\n1 2 3 4 5 )\n" for n in "abcd") + ">e\n1 -2 3 4 5 )\n"
    )
    (tmp_path / "r.nwk").write_text("(a,b,(c,d));")
    with pytest.warns(UserWarning, match="reference tree lacks 1 genome"):
        study = invindel.run(tmp_path / "o.unimog", reference_tree=tmp_path / "r.nwk")
    assert study.history.length == 1
