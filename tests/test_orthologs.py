import random
import shutil

import pytest
from Bio.Seq import Seq

import invindel
from invindel.genomes.model import Feature, Genome, Part, Replicon

from support import SENSE, gene_dna, write_genomes

TABLES = {
    "Orthogroups.tsv": "Orthogroup\ta\tb\nOG1\ta_0, a_2\tb_0\nOG2\ta_1\tb_2\nOG3\t\tb_1\n",
    "N0.tsv": (
        "HOG\tOG\tGene Tree Parent Clade\ta.faa\tb.faa\n"
        "OG1\tx\tn0\ta_0, a_2\tb_0\nOG2\tx\tn0\ta_1\tb_2\nOG3\tx\tn0\t\tb_1\n"
    ),
    "roary.csv": (
        '"Gene","Non-unique Gene name","Annotation","No. isolates","Avg group size nuc","a","b"\n'
        '"OG1","","x, y","2","9","a_0\ta_2___7","b_0"\n'
        '"OG2","","","2","9","a_1","b_2"\n"OG3","","","1","9","","b_1"\n'
    ),
    "panaroo.csv": (
        "Gene,Non-unique Gene name,Annotation,a,b\n"
        "OG1,,x,a_0;a_2,b_0\nOG2,,x,a_1_stop,b_2\nOG3,,x,0_refound_1,b_1\n"
    ),
    "plain.csv": "Family;Gene\nOG1;a_0\nOG1;a_2\nOG1;b_0\nOG2;a_1\nOG2;b_2\nOG3;b_1\n",
}


@pytest.fixture
def twins(tmp_path):
    return invindel.read_genomes(write_genomes(tmp_path / "g", {"a": [1, -2, 3], "b": [1, -2, 3]}))


@pytest.mark.parametrize("dna_check", [True, False])
@pytest.mark.parametrize("name", TABLES)
def test_a_users_table_overrides_similarity(tmp_path, twins, name, dna_check):
    (tmp_path / name).write_text(TABLES[name])
    orders = invindel.gene_orders(twins, ortholog_table=tmp_path / name, dna_check=dna_check)
    assert orders == {"a": ["OG1", "-OG2", "OG1"], "b": ["OG1", "-OG3", "OG2"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gene\tfamily\na_0\tx\n", "lists no gene of b"),
        ("gene\tfamily\na_0\tx\na_0\ty\n", "in both x and y"),
        ("one\ttwo\n", "not an ortholog table"),
        ("", "is empty"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(tmp_path, twins, text, message):
    (tmp_path / "t.tsv").write_text(text)
    with pytest.raises(invindel.InputError, match=f"t.tsv.*{message}"):
        invindel.gene_orders(twins, ortholog_table=tmp_path / "t.tsv")


def with_proteins(name, proteins):
    features = tuple(
        Feature("CDS", (Part(1000 * n, 1000 * n + 900, 1),), protein=protein)
        for n, protein in enumerate(proteins)
    )
    return Genome(name, "", name, (Replicon(name, 1000 * len(proteins), True, b"", features),))


def domain(name):
    return str(Seq(gene_dna(name, 100)).translate())[1:-1]


def diverged(protein, share):
    rng = random.Random(protein)
    other = (str(Seq(rng.choice(SENSE)).translate()) for _ in protein)
    return "".join(
        new if rng.random() < share else old for old, new in zip(protein, other, strict=True)
    )


def test_families_do_not_chain_through_shared_domains():
    layouts = ["ABC", "BCD", "CDE", "DEF", "A", "AB", "B"]
    genomes = [with_proteins(x, ["".join(map(domain, x))]) for x in layouts]
    family = {
        name: order[0] for name, order in invindel.gene_orders(genomes, dna_check=False).items()
    }
    assert family["ABC"] not in (family["CDE"], family["DEF"])
    assert family["A"] != family["B"]


@pytest.mark.parametrize("search", ["built-in", "mmseqs2"])
def test_distant_orthologs_join_and_paralogs_stay_apart(search):
    if search == "mmseqs2" and not shutil.which("mmseqs"):
        pytest.skip("MMseqs2 is not installed")
    gene = domain("A") + domain("B") + domain("C")
    first = [gene, diverged(gene, 0.6), domain("D")]
    genomes = [
        with_proteins("a", first),
        with_proteins("b", [diverged(p[1:], 0.45) for p in first]),
    ]
    orders = invindel.gene_orders(genomes, dna_check=False, protein_search=search)
    assert orders["a"] == orders["b"]
    assert len(set(orders["a"])) == 3
    strict = invindel.gene_orders(genomes, dna_check=False, families={"min_identity": 0.8})
    assert not set(strict["a"]) & set(strict["b"])
