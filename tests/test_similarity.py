import random

import numpy as np
from Bio.Align import PairwiseAligner, substitution_matrices

from invindel.similarity.alignment import align
from invindel.similarity.chains import Search
from invindel.similarity.seeds import Growth, Index
from invindel.similarity.sequences import DNA, PROTEIN, Packed, dna_scores, protein_scores

from support import random_dna

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"


def test_alignment_scores_equal_biopython():
    rng = random.Random(0)
    aligner = PairwiseAligner(mode="local", open_gap_score=-12, extend_gap_score=-1)
    aligner.substitution_matrix = substitution_matrices.load("BLOSUM62")
    first = ["".join(rng.choices(AMINO_ACIDS, k=rng.randint(20, 150))) for _ in range(50)]
    second = [
        "".join(
            x if rng.random() < 0.6 else "".join(rng.choices(AMINO_ACIDS, k=rng.randint(0, 2)))
            for x in text
        )
        for text in first
    ]
    queries, targets = (
        Packed.of([t.encode() for t in texts], PROTEIN) for texts in (first, second)
    )
    every = np.arange(50)
    found = align(queries, every, targets, every, (-300, 300), protein_scores())
    assert found.score.tolist() == [aligner.score(a, b) for a, b in zip(first, second, strict=True)]


def test_alignment_reports_span_and_identity():
    pair = Packed.of([b"PPPPWCHWYKCWMH", b"DDWCHWFKCWMHDD"], PROTEIN)
    found = align(pair, np.array([0]), pair, np.array([1]), (-5, 5), protein_scores())
    assert [found.query_start, found.query_end, found.target_start, found.target_end] == [
        4,
        14,
        2,
        12,
    ]
    assert found.identity == 0.9


def test_a_chain_spans_an_intron():
    rng = random.Random(1)
    first, second = random_dna(rng, 90), random_dna(rng, 150)
    genome = "N" * 500 + first + "N" * 700 + second + "N" * 300
    index = Index.of(
        Packed.of([random_dna(rng, 99).encode(), (first + second).encode()], DNA), "1" * 12
    )
    found = Search(dna_scores(), Growth(40, 30, 60), 10, 1000).run(
        Packed.of([genome.encode()], DNA), index
    )
    assert (found.target, found.query_start, found.query_end) == (1, 500, 1440)
    assert (found.introns(0), found.matches) == ([(590, 1290)], 240)
