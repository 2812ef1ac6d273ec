import pytest

import invindel

from marking import apart, bare, cds, genome, study

GENES = [cds(f"mk{n}", locus_tag=f"t{n}", product=f"protein {n}") for n in range(6)]


@pytest.fixture
def overridden(tmp_path):
    def run(text, second=GENES, **settings):
        (tmp_path / "o.tsv").write_text(text)
        return study(genome(*GENES), genome(*second), overrides=str(tmp_path / "o.tsv"), **settings)

    return run


@pytest.mark.parametrize("dna_check", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        "genome\tfeature\tfamily\ng0\tt2\tdrop\n",
        "Genome,Feature,Family\ng0,mk2,Drop\n",
        "genome\tfeature\tfamily\ng0\t1113..1628\tdrop\n",
        "genome\tstart\tlocus_tag\tfamily\taction\ng0\t1113\tt2\tmk2\tdrop\n",
    ],
)
def test_a_dropped_feature_is_no_marker_and_is_recorded(overridden, text, dna_check):
    first, second = overridden(text, dna_check=dna_check)
    assert (len(first.order), apart(first, second)) == (5, 1)
    (row,) = (row for row in first.rows if row.locus_tag == "t2")
    assert (row.action, row.evidence) == ("dropped", "by the override in o.tsv, row 2")


def test_a_feature_is_dropped_from_all_genomes_at_once(overridden):
    first, second = overridden("genome\tfeature\tfamily\n*\tmk2\tdrop\n")
    assert first.order == second.order == ["mk0", "mk1", "mk3", "mk4", "mk5"]


def test_a_feature_joins_the_family_that_it_is_given(overridden):
    second = [*GENES[:2], cds("diverged", locus_tag="odd"), *GENES[3:]]
    first, changed = overridden("genome\tfeature\tfamily\ng1\todd\tmk2\n", second)
    assert first.order == changed.order
    assert [row.action for row in changed.rows if row.locus_tag == "odd"] == ["overridden"]


@pytest.mark.parametrize(("family", "third"), [("mine", "mine"), ("drop", "mk3")])
def test_unannotated_copies_follow_the_only_feature_that_shows_them(overridden, family, third):
    second = [*GENES[:2], bare(GENES[2]), *GENES[3:]]
    first, other = overridden(f"genome\tfeature\tfamily\ng0\tt2\t{family}\n", second)
    assert first.order == other.order
    assert other.order[2] == third


def test_a_recovered_marker_has_its_familys_product():
    _, second = study(genome(*GENES), genome(bare(GENES[0]), *GENES[1:]))
    assert [row.product for row in second.markers] == [f"protein {n}" for n in range(6)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("g0\tt9\tdrop", "row 2: no annotated feature matches g0 t9"),
        ("g0\tt1\tdrop\ng7\tt1\tdrop", "row 3: no annotated feature matches g7 t1"),
        ("g0\tt1\t", "row 2: needs"),
        ("g0\tt1\tmy gene", "Write my_gene"),
        ("g0\tt1\tx\n*\tt1\ty", "row 3: contradicts"),
    ],
)
def test_a_faulty_row_is_named(overridden, rows, message):
    with pytest.raises(invindel.InputError, match=f"o.tsv.*{message}"):
        overridden(f"genome\tfeature\tfamily\n{rows}\n")
