"""Gaps and mobile families on their way through a study's tables, tree and explanations."""

import json
import random

import numpy as np
import pytest
from Bio import Phylo
from studies import run_tree_stages

from invindel.cli import main
from invindel.engine.chromosomes import genome_matrix
from invindel.errors import InputError
from invindel.genomes.matching_table import DRAFT, PARTIAL, format_matching, read_matching
from invindel.genomes.model import Chromosome
from invindel.genomes.order_files import format_unimog
from invindel.phylogeny.correction import Measure, corrected
from invindel.phylogeny.panel import make_panel

from support import invert, read_table


def genome(text, mobile="", circular=True):
    """Chromosomes are parted by ";", and "|" is a gap."""
    chromosomes = []
    for words in map(str.split, text.split(";")):
        gaps = [at - words[:at].count("|") for at, word in enumerate(words) if word == "|"]
        markers = tuple(word for word in words if word != "|")
        chromosomes.append(Chromosome(markers, circular, tuple(gaps), frozenset(mobile.split())))
    return tuple(chromosomes)


ORDERS = {
    "whole": genome("1 2 m 3 4 5 6 7 8", "m"),
    "part": genome("| 1 2 m 3 4 5"),
    "lost": genome("1 2 m 3 4 5"),
    "moved": genome("1 2 3 4 m 5 6 7 8", "m"),
    "draft": genome("1 2 m 3 4 | 5 6 7 8"),
}
CAVEATS = {"part": PARTIAL, "draft": DRAFT}


def pairs_of(work):
    columns = ("distance", "lower_bound", "unknown", "exact", "warning")
    return {
        (row["genome_a"], row["genome_b"]): [row[column] for column in columns]
        for row in read_table(work / "pairs.tsv")
    }


@pytest.mark.parametrize("repeats", ["site", "maximal"])
def test_the_table_of_pairs(tmp_path, repeats):
    pairs = pairs_of(run_tree_stages(tmp_path, ORDERS, caveats=CAVEATS, repeats=repeats))
    assert pairs["part", "whole"] == ["0", "0", "3", "false", "partial; unknown markers"]
    assert pairs["lost", "whole"] == ["1", "1", "0", "true", ""]
    assert pairs["draft", "whole"] == ["0", "0", "0", "false", "draft"]
    moved = ["2", "0", "0", "false", ""] if repeats == "site" else ["3", "3", "0", "true", ""]
    assert pairs["moved", "whole"] == moved


@pytest.mark.parametrize("repeats", ["site", "maximal"])
def test_several_chromosomes(tmp_path, repeats):
    orders = {
        "a": genome("1 r 2 3 ; 4 r 5 6 7", circular=False),
        "b": genome("| -5 -r -4 ; 1 r 2 3", circular=False),
        "c": genome("1 r 2 3 ; 4 5 6 7", circular=False),
        "d": genome("1 r 2 3 | ; 4 r 5", circular=False),
    }
    pairs = pairs_of(run_tree_stages(tmp_path, orders, model="dcj-indel", repeats=repeats))
    assert pairs["a", "b"] == ["0", "0", "2", "false", "unknown markers"]
    assert pairs["a", "c"] == ["1", "0", "0", "false", ""]
    assert pairs["a", "d"] == ["1", "1", "0", "true", ""]


def test_sites_on_several_chromosomes_outlast_renaming_and_rotation():
    rng = random.Random(1)
    given = [genome("1 2 r 3 r 4 ; 5 6 r s 7"), genome("1 2 r 3 4 ; 5 r 6 r s 7")]
    for _ in range(30):
        names = dict(zip("1234567rs", rng.sample("abcdefghi", 9), strict=True))
        orders = [
            [(np.roll([names[m] for m in c.markers], rng.randrange(6)), True) for c in order]
            for order in given
        ]
        assert genome_matrix(orders, "dcj-indel", repeats="site")[0, 1] == 2


@pytest.mark.parametrize("correction", ["none", "surcharge", "estimate"])
def test_partial_genomes_do_not_join_for_what_both_lack(tmp_path, correction):
    base = list(range(1, 121))
    other = invert(invert(base, 10, 25), 30, 45)
    orders = {}
    for name, markers in {"a": base, "b": other}.items():
        orders[name] = genome(" ".join(map(str, markers)))
        holed = ["|" if m > 50 and m % 10 > 4 else str(m) for m in markers]
        orders[name.upper()] = genome(" ".join(holed))
    work = run_tree_stages(tmp_path, orders, repeats="site", correction=correction)
    (clade,) = Phylo.read(work / "tree.nwk", "newick").get_nonterminals()[1:2]
    assert sorted(tip.name for tip in clade.get_terminals()) in (["A", "a"], ["B", "b"])
    assert clade.confidence == 100
    raw = genome_matrix(list(orders.values()))
    panel = make_panel(list(orders.values()), raw)
    assert corrected(raw, panel, Measure("inversion-indel", correction), 1)[0, 1] == 0


def test_the_matching_table_keeps_gaps_mobile_families_and_caveats(tmp_path):
    orders = {**ORDERS, "=two": genome("1 | 2 ; 3 =m |", "=m 3")}
    path = tmp_path / "matching.tsv"
    path.write_text(format_matching(orders, CAVEATS))
    bare = {name: tuple(Chromosome(*c[:2]) for c in order) for name, order in orders.items()}
    assert read_matching(path, bare) == (orders, CAVEATS)
    path.write_text(path.read_text().replace("1:1 2:2", "1:1 2:3"))
    with pytest.raises(InputError, match="genome =two has no place '2:3'"):
        read_matching(path, bare)


def test_explain_matches_as_the_study_did(tmp_path, capsys):
    def explained(*arguments):
        assert main(["explain", *map(str, arguments), "--format", "json"]) == 0
        record = json.loads(capsys.readouterr().out)
        return sorted(step["kind"] for step in record["steps"]), record["unknown"], record["exact"]

    work = run_tree_stages(tmp_path, ORDERS, caveats=CAVEATS, repeats="site")
    (work / "gene_orders.unimog").write_text(format_unimog(ORDERS))
    (work / "matching.tsv").write_text(format_matching(ORDERS, CAVEATS))
    (work / "markers.tsv").write_text(
        "genome replicon start end name locus_tag family order".replace(" ", "\t")
    )
    assert explained(work, "moved", "part") == (["deletion", "insertion"], ["6", "7", "8"], False)
    assert explained(work, "whole", "lost") == (["deletion"], [], True)
    assert explained(work, "whole", "draft") == ([], [], False)
    assert main(["explain", str(work), "whole", "lost", "--repeats", "site"]) == 2

    path = tmp_path / "orders.txt"
    path.write_text(">a\n1 r 2 3 r 4 5 )\n>b\n1 r 2 3 4 r 5 )\n")
    assert explained(path, "--repeats", "site")[0] == ["deletion", "insertion"]
    assert "inversion" in explained(path)[0]
    assert main(["distance", str(path), "--repeats", "site"]) == 0
    assert "a\t0\t2\n" in capsys.readouterr().out
