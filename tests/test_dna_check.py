import random
from dataclasses import replace
from itertools import combinations
from statistics import median

import pytest

import invindel
from invindel.genomes.model import Part
from invindel.similarity.repeats import inverted_repeat

import losses
import perturb
import robustness
from marking import apart, study
from support import ROOT, make_record, read_table, write_records

GENES = ["cox1", "cox2", "-nad1", "cob", "atp6", "-nad2", "nad3", "cox3"]
COLLINEAR = "NC_000932.1 NC_001879.2 NC_002202.1 NC_005086.1 NC_013707.2 NC_022859.1 PP790750.1"


@pytest.fixture
def genome(tmp_path):
    record = make_record(GENES, description="mitochondrion, complete genome")
    return invindel.read_genomes(write_records(tmp_path / "g.gb", record))[0]


def with_cob(genome, change):
    """The genome with its gene cob replaced by the features that ``change`` makes of it."""
    replicon = genome.replicons[0]
    features = [new for f in replicon.features for new in (change(f) if f.gene == "cob" else [f])]
    return replace(genome, replicons=(replace(replicon, features=tuple(features)),))


def halves(feature):
    start, end, strand = feature.parts[0]
    parts = (Part(start, start + 180, strand), Part(start + 184, end, strand))
    return [feature._replace(parts=(part,), protein="") for part in parts]


def opposite(feature):
    return feature._replace(parts=(feature.parts[0]._replace(strand=-1),))


@pytest.mark.parametrize(
    ("change", "action"),
    [
        (lambda f: [], "recovered"),
        (lambda f: [f._replace(pseudo=True)], "recovered"),
        (lambda f: [opposite(f)], "strand corrected"),
        (lambda f: [f._replace(gene="nad5")], "renamed"),
        (lambda f: [f._replace(gene="")], "named"),
        (halves, "merged"),
        (lambda f: [f, opposite(halves(f)[0])._replace(gene="")], "kept"),
    ],
)
def test_faults_of_annotation_are_mended_and_recorded(genome, change, action):
    faulty = with_cob(genome, change)
    good, _, mended = study(genome, genome, faulty)
    assert apart(good, mended) == 0
    (row,) = (row for row in mended.rows if row.family == "cob" and row.position is not None)
    assert row.action == action
    assert bool(row.evidence) == (action != "kept")
    assert sum(bool(row.locus_tag) for row in mended.rows) == len(faulty.replicons[0].features)


def test_the_check_can_be_turned_off(genome):
    assert apart(*study(genome, with_cob(genome, lambda f: [opposite(f)]), dna_check=False)) == 1


@pytest.mark.parametrize("event", [perturb.delete, perturb.invert])
def test_a_real_event_of_one_gene_counts(genome, event):
    start, end, _ = genome.replicons[0].features[3].parts[0]
    a, _, b = study(genome, genome, event(genome, start - 5, end + 5))
    assert apart(a, b) == 1


def test_an_orf_that_one_annotator_called_is_no_indel(genome):
    others = with_cob(genome, lambda f: [])
    marked = study(with_cob(genome, lambda f: [f._replace(gene="")]), others, others)
    assert apart(*marked[:2]) == 0


def test_a_record_without_sequence_keeps_its_annotation(genome):
    bare = replace(genome, id="bare", replicons=(replace(genome.replicons[0], sequence=b""),))
    with pytest.warns(UserWarning, match="bare: has no sequence"):
        orders = invindel.gene_orders([genome, bare])
    assert orders["bare"] == orders["g"] == GENES


def test_many_corrections_are_flagged(genome):
    sparse = perturb.edited(genome, lambda f: f if f.gene in ("cox1", "cob") else None)
    assert [bool(g.warnings) for g in study(genome, genome, sparse)] == [False, False, True]


@pytest.fixture
def plastome(tmp_path):
    def build(repeat, small, second=None):
        mirrored = [-gene for gene in reversed(repeat if second is None else second)]
        order = [*range(1, 31), *repeat, *small, *mirrored]
        record = make_record(order, description="chloroplast, complete genome")
        genome = invindel.read_genomes(write_records(tmp_path / "p.gb", record))[0]
        # The spacers of the two copies must mirror each other too.
        dna, features = genome.replicons[0].sequence, genome.replicons[0].features
        blank = bytearray(b"A" * len(dna))
        for start, end, _ in (feature.parts[0] for feature in features):
            blank[start - 20 : start] = b"C" * 20
            blank[start:end] = dna[start:end]
            blank[end : end + 20] = b"G" * 20
        replicon = replace(genome.replicons[0], sequence=bytes(blank[: len(dna)]))
        return replace(genome, replicons=(replicon,))

    return build


def test_plastome_structure(plastome):
    repeat, small = [*range(40, 55)], [60, -61, 62, 63, 64]
    usual = plastome(repeat, small)
    flipped = perturb.rotate(plastome(repeat, [-64, -63, -62, 61, -60]), random.Random(1))
    lost = plastome(repeat, small, second=[])
    shifted = plastome([*repeat, -64], [-63, -62, 61, -60])
    assert inverted_repeat(lost.replicons[0].sequence) is None
    a, b, c, d = study(usual, flipped, lost, shifted)
    assert [apart(a, b), apart(a, c), apart(b, c), apart(a, d)] == [0, 1, 1, 1]
    assert apart(a, d, "inversion") == 0


def test_an_inversion_within_the_small_region_counts(plastome):
    repeat = [*range(40, 55)]
    assert (
        apart(*study(plastome(repeat, [60, 61, 62, 63]), plastome(repeat, [60, -61, 62, 63]))) == 1
    )


def test_a_reduced_plastome_does_not_orient_a_rearranged_one(shared):
    genomes = invindel.read_genomes(shared / "genomes" / "plastomes")
    genome = next(genome for genome in genomes if genome.id == "NC_000932.1")
    turned = losses.free_genes(genome)[::5]
    assert losses.distance(genomes, genome, perturb.invert, turned) == len(turned) == 12


def test_altered_copies_of_an_example_bacterium():
    (genome,) = invindel.read_genomes(ROOT / "resources" / "hepatoplasmataceae" / "AP027133.gb.gz")
    assert list(robustness.misses(genome, seed=0)) == []


@pytest.mark.parametrize("name", ["mito_metazoa/NC_024511.2", "plastomes/NC_001879.2"])
def test_altered_copies_of_organelles(shared, name):
    (genome,) = invindel.read_genomes(shared / "genomes" / f"{name}.gb.gz")
    assert [miss for seed in range(3) for miss in robustness.misses(genome, seed)] == []


@pytest.mark.filterwarnings("ignore:.*corrections")
def test_known_mitogenome_pairs(shared):
    genomes = invindel.read_genomes(shared / "genomes" / "mito_metazoa")
    matrix = invindel.distance_matrix(invindel.gene_orders(genomes), repeats="site")
    for row in read_table(shared / "truth" / "mitogenome-pairs.tsv"):
        assert matrix.loc[row["genome_a"], row["genome_b"]] == int(row["distance"]), row
    turtles = ("Chelonia", "Eretmochelys", "Caretta", "Dermochelys")
    sharks = ("Mustelus", "Carcharhinus", "Rhincodon", "Glyphis", "Sphyrna", "Triakis", "Alopias")
    standard = [genome.id for genome in genomes if genome.organism.startswith(turtles + sharks)]
    assert len(standard) == 21
    assert not matrix.loc["NC_012920.1", standard].any()


@pytest.mark.filterwarnings("ignore:.*corrections")
@pytest.mark.parametrize("alone", [True, False])
def test_collinear_plastomes(shared, alone):
    folder = shared / "genomes" / "plastomes"
    files = [folder / f"{name}.gb.gz" for name in [*COLLINEAR.split(), "NC_007977.1"]]
    orders = invindel.gene_orders(invindel.read_genomes(files if alone else folder))
    pairs = [
        invindel.compare(orders[a], orders[b], repeats="site")
        for a, b in combinations(COLLINEAR.split(), 2)
    ]
    assert {pair.inversion_distance for pair in pairs} == {0}
    assert median(pair.distance for pair in pairs) <= 4
    # The Asteraceae have a large inversion with a small one inside it.
    assert (
        invindel.distance(orders["NC_001879.2"], orders["NC_007977.1"], "inversion", repeats="site")
        == 2
    )
