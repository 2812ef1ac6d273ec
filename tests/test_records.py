"""Files of several records: many genomes, replicons and drafts; and the study's topology."""

import random
from itertools import pairwise

import pytest
from Bio.SeqFeature import SeqFeature, SimpleLocation

import invindel
from invindel import InputError, read_genomes
from invindel.library import mark_genomes
from invindel.markers.scaffolding import order_contigs
from invindel.study.settings import complete

from support import invert, make_record, reverse, write_genomes, write_records

GENES = list(range(1, 13))


def record(order, name, description="", circular=False, organism="Exemplum unum", **source):
    made = make_record(order, name, circular, description=description)
    made.annotations["organism"] = organism
    qualifiers = {key: [value] for key, value in source.items()}
    made.features.insert(
        0, SeqFeature(SimpleLocation(0, len(made)), "source", qualifiers=qualifiers)
    )
    return made


def grouped(folder, *records, **options):
    genomes = read_genomes(write_records(folder / "file.gb", *records), **options)
    return {genome.id: [replicon.name for replicon in genome.replicons] for genome in genomes}


def arranged(folder, model="inversion-indel", topology="auto", **options):
    genomes = read_genomes(folder, **options)
    given = {"orthologs": "names", "dna_check": False, "topology": topology, "unusable": "skip"}
    return mark_genomes(genomes, complete(given, "test"), model)


def test_a_batch_download_is_many_genomes_even_of_one_species(tmp_path):
    names = ["AB000001.1", "AB000002.3"]
    expected = {name: [name] for name in names}
    assert grouped(tmp_path, *(record(GENES, name) for name in names)) == expected
    unrelated = [
        record([n, n + 10], name, organism=f"Exemplum {n}") for n, name in enumerate(names)
    ]
    assert grouped(tmp_path, *unrelated) == expected
    plasmids = [record([n, n + 10], name, "plasmid p") for n, name in enumerate(names)]
    assert grouped(tmp_path, *plasmids) == expected
    assert grouped(tmp_path, *plasmids, records="replicons", replicons="all") == {"file": names}


def test_each_plasmid_of_a_batch_goes_with_its_strain(tmp_path):
    records = [
        record(GENES, "CP000001.1", strain="x"),
        record(GENES, "CP000003.1", strain="y"),
        record([20], "CP000004.1", strain="y", plasmid="p"),
    ]
    assert grouped(tmp_path, *records, replicons="all") == {
        "CP000001.1": ["CP000001.1"],
        "CP000003.1": ["CP000003.1", "CP000004.1"],
    }
    for made in records:
        del made.features[0].qualifiers["strain"]
    with pytest.raises(InputError, match="to which each record belongs"):
        grouped(tmp_path, *records)


def test_replicons_are_chosen_by_rule_or_by_name(tmp_path):
    records = [
        record(GENES, "one", "chromosome I", True),
        record([21, 22, 23, 24], "two", "chromosome II", True),
        record([30], "p", "plasmid p", True),
    ]
    for wanted, names in (
        ("auto", "one two"),
        ("largest", "one"),
        ("all", "one two p"),
        ("II", "two"),
    ):
        assert grouped(tmp_path, *records, replicons=wanted) == {"file": names.split()}
    with pytest.raises(InputError, match=r"no replicon three.*one, two, p"):
        grouped(tmp_path, *records, replicons="three")


def test_the_model_decides_between_the_largest_chromosome_and_all(tmp_path):
    for name in "ab":
        second = record([21, 22, 23], "two", "chromosome 2")
        write_records(tmp_path / f"{name}.gb", second, record(GENES, "one", "chromosome 1", True))
    whole = arranged(tmp_path, "dcj-indel")[0].genomes[0]
    assert [(len(c.markers), c.circular) for c in whole.order] == [(12, True), (3, False)]
    orders, placed = arranged(tmp_path)
    largest = orders.genomes[0]
    assert [len(c.markers) for c in largest.order] == [12]
    assert sum("largest" in row.evidence for row, _ in orders.rows(largest, placed["a"])) == 3
    assert "dcj-indel" in arranged(tmp_path, replicons="chromosomes")[0].unusable[0].reason


def test_no_segment_stands_for_a_virus(tmp_path):
    segments = [record([n, n + 10], f"AB00000{n}.1", segment=str(n)) for n in (1, 2, 3)]
    with pytest.raises(InputError, match=r"3 chromosomes or segments.*dcj-indel"):
        invindel.gene_orders(read_genomes(write_records(tmp_path / "virus.gb", *segments)))


def test_a_draft_is_ordered_against_its_closest_genome(tmp_path):
    near = invert(GENES, 2, 9)
    write_genomes(tmp_path, {"far": GENES, "near": near})
    pieces = [reverse(near[4:8]), near[8:] + near[:1], [40], invert(near[1:4], 1, 2)]
    contigs = [record(piece, f"contig_{n}") for n, piece in enumerate(pieces)]
    draft = write_records(tmp_path / "draft.gb", *contigs)
    with pytest.warns(UserWarning, match=r"3 of 4 contigs are ordered against near.* 1 markers"):
        orders = invindel.gene_orders(read_genomes(tmp_path), orthologs="names", dna_check=False)
    assert invindel.distance(orders["draft"], orders["near"]) == 1
    with pytest.raises(InputError, match=r"draft.gb: is a draft.*no complete genome"):
        invindel.gene_orders(read_genomes(draft))


@pytest.mark.parametrize("circular", [True, False])
def test_ordering_contigs_makes_up_no_rearrangement(circular):
    rng, reference = random.Random(4), list(range(1, 41))
    for _ in range(200):
        true, inversions = reference, rng.randint(0, 2)
        for _ in range(inversions):
            true = invert(true, *sorted(rng.sample(range(41), 2)))
        start = rng.randrange(40) * circular
        true = true[start:] + true[:start]
        cuts = [0, *sorted(rng.sample(range(1, 40), rng.randint(1, 8))), 40]
        contigs = [rng.choice((list, reverse))(true[i:j]) for i, j in pairwise(cuts)]
        rng.shuffle(contigs)
        spelt = [[*map(str, contig)] for contig in contigs]
        (scaffold,) = order_contigs(spelt, [([*map(str, reference)], circular)])
        order = [m * strand for n, strand in scaffold for m in contigs[n][::strand]]
        assert sorted(map(abs, order)) == reference
        assert invindel.distance(order, reference, "dcj", circular) <= inversions


@pytest.mark.parametrize(
    ("other", "setting", "circular"),
    [
        (GENES[5:] + GENES[:5], "auto", True),
        (reverse([*GENES[5:], 30, *GENES[:5], 31]), "auto", True),
        (invert(GENES, 0, 5), "auto", False),
        (GENES[5:] + GENES[:5], "linear", False),
    ],
)
def test_linear_labels_give_way_to_different_starts(tmp_path, other, setting, circular):
    write_genomes(tmp_path, {"a": GENES, "b": other}, circular=False)
    assert arranged(tmp_path, topology=setting)[0].circular == circular
