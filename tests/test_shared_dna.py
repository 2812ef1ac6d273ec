"""Genes that share DNA or compete for it: a real event counts, and a choice of reading does not."""

import random

import pytest
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import SeqFeature, SimpleLocation

import invindel

import perturb
from marking import distances, mutated, study
from support import gene_dna, make_record, random_dna, write_records

pytestmark = pytest.mark.filterwarnings("ignore:.*corrections")

ELEMENT = gene_dna("transposase", 300)


def gene(dna):
    """A stretch of DNA and its ORFs, each as start, end and strand."""
    return dna, [(0, len(dna), 1)]


@pytest.fixture
def build(tmp_path):
    def genome(*sites):
        """Each site is a list of stretches with unnamed ORFs. Three named genes follow it."""
        record = make_record([])
        for number, site in enumerate(sites):
            for dna, orfs in site:
                record += random_dna(random.Random(dna[:9]), 40)
                for start, end, strand in orfs:
                    place = SimpleLocation(len(record) + start, len(record) + end, strand)
                    protein = str(SimpleLocation(start, end, strand).extract(Seq(dna)).translate())
                    tags = {
                        "locus_tag": [f"t{place.start}"],
                        "translation": [protein.replace("*", "")],
                    }
                    record.features.append(SeqFeature(place, "CDS", qualifiers=tags))
                record += dna
            record += make_record(range(3 * number + 1, 3 * number + 4))
        return invindel.read_genomes(write_records(tmp_path / "g.gb", record))[0]

    return genome


def turned(stretch):
    dna, orfs = stretch
    return reverse_complement(dna), [(len(dna) - b, len(dna) - a, -s) for a, b, s in orfs]


@pytest.mark.parametrize("in_tandem", [False, True])
@pytest.mark.parametrize("event", ["loss", "inversion"])
def test_an_event_of_a_gene_that_repeats_part_of_a_longer_one(build, event, in_tandem):
    part = gene_dna("part", 200)
    short, long = gene(part), gene(part[:-3] + gene_dna("tail", 400))
    changed = [] if event == "loss" else [turned(short)]
    if in_tandem:
        genomes = build([short, long], []), build([*changed, long], [])
    else:
        genomes = build([short], [long]), build(changed, [long])
    assert distances(genomes[0], *genomes) == [0, 1, 1]


def test_paralogs_in_tandem_are_lost_one_by_one(build):
    first = gene_dna("first", 300)
    a, b = gene(first), gene(mutated(first, 0.2))
    both = build([a, b], [])
    assert distances(both, both, build([a], []), build([b], [])) == [0, 1, 1, 1, 1, 2]


@pytest.mark.parametrize("cuts", [[600], [300, 1200]])
def test_elements_within_a_gene_count(build, cuts):
    whole = gene_dna("host", 600)

    def with_elements(places):
        pieces = [whole[a:b] for a, b in zip([0, *places], [*places, None], strict=True)]
        return build([(ELEMENT.join(pieces), [])], [gene(ELEMENT)])

    intact = build([gene(whole)], [gene(ELEMENT)])
    assert distances(intact, with_elements(cuts[:-1]), with_elements(cuts))[1:] == [len(cuts), 1]


def test_an_element_annotated_as_part_of_its_host_counts(build):
    whole = gene_dna("host", 350)
    elsewhere = [], [], [], [gene(ELEMENT)], [], [], []
    intact = build([gene(whole)], *elsewhere)
    one_cds = build([gene(whole[:300] + "A" + ELEMENT + whole[300:-1])], *elsewhere)
    assert distances(intact, intact, one_cds) == [0, 1, 1]


@pytest.fixture
def readings():
    """One stretch in two strains. Each annotates another frame, which fits it better."""
    dna = gene_dna("repeat", 300)
    return (dna, [(0, 750, 1)]), (mutated(dna, 0.14), [(151, 901, 1)])


def test_two_readings_of_the_same_dna_are_no_event(build, readings):
    first, second = study(*(build([reading], []) for reading in readings))
    assert first.order == second.order
    assert len(first.order) == 7
    changed = [row for genome in (first, second) for row in genome.rows if row.action != "kept"]
    assert sorted(row.action for row in changed) == ["renamed"]


@pytest.mark.parametrize("event", ["loss", "inversion"])
@pytest.mark.parametrize("strain", [0, 1])
def test_an_event_of_dna_with_two_readings_counts(build, readings, event, strain):
    changed = [] if event == "loss" else [turned(readings[strain])]
    genomes = [build([reading], []) for reading in readings]
    assert distances(*genomes, build(changed, [])) == [0, 1, 1]


def test_other_copies_of_such_dna_count(build, readings):
    for copy in readings:
        genomes = [build([reading], [copy], []) for reading in readings]
        assert distances(*genomes, build([readings[0]], [], [])) == [0, 1, 1]


def test_the_reading_is_the_same_from_any_start_and_strand(build, readings):
    first, second = (build([reading], []) for reading in readings)
    for seed in range(12):
        rng = random.Random(seed)
        assert distances(first, perturb.rotate(perturb.other_strand(second, rng), rng)) == [0]


def test_a_longer_orf_opposite_does_not_displace_a_common_gene(build):
    dna = random_dna(random.Random(0), 90) + gene_dna("common", 150) + "ACG" * 20
    usual = build([(dna, [(90, len(dna) - 60, 1)])], [])
    for genome in study(usual, usual, build([(dna, [(0, len(dna), -1)])], [])):
        assert not any(marker.startswith("-") for marker in genome.order)


def test_a_domain_of_a_neighbour_does_not_move_a_gene(build):
    domain, body = gene_dna("domain", 100)[:-3], gene_dna("body", 500)
    neighbour = gene(domain + gene_dna("neighbour", 400))
    assert distances(*(build([neighbour, gene(d + body)], []) for d in (domain, "ATG"))) == [0]


def test_a_start_that_lies_before_a_neighbour_does_not_move_a_gene(build):
    start, body = gene_dna("start", 70)[:-3], gene_dna("body", 260)
    fused = build([gene(start + body)], [])
    parted = build([(start, []), gene(gene_dna("cassette", 270)), gene(body)], [])
    first, second = study(fused, parted)
    assert second.order[1:] == first.order


def test_collinear_strains_with_recombining_repeats(shared):
    genomes = invindel.read_genomes(shared / "genomes" / "bact_mgenitalium")
    strains = [genome.id for genome in genomes if "genitalium" in genome.organism]
    matrix = invindel.distance_matrix(invindel.gene_orders(genomes), repeats="site")
    assert len(strains) == 5
    assert not matrix.loc[strains, strains].any(axis=None)


def test_the_loss_of_one_insertion_sequence_of_many(shared):
    folder = shared / "genomes" / "bact_mmycoides"
    files = [folder / f"{name}.gbff.gz" for name in ("GCF_000023685.1", "GCF_000800785.1")]
    relative, genome = invindel.read_genomes(files)
    copies = [f.parts[0] for f in genome.replicons[0].features if "IS1634" in f.product]
    # The second lies within another element.
    lost = [perturb.delete(genome, start, end) for start, end, _ in copies[5::20]]
    assert distances(genome, *lost, relative)[: len(lost)] == [1, 1, 1]
