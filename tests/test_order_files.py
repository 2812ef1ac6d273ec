"""Gene orders as GRIMM and UniMoG read them."""

import pytest

from invindel import InputError
from invindel.genomes.order_files import read_orders
from invindel.study.given_orders import read_given_orders
from invindel.study.loading import load_study

from formats import tar, write, write_files


def spelled(order):
    return " ".join(" ".join([*c.markers, ")" if c.circular else "|"]) for c in order)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (">x\n1 -2; 3 4 ;\n5\n", "1 -2 | 3 4 | 5 |"),
        (">x\n1 {-2 3} (4 5) 6 $\n", "1 -2 3 4 5 6 |"),
        (">x\n(1 2) 3 $ 4\n", "1 2 3 | 4 |"),
        (">x\n( 1 2 ) ( 3 4 )\n", "1 2 ) 3 4 )"),
        (">x\n[1, -2, trnL[uaa]]\n", "1 -2 trnL[uaa] )"),
        (">x\n1;-2;3;4\n", "1 -2 3 4 )"),
        ("Orders of two plastomes (2024)\n>x\na b )\n", "a b )"),
        (">w\na b |\n>x\na b\n", "a b |"),
        (">x\na b ) c d\n", "a b ) c d |"),
        (">Feature 1\n1 2 3\n>x\n1 2 3\n", "1 2 3 )"),
    ],
)
def test_dialects(tmp_path, text, expected):
    assert spelled(read_orders(write(tmp_path / "orders", text))["x"]) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (">x\n1 [2 3] 4 $\n", "genome x has square brackets"),
        (">x\n[ 1 2 ] 3 4 $\n", "genome x has square brackets"),
        ("1 -2 3 )\n>x\n1 2 3 )\n", "line 1: expected '>'"),
        (">Feature x\n1\t90\tgene\n\t\t\tgene\tcox1\n", "is a feature table"),
        (">read\n" + "40 40 38 37 " * 9, "another kind"),
        ("> Hello\nThese are the genomes of last week\n> Bye\nSee you\n", "another kind"),
        (">p\nMKVLAT\n>q\nMKILAS\n", "another kind"),
        (">s\n" + "ACGTACGTAC " * 6, "is FASTA"),
    ],
)
def test_other_text_is_not_taken_for_gene_orders(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"orders.*{cause}"):
        read_orders(write(tmp_path / "orders", text))


@pytest.mark.parametrize("packed", [False, True])
def test_a_file_a_genome_in_any_number(tmp_path, packed):
    files = {f"g{n}.geneorder": f">g{n}\n1 2 3{' |' * (n > 0)}\n" for n in range(30)}
    write_files(tmp_path, {"all.tar": tar(files)} if packed else files)
    study = load_study([], {"genomes": str(tmp_path)})
    given = read_given_orders(study.sources, "auto", "inversion-indel")
    assert study.of_orders and [spelled(genome.order) for genome in given] == ["1 2 3 |"] * 30
