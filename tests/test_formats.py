"""GFF3 and feature tables as their specifications allow them, and one matrix from all formats."""

import gzip
import random

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement
from Bio.SeqFeature import SeqFeature, SimpleLocation

import invindel
from invindel import InputError, read_genomes

from formats import FORMS, fasta, flat, write, write_files
from support import gene_dna, make_record, random_dna

# Its genes lie at 41..406, 447..812 and 853..1218.
RECORD = make_record([1, 2, 3], "s")
DNA = random_dna(random.Random(1), 3000)


def from_gff(folder, rows, dna=DNA, title="s", name="s"):
    """A row is a type, two positions, a strand, and attributes."""
    lines = ["{}\t.\t{}\t{}\t{}\t.\t{}\t.\t{}\n".format(name, *row) for row in rows]
    text = f"##gff-version 3\n{''.join(lines)}##FASTA\n>{title}\n{dna}\n"
    return read_genomes(write(folder / "g.gff3", text))[0].replicons[0]


def parts(replicon):
    return [list(feature.parts) for feature in replicon.features]


@pytest.mark.parametrize(
    ("written", "kind", "product"),
    [
        ("SO:0000316", "CDS", ""),
        ("edited_CDS", "CDS", ""),
        ("SO:0000650", "rRNA", "small subunit ribosomal RNA"),
        ("mt_LSU_rRNA", "rRNA", "large subunit ribosomal RNA"),
        ("rRNA_16S", "rRNA", "16S ribosomal RNA"),
        ("SO:0000259", "tRNA", "tRNA-Gln"),
        ("mt_tRNA", "tRNA", ""),
        ("tRNA_gene", "tRNA", ""),
        ("SO:0001217", "gene", ""),
        ("lnc_RNA", "ncRNA", ""),
        ("snoRNA_gene", "ncRNA", ""),
        ("SO:0000584", "tmRNA", ""),
    ],
)
def test_types_of_the_sequence_ontology(tmp_path, written, kind, product):
    rows = [(written, 11, 100, "+", "ID=x"), ("CDS_region", 201, 260, "+", "ID=y")]
    assert [(f.kind, f.product) for f in from_gff(tmp_path, rows).features] == [(kind, product)]


@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize(
    "exons",
    [
        [(2801, 2850), (2951, 3050), (3101, 3160)],
        [(1, 50), (101, 160), (2801, 2850), (2951, 3000)],
    ],
)
def test_a_spliced_gene_across_the_origin(tmp_path, exons, strand):
    rows = [("region", 1, 3000, "+", "Is_circular=true")]
    rows += [("CDS", *exon, " +-"[strand], "ID=x") for exon in exons]
    expected = [(a, b, strand) for a, b in ((2800, 2850), (2950, 3000), (0, 50), (100, 160))]
    assert parts(from_gff(tmp_path, rows)) == [expected[::strand]]


@pytest.mark.parametrize("own", ["ID=c{}", "Derives_from=g{}", "Name=p{}", "Note={}"])
@pytest.mark.parametrize("strand", [1, -1])
def test_the_cds_of_one_transcript_stay_apart(tmp_path, own, strand):
    record, sign = make_record([strand, 2 * strand, 3 * strand]), " +-"[strand]
    spans = [(41, 406), (447, 812), (853, 1218)]
    rows = [("mRNA", 41, 1218, sign, "ID=t")]
    rows += [("CDS", *span, sign, f"Parent=t;{own.format(n)}") for n, span in enumerate(spans)]
    found = from_gff(tmp_path, rows, record.seq)
    assert sorted(parts(found)) == [[(a - 1, b, strand)] for a, b in spans]


@pytest.mark.parametrize("own", ["ID=c", "ID=c{}", "Note={}"])
def test_the_exons_of_one_cds_are_joined(tmp_path, own):
    gene = gene_dna("x")
    dna = reverse_complement(gene[:150] + DNA[:100] + gene[150:])
    rows = [("gene", 1, 466, "-", "ID=g;Name=cob"), ("SO:0000234", 1, 466, "-", "ID=t;Parent=g")]
    rows += [("CDS", *e, "-", f"Parent=t;{own.format(e[0])}") for e in ((1, 216), (317, 466))]
    found = from_gff(tmp_path, rows, dna)
    assert [(f.gene, found.dna(f.parts).decode()) for f in found.features] == [("cob", gene)]


def with_isoforms(form):
    record = make_record([1, 2, 3], "s")
    skipping = SimpleLocation(446, 536, 1) + SimpleLocation(626, 812, 1)
    if form != "gff3":
        names = {key: record.features[1].qualifiers[key] for key in ("gene", "locus_tag")}
        record.features.insert(1, SeqFeature(skipping, "CDS", qualifiers=names))
        return flat(record, form)
    rows = [("gene", 447, 812, "ID=g"), ("CDS", 41, 406, "ID=a"), ("CDS", 853, 1218, "ID=b")]
    rows += [("mRNA", 447, 812, f"ID=t{number};Parent=g") for number in (1, 2)]
    rows += [("CDS", 447, 536, "Parent=t1,t2"), ("CDS", 627, 812, "Parent=t1")]
    rows += [("CDS", 540, 812, "Parent=t2")]
    return "".join("s\t.\t{}\t{}\t{}\t.\t+\t0\t{}\n".format(*row) for row in rows) + fasta(record)


@pytest.mark.parametrize("dna_check", [True, False])
@pytest.mark.parametrize("form", ["genbank", "embl", "gff3"])
def test_a_gene_is_one_marker_whatever_its_isoforms(tmp_path, form, dna_check):
    write_files(tmp_path, {"a.gb": flat(RECORD), "b.txt": with_isoforms(form)})
    orders = invindel.gene_orders(read_genomes(tmp_path), dna_check=dna_check)
    assert len(orders["b"]) == 3 and orders["b"] == orders["a"]


def test_isoforms_without_any_name_are_known_by_a_shared_end(tmp_path):
    rows = [
        ("CDS", 1, 300, "+", "ID=a"),
        ("CDS", 1, 90, "+", "ID=b"),
        ("CDS", 181, 300, "+", "ID=b"),
    ]
    assert [feature.isoform for feature in from_gff(tmp_path, rows).features] == [False, True]


def test_the_cds_of_an_operon_keep_their_own_names(tmp_path):
    rows = [("mRNA", 1, 600, "+", "ID=t;Name=operon")]
    rows += [("CDS", n, n + 299, "+", f"Parent=t;Name=p{n};product=x{n}") for n in (1, 301)]
    assert [feature.gene for feature in from_gff(tmp_path, rows).features] == ["p1", "p301"]


def test_an_orf_in_an_intron_is_no_isoform_of_its_host(tmp_path):
    rows = [("CDS", *e, "+", "ID=a;gene=cox1;product=oxidase") for e in ((1, 300), (1501, 1600))]
    rows += [("CDS", 1, 1200, "+", "ID=b;gene=cox1;product=maturase")]
    assert [feature.isoform for feature in from_gff(tmp_path, rows).features] == [False, False]


def test_a_name_that_repeats_an_id_counts_unless_it_is_a_serial_number(tmp_path):
    def read(names):
        rows = []
        for number, name in enumerate(names):
            place = 300 * number + 1, 300 * number + 240, "+"
            product = f"NADH dehydrogenase subunit {number + 1}"
            rows += [("gene", *place, f"ID=gene-{name};Name={name}")]
            rows += [("mRNA", *place, f"ID=t{number};Parent=gene-{name};product={product}")]
            rows += [("CDS", *place, f"Parent=t{number}")]
        return from_gff(tmp_path, rows)

    serial, named = read(["X_001", "X_002", "X_003"]), read(["nad1", "nad2", "nad3", "cob"])
    assert [(f.gene, f.locus_tag) for f in serial.features] == [("", f"X_00{n}") for n in "123"]
    assert [f.gene for f in named.features] == ["nad1", "nad2", "nad3", "cob"]
    assert serial.organelle == "mitochondrion"


@pytest.mark.parametrize(
    ("name", "title"),
    [("accn|CP000001", "CP000001.2"), ("AB123456.1", "gi|7|gb|AB123456.1|"), ("chrMT", "lcl|MT")],
)
def test_sequence_names_match_without_their_prefixes(tmp_path, name, title):
    found = from_gff(tmp_path, [("CDS", 1, 90, "+", "ID=x")], title=title, name=name)
    assert parts(found) == [[(0, 90, 1)]]


def test_another_version_of_the_sequence_is_refused(tmp_path):
    with pytest.raises(InputError, match="no sequence in the FASTA"):
        from_gff(tmp_path, [("CDS", 1, 90, "+", "ID=x")], title="AB123456.2", name="AB123456.1")


@pytest.mark.parametrize("form", ["genbank", "embl"])
def test_a_flat_file_that_was_made_from_gff3(tmp_path, form):
    record = make_record([1, 2, 3], "s")
    rows = [
        ("ncRNA_gene", 0, 40, {"ID": "r", "Name": "trnF"}),
        ("protein_coding_gene", 40, 406, {"ID": "g", "Name": "cox1"}),
        ("mRNA", 40, 406, {"ID": "t", "Parent": "g"}),
        ("CDS", 40, 130, {"ID": "c", "Parent": "t"}),
        ("CDS", 220, 406, {"ID": "c", "Parent": "t"}),
        ("small_subunit_rRNA", 500, 900, {"ID": "u"}),
    ]
    record.features = [
        SeqFeature(SimpleLocation(a, b, 1), key, qualifiers={k: [v] for k, v in given.items()})
        for key, a, b, given in rows
    ]
    (found,) = read_genomes(write(tmp_path / "g", flat(record, form)))[0].replicons
    assert [(f.kind, f.gene, len(f.parts)) for f in found.features] == [
        *(("gene", "trnF", 1), ("CDS", "cox1", 2), ("rRNA", "", 1))
    ]


TABLE = """>Feature lcl|s Table1
1\t3000\tREFERENCE
\t\t\tPubMed\t1
<1\t>300\tgene
\t\t\tgene\tcox1
<1\t>300\tCDS
\t\t\tcodon_start\t2
700\t700\ttRNA
650\t601
\t\t\tproduct\ttRNA-Phe
[offset=2000]
901\t1000\tCDS
1\t50
\t\t\tpseudo
"""


@pytest.mark.parametrize("tab", ["\t", "   "])
def test_a_feature_table(tmp_path, tab):
    title = "s [organism=Mus musculus] [topology=circular] [location=mitochondrion] [mgcode=2]"
    write_files(tmp_path, {"g.tbl": TABLE.replace("\t", tab), "g.fsa": f">{title}\n{DNA}\n"})
    (found,) = read_genomes(tmp_path)[0].replicons
    assert parts(found) == [
        [(0, 300, 1)],
        [(699, 700, -1), (600, 650, -1)],
        [(2900, 3000, 1), (2000, 2050, 1)],
    ]
    first, _, last = found.features
    assert (first.gene, first.phase, first.genetic_code, last.pseudo) == ("cox1", 1, 2, True)
    assert (found.organism, found.circular) == ("Mus musculus", True)
    (tmp_path / "g.fsa").unlink()
    with pytest.raises(InputError, match=r"g\.tbl: is a feature table without sequence"):
        read_genomes(tmp_path)


def matrix(folder, form, records):
    found = invindel.run(write_files(folder / form, FORMS[form](records)), replicates=0, threads=1)
    return found.distances


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_planted_distances(tmp_path, form):
    genes = ["cox1", "cox2", "cox3", "nad1", "cob", "atp6"]
    # The loss lies at the origin, where an unfinished record would hide it.
    orders = {"a": genes, "b": [*genes[:2], "-nad1", "-cox3", *genes[4:]], "c": genes[1:]}
    records = {name: make_record(order, name) for name, order in orders.items()}
    found = matrix(tmp_path, form, records)
    assert (list(found), found.to_numpy().tolist()) == ([*"abc"], [[0, 1, 1], [1, 0, 2], [1, 2, 0]])


@pytest.mark.filterwarnings("ignore")
def test_real_genomes_give_one_matrix_in_every_format(shared, tmp_path):
    records = {}
    for name in ("NC_012920.1", "NC_001323.1", "NC_001610.1", "NC_002785.1", "NC_024511.2"):
        with gzip.open(shared / "genomes" / "mito_metazoa" / f"{name}.gb.gz", "rt") as handle:
            records[name] = SeqIO.read(handle, "genbank")
    first, *others = (matrix(tmp_path, form, records) for form in FORMS)
    assert first.loc["NC_012920.1", ["NC_001323.1", "NC_001610.1"]].tolist() == [3, 5]
    assert all(first.equals(other) for other in others)
