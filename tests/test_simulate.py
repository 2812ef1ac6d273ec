import json
from collections import Counter

import pytest
from Bio import Phylo, SeqIO

import invindel
from invindel.cli import main
from invindel.genomes.order_files import read_orders

from support import invert, read_table


def simulate(folder, *options):
    assert main(["simulate", "--outdir", str(folder), *map(str, options)]) == 0
    return folder


def orders_in(path):
    return {name: [*map(int, order[0].markers)] for name, order in read_orders(path).items()}


def test_the_events_lead_to_the_genomes(tmp_path):
    simulate(tmp_path, "--genomes", 6, "--events", 12, "--duplications", 0.5)
    events, tree = (
        read_table(tmp_path / "events.tsv"),
        Phylo.read(tmp_path / "true_tree.nwk", "newick"),
    )
    assert len({event["kind"] for event in events}) == 4
    for name, expected in orders_in(tmp_path / "gene_orders.unimog").items():
        order = list(range(1, 101))
        for clade in tree.get_path(name):
            steps = [event for event in events if event["child"] == clade.name]
            assert len(steps) == clade.branch_length
            for event in steps:
                start, markers = int(event["position"]) - 1, json.loads(event["markers"])
                stop = start + int(event["length"])
                if event["kind"] == "inversion":
                    order = invert(order, start, stop)
                elif event["kind"] == "deletion":
                    assert order[start:stop] == markers
                    del order[start:stop]
                else:
                    assert (markers[0] in order) == (event["kind"] == "duplication")
                    order[start:start] = markers
        assert order == expected


@pytest.mark.parametrize("topology", ["circular", "linear"])
def test_no_inversion_distance_exceeds_the_true_events(tmp_path, topology):
    simulate(
        tmp_path, "--insertions", 0, "--deletions", 0, "--markers", 500, "--topology", topology
    )
    tree, orders = (
        Phylo.read(tmp_path / "true_tree.nwk", "newick"),
        orders_in(tmp_path / "gene_orders.unimog"),
    )
    matrix = invindel.distance_matrix(orders, circular=topology == "circular")
    hidden = [tree.distance(a, b) - matrix[a][b] for a in orders for b in orders]
    assert min(hidden) == 0
    assert max(hidden) <= 2 < matrix.max().max()


def test_genbank_files_give_back_the_true_distances(tmp_path):
    simulate(tmp_path, "--format", "genbank", "--genomes", 4, "--markers", 20, "--events", 2)
    proteins = {}
    for path in (tmp_path / "genomes").iterdir():
        record = SeqIO.read(path, "genbank")
        for feature in record.features[1:]:
            protein = feature.extract(record.seq).translate(table=11, cds=True)
            assert [protein] == feature.qualifiers["translation"]
            proteins.setdefault(feature.qualifiers["gene"][0], set()).add(str(protein))
    assert max(map(len, proteins.values())) > 1
    found = invindel.gene_orders(invindel.read_genomes(tmp_path / "genomes"))
    truth = orders_in(tmp_path / "true_orders.unimog")
    assert invindel.distance_matrix(found).equals(invindel.distance_matrix(truth))


def test_noise_changes_only_the_annotation_and_is_recorded(tmp_path):
    options = "--format", "genbank", "--genomes", 2, "--markers", 60
    folders = simulate(tmp_path / "a", *options), simulate(tmp_path / "b", *options, "--noise", 0.4)
    clean, noisy = (SeqIO.read(folder / "genomes" / "g1.gb", "genbank") for folder in folders)
    assert clean.seq == noisy.seq
    by_start, seen = {feature.location.start: feature for feature in noisy.features[1:]}, Counter()
    for feature in clean.features[1:]:
        other = by_start.get(feature.location.start)
        if other is None:
            seen["missing"] += 1
        elif other.location.strand != feature.location.strand:
            seen["wrong strand"] += 1
        elif other.qualifiers.get("gene") != feature.qualifiers["gene"]:
            seen["wrong name" if "gene" in other.qualifiers else "unnamed"] += 1
    rows = read_table(folders[1] / "noise.tsv")
    assert seen == Counter(row["mistake"] for row in rows if row["genome"] == "g1")
    assert len(seen) == 4


def test_a_given_tree_and_a_seed_fix_the_files(tmp_path):
    (tmp_path / "tree.nwk").write_text("(('a b':0,c:0):9,d:9);")
    a, b, c = (
        orders_in(
            simulate(tmp_path / n, "--tree", tmp_path / "tree.nwk", "--seed", seed)
            / "gene_orders.unimog"
        )
        for n, seed in zip("abc", (1, 1, 2), strict=True)
    )
    assert a == b != c
    assert a["a b"] == a["c"] != a["d"]


@pytest.mark.parametrize(
    ("tree", "message"),
    [("(a,b,c);", "needs a length"), ("(a:1,'../b':1);", "file name"), ("(a:1,b:1);", "mixed up")],
)
def test_bad_input_writes_nothing(tmp_path, capsys, tree, message):
    (tmp_path / "genomes").mkdir()
    (tmp_path / "genomes" / "mine.gb").write_text("")
    (tmp_path / "tree.nwk").write_text(tree)
    options = ["--outdir", str(tmp_path), "--tree", str(tmp_path / "tree.nwk")]
    assert main(["simulate", "--format", "genbank", *options]) == 2
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["genomes", "mine.gb", "tree.nwk"]
