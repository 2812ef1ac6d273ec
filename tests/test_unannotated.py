"""Genomes that come as DNA alone."""

import gzip
import sys

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import invindel
from invindel import InputError, read_genomes
from invindel.cli import main

from formats import fasta, flat, write, write_files
from marking import mutated
from support import ROOT, cli, make_record, read_table

pytestmark = pytest.mark.filterwarnings("ignore")
ORDER = [1, -2, 3, 4, -5, 6]
ANNOTATED = flat(make_record(ORDER, "a"))
# The codons of FFGHPEVY, which every cox1 has.
COX1 = "TTTTTTGGTCATCCTGAAGTTTAT"


@pytest.fixture(scope="module")
def bacterium():
    """The start of a genome with genetic code 4, and a place between two of its genes."""
    with gzip.open(ROOT / "resources" / "hepatoplasmataceae" / "AP027078.gb.gz", "rt") as handle:
        record = SeqIO.read(handle, "genbank")
    ends = [int(f.location.end) for f in record.features if f.type == "CDS"]
    return str(record.seq[: next(end for end in ends if end > 110_000)]), ends[30], ends[50]


def strains(bacterium):
    dna, start, end = bacterium
    turned = dna[:start] + reverse_complement(dna[start:end]) + dna[end:]
    return {"first.fna": f">x\n{dna}\n", "turned.fna": f">x\n{turned[5000:]}{turned[:5000]}\n"}


def test_relatives_give_their_genes_even_where_most_genomes_are_unannotated(tmp_path):
    short = make_record([1, -2, -4, -3, -5, 6])
    files = {f"b{n}.fa": f">x\n{mutated(str(short.seq), 0.03, n)}\n" for n in range(3)}
    found = invindel.run(write_files(tmp_path, files | {"a.gb": ANNOTATED}), replicates=0)
    assert found.distances["a"].tolist() == [0, 1, 1, 1]
    assert found.genomes["genes_from"].tolist() == ["annotation", *["relatives"] * 3]
    assert found.genomes["markers"].tolist() == [6] * 4
    assert not any("unusually many" in warning for warning in found.warnings)


def test_a_genome_with_genes_that_no_relative_has_is_not_exact(tmp_path):
    files = {"a.gb": ANNOTATED, "b.fa": fasta(make_record([*ORDER, 7, 8]))}
    found = invindel.run(write_files(tmp_path, files), replicates=0)
    assert "unusually few markers" in found.genomes["warnings"][1]
    assert not found.pairs["exact"][0]


def test_without_a_relative_genes_are_called_under_the_right_code(tmp_path, bacterium):
    write_files(tmp_path, strains(bacterium) | {"a.gb": ANNOTATED})
    orders = invindel.gene_orders(read_genomes(tmp_path))
    assert len(orders["first"]) > 70
    assert invindel.distance(orders["first"], orders["turned"], "inversion", repeats="site") == 1


def test_the_workflow_calls_genes_too(tmp_path, bacterium):
    write_files(tmp_path / "in", strains(bacterium))
    done = cli("run", tmp_path / "in", "--outdir", tmp_path / "out", "--cores", 1)
    assert done.returncode == 0, done.stderr
    genomes = read_table(tmp_path / "out" / "genomes.tsv")
    assert [row["genes_from"] for row in genomes] == ["pyrodigal, code 4"] * 2
    assert read_table(tmp_path / "out" / "pairs.tsv")[0]["inversion_distance"] == "1"


def test_a_fasta_file_of_mitogenomes_holds_a_genome_each(tmp_path):
    text = "".join(f">m{n}\n{make_record([n, n + 5]).seq}{COX1}\n" for n in (1, 2))
    genomes = read_genomes(write(tmp_path / "all.fa", text))
    assert [(g.id, g.replicons[0].organelle) for g in genomes] == [
        *(("m1", "mitochondrion"), ("m2", "mitochondrion"))
    ]


@pytest.mark.parametrize(
    ("files", "setting", "cause"),
    [
        ({"b.fa": f">x\n{make_record([7, 8]).seq}{COX1}\n"}, "", "annotate it with MITOS2"),
        ({"b.fa": fasta(make_record([7]), "x chloroplast")}, "", "annotate it with GeSeq"),
        ({"b.fa": fasta(make_record([7, 8]))}, "", "pip install 'invindel[fasta]'"),
        ({"b.fa": fasta(make_record(ORDER), "mtDNA")}, "dna_check: false", "dna_check: false"),
    ],
)
def test_check_refuses_what_a_run_does(tmp_path, capsys, monkeypatch, files, setting, cause):
    monkeypatch.setitem(sys.modules, "pyrodigal", None)
    write_files(tmp_path / "in", files | {"a.gb": ANNOTATED})
    study = write(tmp_path / "study.yaml", f"genomes: in\n{setting}\n")
    with pytest.raises(InputError) as raised:
        invindel.run(study)
    assert main(["check", str(study)]) == 2
    assert cause in str(raised.value) and str(raised.value) in capsys.readouterr().err
