"""What was written against release 1, or stored with it, keeps working.

Later releases may add to these lists of names. They may not remove or change an entry.
"""

import inspect
import json
import re
import runpy
import sys
import zipfile
from itertools import combinations

import jsonschema
import pandas as pd
import pytest
import yaml
from Bio import Phylo

import invindel

from support import ROOT, cli, integers, published, read_table

MODELS = ["inversion-indel", "dcj-indel", "inversion", "dcj", "breakpoint"]
TOPOLOGIES = ["auto", "circular", "linear"]

SIGNATURES = {
    "distance": lambda a, b, model="inversion-indel", circular=True: None,
    "compare": lambda a, b, circular=True, *, method="dynamic": None,
    "scenario": lambda a, b, circular=True: None,
    "distance_matrix": lambda orders, model="inversion-indel", circular=True, threads=None: None,
    "neighbor_joining": lambda matrix: None,
    "read_genomes": lambda paths, *, records="auto", replicons="auto": None,
    "gene_orders": lambda genomes, **settings: None,
}

# Each flag with its choices, if it has any.
FLAGS = {
    "run": {"--configfile": [], "--outdir": [], "--cores": []},
    "check": {"--configfile": [], "--cores": []},
    "init": {"--genomes": []},
    "distance": {"--model": MODELS, "--topology": TOPOLOGIES, "--cores": []},
    "explain": {"--format": ["text", "json"], "--figure": [], "--topology": TOPOLOGIES},
    "simulate": {
        "--outdir": [],
        "--format": ["orders", "genbank"],
        "--topology": ["circular", "linear"],
        "--tree": [],
        "--genomes": [],
    },
}
SIMULATE_DEFAULTS = {
    "--genomes": 10,
    "--format": "orders",
    "--topology": "circular",
    "--markers": 100,
    "--events": 3,
    "--inversions": 1,
    "--insertions": 0.5,
    "--deletions": 0.5,
    "--duplications": 0,
    "--indel-length": 3,
    "--divergence": 0.01,
    "--noise": 0,
    "--seed": 1,
}

# Each setting's default, then the other choices or forms that it accepts.
SETTINGS = {
    "genomes": [None, "folder", ["a.gb", "b.gb"]],
    "samples": [None, "samples.tsv"],
    "accessions": [None, ["A", "B+C"]],
    "download_dir": [None, "folder"],
    "records": ["auto", "genomes", "replicons", "contigs"],
    "replicons": ["auto", "largest", "chromosomes", "all", "name", ["one", "two"]],
    "unusable": ["stop", "skip"],
    "outdir": ["results", "folder"],
    "model": MODELS,
    "topology": TOPOLOGIES,
    "kinds": [["CDS", "rRNA", "tRNA"], ["tmRNA"], ["ncRNA"], ["misc_RNA"]],
    "orthologs": ["auto", "names", "proteins", "table"],
    "ortholog_table": [None, "families.tsv"],
    "dna_check": [True, False],
    "synonyms": [None, "synonyms.tsv"],
    "families.min_identity": [0.25, 0, 1],
    "families.min_coverage": [0.6, 0, 1],
    "families.max_evalue": [1e-4, 1e-100, 10],
    "families.paralog_identity": [0.9, 0, 1],
    "protein_search": ["built-in", "mmseqs2"],
    "root": ["none", "midpoint"],
    "outgroup": [None, "a", ["a", "b"]],
    "correction": ["none", "surcharge", "estimate"],
    "surcharge": [0.5, 0, 2],
    "replicates": [100, 0, 100000],
    "seed": [1, 0],
    "reference_tree": [None, "tree.nwk"],
}

ORDERS = {
    "alpha": "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16",
    "beta": "1 2 -5 -4 -3 6 7 8 9 10 11 12 13 14 15 16",
    "gamma": "1 2 -5 -4 -3 6 7 8 9 10 13 14 15 16",
}
IDS = ["alpha", "beta", "delta", "epsilon", "gamma"]
# The events of the history in release_1/README.md. Only delta and epsilon have copies to match.
PLANTED = {
    ("alpha", "beta"): 1,
    ("alpha", "delta"): 3,
    ("alpha", "epsilon"): 3,
    ("alpha", "gamma"): 2,
    ("beta", "delta"): 4,
    ("beta", "epsilon"): 4,
    ("beta", "gamma"): 1,
    ("delta", "gamma"): 5,
    ("epsilon", "gamma"): 5,
}

# One inversion, one deletion and one insertion, each at a site of its own.
A, B = [1, 2, 3, 4, 5, 6, 7], [1, -2, 3, 5, 6, 8, 7]
# Each is the other with its first marker moved to the end: one circle, but two lines.
LINE, ROTATED = [1, 2, 3], [2, 3, 1]


def unpack(folder):
    with zipfile.ZipFile(ROOT / "tests" / "release_1" / "study.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("stored"))


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    """The result folder after a new run in place."""
    folder = unpack(tmp_path_factory.mktemp("rerun"))
    results = folder / "results"
    before = {name: (results / name).stat().st_mtime_ns for name in published(results)}
    done = cli("run", "--configfile", "study.yaml", "--outdir", "results", "--cores", 2, cwd=folder)
    assert done.returncode == 0, done.stderr
    # A file left over from release 1 would pass every comparison with itself.
    for name, time in before.items():
        if (results / name).exists() and (results / name).stat().st_mtime_ns == time:
            (results / name).unlink()
    return results


@pytest.fixture
def command(monkeypatch, capsys):
    """The output of a successful `python -m invindel`, without the cost of a new process."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["invindel", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            runpy.run_module("invindel", run_name="__main__")
        output = capsys.readouterr()
        assert not end.value.code, output.err
        return output.out

    return call


def order_file(folder, a, b):
    path = folder / "orders.unimog"
    path.write_text(f">a\n{' '.join(map(str, a))} )\n>b\n{' '.join(map(str, b))} )\n")
    return path


def key_paths(value, path=""):
    """Every key of a JSON value, with the keys that lead to it."""
    if isinstance(value, list):
        return {path}.union(*(key_paths(item, f"{path}[]") for item in value))
    if isinstance(value, dict):
        return {path}.union(*(key_paths(item, f"{path}/{key}") for key, item in value.items()))
    return {path}


def pairs(results):
    return {(row["genome_a"], row["genome_b"]): row for row in read_table(results / "pairs.tsv")}


# The library


def test_public_names():
    names = {*SIGNATURES, "Comparison", "Genome", "InputError", "Step", "__version__"}
    assert names <= set(invindel.__all__)
    assert all(getattr(invindel, name) for name in names)


@pytest.mark.parametrize("name", SIGNATURES)
def test_parameters_keep_their_names_order_and_defaults(name):
    old = inspect.signature(SIGNATURES[name]).parameters
    new = inspect.signature(getattr(invindel, name)).parameters
    for position, (key, was) in enumerate(old.items()):
        if was.kind is was.VAR_KEYWORD:
            assert any(now.kind is was.kind for now in new.values())
            continue
        assert new[key].default == was.default
        assert new[key].kind in (was.kind, was.POSITIONAL_OR_KEYWORD)
        if was.kind is was.POSITIONAL_OR_KEYWORD:
            assert list(new).index(key) == position
    for key in new.keys() - old.keys():
        now = new[key]
        assert now.default is not now.empty or now.kind in (now.VAR_KEYWORD, now.VAR_POSITIONAL)


@pytest.mark.parametrize(("model", "expected"), list(zip(MODELS, [3, 3, 1, 1, 2], strict=True)))
def test_each_model(model, expected, command, tmp_path):
    found = invindel.distance(A, B, model)
    assert found == expected and type(found) is int
    matrix = invindel.distance_matrix({"z": A, "a": B}, model, True, 1)
    assert list(matrix.index) == list(matrix.columns) == ["z", "a"]
    assert matrix.to_numpy().tolist() == [[0, expected], [expected, 0]]
    text = command("distance", order_file(tmp_path, A, B), "--model", model, "--cores", 1)
    assert text == f"genome\ta\tb\na\t0\t{expected}\nb\t{expected}\t0\n"


def test_names_and_linear_orders():
    assert invindel.distance(["x", "y", "z"], ["x", "-y", "z"]) == 1
    assert invindel.distance(LINE, ROTATED) == 0
    # Two inversions give the reverse complement: 1 2 3, -1 2 3, -1 -3 -2.
    assert invindel.distance(LINE, ROTATED, circular=False) == 2
    assert len(invindel.scenario(LINE, ROTATED, circular=False)) == 2
    assert invindel.compare(LINE, ROTATED, circular=False).caps == 1
    assert invindel.distance_matrix({"a": LINE, "b": ROTATED}, circular=False).loc["a", "b"] == 2


@pytest.mark.parametrize("method", ["dynamic", "paper"])
def test_comparison(method):
    expected = {
        "distance": 3,
        "dcj_indel_distance": 3,
        "inversion_distance": 1,
        "dcj_distance": 1,
        "breakpoint_distance": 2,
        "common": (1, 2, 3, 5, 6, 7),
        "unique_a": (4,),
        "unique_b": (8,),
        "caps": 0,
        "cycles": 5,
        "indel_potential": 2,
        "cover_cost": 0,
        "bad_components": 0,
        "exact": True,
    }
    found = invindel.compare(A, B, method=method)
    assert isinstance(found, invindel.Comparison)
    assert {name: getattr(found, name) for name in expected} == expected
    assert invindel.Comparison(**expected).distance == 3


def test_the_library_matches_every_copy_by_default():
    a, b = [1, 9, 2, 3, 9, 4, 5], [1, 2, 9, 3, 4, 9, 5]
    found = invindel.compare(a, b)
    assert found.common == (1, 2, 3, 4, 5, 9, 9)
    assert (found.unique_a, found.unique_b, found.exact) == ((), (), False)
    assert invindel.distance(a, b) == found.distance
    assert invindel.distance_matrix({"a": a, "b": b}).loc["a", "b"] == found.distance
    assert [step.kind for step in invindel.scenario(a, b)] == ["inversion"] * found.distance


@pytest.mark.parametrize(
    ("b", "kind", "markers"),
    [
        ((1, -3, -2, 4, 5, 6, 7), "inversion", (2, 3)),
        ((1, 4, 5, 6, 7), "deletion", (2, 3)),
        ((1, 8, 9, 2, 3, 4, 5, 6, 7), "insertion", (8, 9)),
    ],
)
def test_step(b, kind, markers):
    assert invindel.scenario(A, b) == [invindel.Step(kind=kind, start=1, markers=markers, genome=b)]


def test_bad_input_is_a_value_error():
    assert issubclass(invindel.InputError, ValueError)
    with pytest.raises(invindel.InputError):
        invindel.distance([1, 0], [1, 2])


def test_neighbor_joining_recovers_an_additive_tree():
    # The path lengths of ((a:1,b:2):5,c:3,d:4).
    rows = [[0, 3, 9, 10], [3, 0, 10, 11], [9, 10, 0, 7], [10, 11, 7, 0]]
    matrix = pd.DataFrame(rows, index=list("abcd"), columns=list("abcd"))
    tree = invindel.neighbor_joining(matrix)
    assert isinstance(tree, Phylo.BaseTree.Tree)
    for x, y in combinations("abcd", 2):
        assert tree.distance(x, y) == pytest.approx(matrix.loc[x, y])


def test_genomes_and_their_orders(stored):
    assert [genome.id for genome in invindel.read_genomes(stored / "genomes")] == IDS
    files = [str(stored / "genomes" / f"{name}.gb") for name in ORDERS]
    genomes = invindel.read_genomes(files, records="genomes", replicons="largest")
    assert all(isinstance(genome, invindel.Genome) for genome in genomes)
    assert [(g.id, g.organism, g.source, g.warnings) for g in genomes] == [
        (name, f"Exemplum {name}", f"{name}.gb", ()) for name in ORDERS
    ]
    orders = invindel.gene_orders(
        genomes,
        kinds=["CDS"],
        orthologs="names",
        synonyms=stored / "synonyms.tsv",
        dna_check=False,
        families={"min_identity": 0.3},
    )
    assert orders == {
        name: [f"-mk{-m}" if m < 0 else f"mk{m}" for m in integers(order)]
        for name, order in ORDERS.items()
    }


# Commands and settings


@pytest.mark.parametrize("name", FLAGS)
def test_flags_and_their_choices(name, command):
    text = command(name, "--help")
    for flag, choices in FLAGS[name].items():
        found = re.search(rf"(?<![\w-]){flag}(?![\w-])(?: \{{(.*?)\}})?", text)
        assert found, flag
        assert set(choices) <= set((found[1] or "").split(",")), flag


def test_version(command):
    assert command("--version") == f"invindel {invindel.__version__}\n"


def test_topology_flags(command, tmp_path):
    path = order_file(tmp_path, LINE, ROTATED)
    for flags, expected in ([], 0), (["--topology", "linear"], 2):
        assert command("distance", path, *flags).splitlines()[1] == f"a\t0\t{expected}"
        record = json.loads(command("explain", path, "--format", "json", *flags))
        assert record["distance"] == expected


def test_init(command, stored, tmp_path):
    command("init", tmp_path, "--genomes", *(stored / "genomes" / f"{name}.gb" for name in IDS))
    assert re.findall(r"genomes/(\w+)\.gb", (tmp_path / "samples.tsv").read_text()) == IDS
    command("check", tmp_path / "study.yaml")


def test_simulate_keeps_its_defaults(command, tmp_path):
    command("simulate", "--outdir", tmp_path / "implied")
    flags = [word for flag in SIMULATE_DEFAULTS.items() for word in flag]
    command("simulate", "--outdir", tmp_path / "given", *flags)
    files = published(tmp_path / "implied")
    assert {"true_orders.unimog", "true_tree.nwk", "events.tsv"} <= files.keys()
    assert files == published(tmp_path / "given")


def test_simulate_annotated_genomes_on_a_given_tree(command, tmp_path):
    (tmp_path / "tree.nwk").write_text("(x:1,y:1,z:1);")
    command(
        *("simulate", "--outdir", tmp_path, "--tree", tmp_path / "tree.nwk", "--markers", 10),
        *("--format", "genbank", "--topology", "linear", "--inversion-length", 2),
    )
    assert {"study.yaml", "noise.tsv", "genomes/x.gb", "genomes/z.gb"} <= published(tmp_path).keys()


def test_explain_keeps_its_keys_and_figures(command, stored, tmp_path):
    figures = [tmp_path / f"pair.{suffix}" for suffix in ("svg", "pdf", "png")]
    flags = [word for figure in figures for word in ("--figure", figure)]
    text = command("explain", stored / "results", "alpha", "gamma", "--format", "json", *flags)
    assert all(figure.stat().st_size for figure in figures)
    place = dict.fromkeys(["replicon", "start", "end", "name", "locus_tag"])
    end = {"marker": None, "in_a": place, "in_b": place}
    step = dict.fromkeys(["kind", "start", "markers", "left", "right"])
    expected = {
        "format_version": 1,
        "genome_a": "alpha",
        "genome_b": "gamma",
        "topology": "circular",
        "distance": 2,
        "exact": True,
        "common": 14,
        "caps": 0,
        "cycles": 13,
        "indel_potential": 1,
        "cover_cost": 0,
        "unique_a": 2,
        "unique_b": 0,
        "bad_components": 0,
        "warnings": [],
    }
    others = {
        "leaf_composition": dict.fromkeys(["A", "B", "clean", "AB"]),
        "cover_case": None,
        "note": None,
        "steps": [{**step, "first": end, "last": end}],
    }
    record = json.loads(text)
    assert {key: record[key] for key in expected} == expected
    assert key_paths(others) <= key_paths(record)
    assert {step["kind"]: step["markers"] for step in record["steps"]} == {
        "inversion": ["mk3", "mk4", "mk5"],
        "deletion": ["mk11", "mk12"],
    }


@pytest.fixture(scope="module")
def schema():
    return yaml.safe_load((ROOT / "workflow" / "schemas" / "config.schema.yaml").read_text())


@pytest.mark.parametrize("name", SETTINGS)
def test_settings_keep_their_defaults_and_choices(name, schema):
    keys, entry = name.split("."), schema
    for key in keys:
        entry = entry["properties"][key]
    assert entry["default"] == SETTINGS[name][0]
    for study in SETTINGS[name]:
        for key in reversed(keys):
            study = {key: study}
        jsonschema.Draft202012Validator(schema).validate(study)


# The stored study. Its files are also the list of release 1's files, columns and keys.


@pytest.mark.parametrize(("a", "b"), list(combinations(IDS, 2)))
def test_explain_gives_the_published_distance(a, b, command, stored):
    results = stored / "results"
    before = published(results)
    record = json.loads(command("explain", results, a, b, "--format", "json"))
    row = pairs(results)[a, b]
    assert record["distance"] == len(record["steps"]) == int(row["distance"])
    for term in ("common", "unique_a", "unique_b", "cycles", "indel_potential", "cover_cost"):
        assert record[term] == int(row[term]), term
    assert published(results) == before


def test_check_accepts_the_study(command, stored):
    assert command("check", stored / "study.yaml") == command(
        "check", "--configfile", stored / "study.yaml", "--cores", 1
    )


def test_a_new_run_writes_every_file(stored, rerun):
    old, new = published(stored / "results"), published(rerun)
    assert len(old) == 21
    assert old.keys() <= {name for name, content in new.items() if content}


@pytest.mark.parametrize(
    "name", ["pairs.tsv", "genomes.tsv", "markers.tsv", "distances.tsv", "corrected_distances.tsv"]
)
def test_a_new_run_writes_every_column(name, stored, rerun):
    old, new = read_table(stored / "results" / name), read_table(rerun / name)
    assert old[0].keys() <= new[0].keys()
    assert len(old) == len(new)


@pytest.mark.parametrize("name", ["provenance.json", "diagnostics.json"])
def test_a_new_run_writes_every_key(name, stored, rerun):
    old, new = (json.loads((folder / name).read_text()) for folder in (stored / "results", rerun))
    assert key_paths(old) <= key_paths(new)


def test_a_new_run_keeps_the_pairs_without_matched_copies(stored, rerun):
    old, new = pairs(stored / "results"), pairs(rerun)
    matrix = {row["genome"]: row for row in read_table(rerun / "distances.tsv")}
    for (a, b), events in PLANTED.items():
        assert int(old[a, b]["distance"]) == int(matrix[a][b]) == events
        numbers = {column: value for column, value in old[a, b].items() if value.isdigit()}
        assert {column: new[a, b][column] for column in numbers} == numbers
    assert all(new[pair]["exact"] == "true" for pair in combinations(ORDERS, 2))


def test_a_new_run_uses_every_part_of_the_study(stored, rerun):
    [renamed] = [row for row in read_table(rerun / "markers.tsv") if row["name"] == "oldH"]
    assert (renamed["genome"], renamed["family"]) == ("beta", "mk8")
    labels = "itol/labels.habitat.txt"
    assert (rerun / labels).read_text() == (stored / "results" / labels).read_text()
    tree = Phylo.read(rerun / "tree.nwk", "newick")
    assert sorted(tip.name for tip in tree.get_terminals()) == IDS
    assert "alpha" in [clade.name for clade in tree.root.clades]
    assert json.loads((rerun / "diagnostics.json").read_text())["reference"]["genomes"] == len(IDS)
