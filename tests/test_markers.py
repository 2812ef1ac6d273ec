import io
from itertools import combinations

import pytest
from Bio import Phylo
from Bio.SeqFeature import SimpleLocation

import invindel
from invindel.genomes.model import Feature
from invindel.orthologs.names import Namer
from invindel.orthologs.trna import family_name
from invindel.phylogeny.formats import newick

from support import make_record, write_genomes, write_records

GENES = ["cox1", "cox2", "-nad1", "cob", "atp6"]


def order_of(tmp_path, record, **settings):
    genomes = invindel.read_genomes(write_records(tmp_path / "g.gb", record))
    return invindel.gene_orders(genomes, **settings)["g"]


def mitogenome(order):
    return make_record(order, description="mitochondrion, complete genome")


@pytest.mark.parametrize(
    ("compartment", "kind", "gene", "product", "name"),
    [
        ("mitochondrion", "CDS", "COIII", "", "cox3"),
        ("mitochondrion", "CDS", "MT-ND4L", "", "nad4L"),
        ("mitochondrion", "CDS", "nad3_2", "", "nad3"),
        ("mitochondrion", "CDS", "", "cytochrome c oxidase subunit II", "cox2"),
        ("mitochondrion", "rRNA", "", "16S ribosomal RNA", "rrnL"),
        ("plastid", "rRNA", "rps12", "16S ribosomal RNA", "rrn16"),
        ("plastid", "CDS", "", "NADH dehydrogenase subunit 2", "ndhB"),
        ("plastid", "CDS", "pafI", "", "ycf3"),
        ("plastid", "CDS", "", "RNA polymerase beta'' subunit", "rpoC2"),
        ("plastid", "CDS", "ORF70", "hypothetical protein", ""),
    ],
)
def test_gene_names(compartment, kind, gene, product, name):
    assert Namer(compartment, None).claim(kind, Feature(kind, (), gene, product)).name == name


@pytest.mark.parametrize(
    ("compartment", "qualifiers", "name"),
    [
        ("mitochondrion", {"gene": "TRNA", "product": "tRNA-Ala"}, "trnA"),
        ("mitochondrion", {"gene": "trnL-CUN"}, "trnL1"),
        ("mitochondrion", {"gene": "trnL1(taa)"}, "trnL2"),
        ("mitochondrion", {"product": "tRNA-Ser", "codon": "AGY"}, "trnS1"),
        ("mitochondrion", {"product": "tRNA-Ser", "note": "codons recognized: UCN"}, "trnS2"),
        ("mitochondrion", {"gene": "ND1", "product": "tRNA-Leu", "anticodon": "tag"}, "trnL1"),
        ("mitochondrion", {"product": "S2"}, "trnS2"),
        ("plastid", {"gene": "trnfM (CAU)", "product": "tRNA-Met"}, "trnfM-CAU"),
        ("plastid", {"gene": "tRNA-Val (UAC)"}, "trnV-UAC"),
        ("plastid", {"gene": "trnI_GAT"}, "trnI-GAU"),
    ],
)
def test_trna_names(compartment, qualifiers, name):
    claim = Namer(compartment, None).claim("tRNA", Feature("tRNA", (), **qualifiers))
    assert family_name(claim.trna, compartment) == name


def test_users_add_synonyms(tmp_path):
    table = tmp_path / "mine.tsv"
    table.write_text("name\tsynonyms\ncox1\tfirst oxidase|Ox-1\n")
    assert order_of(tmp_path, mitogenome(["ox1", "cob"]), synonyms=table) == ["cox1", "cob"]


@pytest.mark.parametrize("gene", [0, 2])
def test_a_gene_across_the_origin_keeps_its_place(tmp_path, gene):
    record = mitogenome(GENES)
    feature = record.features[gene]
    cut, size, strand = int(feature.location.start) + 100, len(record), feature.location.strand
    rotated = record[cut:] + record[:cut]
    rotated.annotations, rotated.description = record.annotations, record.description
    parts = [
        SimpleLocation(size - 100, size, strand),
        SimpleLocation(0, len(feature) - 100, strand),
    ]
    feature.location = sum(parts[::strand])
    rotated.features.append(feature)
    assert invindel.distance(order_of(tmp_path, rotated), GENES) == 0


def test_a_trans_spliced_gene_counts_at_its_longest_piece(tmp_path):
    record = mitogenome(GENES)
    record.features[3].location = SimpleLocation(5, 35, -1) + record.features[3].location
    assert order_of(tmp_path, record) == GENES


def test_a_gene_within_an_intron_follows_its_host(tmp_path):
    record = mitogenome(["nad1", "matR", "x", "y", "cob"])
    host, _, _, exon, _ = (feature.location for feature in record.features)
    record.features[0].location = host + exon
    del record.features[2:4]
    assert order_of(tmp_path, record) == ["nad1", "matR", "cob"]


def test_unnamed_proteins_find_their_families(tmp_path):
    orders = {"a": [1, 2, 3, 4, 5, 6], "b": [1, -3, -2, 4, 5, 6], "c": [1, 2, 3, 4, 6, 7]}
    found = invindel.gene_orders(
        invindel.read_genomes(write_genomes(tmp_path, orders, named=False))
    )
    assert [invindel.distance(found[x], found[y]) for x, y in combinations("abc", 2)] == [1, 2, 3]


def test_vertebrate_mitogenomes(shared):
    names = ["NC_012920.1", "NC_005089.1", "NC_001323.1"]
    files = [shared / "genomes" / "mito_metazoa" / f"{name}.gb.gz" for name in names]
    matrix = invindel.distance_matrix(invindel.gene_orders(invindel.read_genomes(files)))
    assert matrix.loc[names[0], names].tolist() == [0, 0, 3]


def test_chlamydia_species_form_their_clades(shared):
    genomes = invindel.read_genomes(shared / "genomes" / "bact_chlamydia")
    tree = invindel.neighbor_joining(invindel.distance_matrix(invindel.gene_orders(genomes)))
    tree = Phylo.read(io.StringIO(newick(tree)), "newick")

    def members(*species):
        return {genome.id for genome in genomes if genome.organism.split()[1] in species}

    tree.root_with_outgroup(members("pneumoniae").pop())
    clades = [{tip.name for tip in clade.get_terminals()} for clade in tree.get_nonterminals()]
    for species in (["trachomatis"], ["trachomatis", "muridarum"], ["caviae", "felis"]):
        assert members(*species) in clades
