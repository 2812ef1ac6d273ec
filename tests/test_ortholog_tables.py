"""Ids that genomes share, and genes in pieces."""

from dataclasses import replace

import pytest

import invindel

from formats import write
from marked import mark
from marking import cds, flip, genome, joined, stretch
from support import gene_dna

pytestmark = pytest.mark.filterwarnings("ignore")


def numbered(name, *pieces, source=None):
    """Every genome counts its locus tags from t0."""
    made = genome(*pieces)
    (replicon,) = made.replicons
    features = [f._replace(gene="", locus_tag=f"t{n}") for n, f in enumerate(replicon.features)]
    replicons = (replace(replicon, features=tuple(features)),)
    return replace(made, id=name, source=source or f"{name}.gb", replicons=replicons)


@pytest.mark.parametrize(
    "text",
    [
        "Orthogroup\ta\tb.faa\nX\tt0\tt0\nY\tt1\t\nZ\tt2\tt2\n",
        "genome,gene,family\na,t0,X\na,t1,Y\na,t2,Z\nb,t0,X\nb,t2,Z\n",
    ],
)
@pytest.mark.parametrize("name", ["b", "renamed"])
def test_an_id_counts_only_in_its_genomes_column(tmp_path, text, name):
    a = numbered("a", cds(1), cds(2), cds(3))
    b = numbered(name, cds(1), cds(9), cds(3), source="b.gbk")
    orders = invindel.gene_orders([a, b], ortholog_table=write(tmp_path / "t", text))
    assert orders["a"] == [*"XYZ"]
    assert orders[name][::2] == [*"XZ"] and orders[name][1] != "Y"


def test_a_genome_without_a_column_does_not_borrow_anothers(tmp_path):
    genomes = [numbered(name, cds(1), cds(2)) for name in "ac"]
    table = write(tmp_path / "t", "Orthogroup\ta\tb\nX\tt0\tt0\nY\tt1\tt1\n")
    with pytest.raises(invindel.InputError, match="no column named c"):
        invindel.gene_orders(genomes, ortholog_table=table)


@pytest.mark.parametrize("dna_check", [True, False])
@pytest.mark.parametrize("turn", [joined, flip])
def test_the_pieces_of_a_gene_are_one_marker_and_its_copies_are_two(tmp_path, dna_check, turn):
    dna = gene_dna("whole", 400)
    first, second = stretch(dna[:500]), stretch(dna[500:])
    pieces = joined((dna[:500], first[1]), second)
    genomes = [
        numbered("a", cds(1), stretch(dna), cds(3)),
        numbered("b", cds(1), turn(pieces), cds(3)),
        numbered("c", cds(1), stretch(dna), stretch(dna), cds(3)),
    ]
    rows = "X,,,t0,t0,t0\nY,,,t1,t1;t2,t1;t2\nZ,,,t2,t3,t3\n"
    table = write(tmp_path / "t.csv", f"Gene,Non-unique Gene name,Annotation,a,b,c\n{rows}")
    found = mark(genomes, ortholog_table=str(table), dna_check=dna_check)
    assert ["".join(found[name].order).replace("-", "") for name in "abc"] == ["XYZ", "XYZ", "XYYZ"]
    assert sum("a piece of Y" in row.evidence for row in found["b"].rows) == 1
