"""Amendments to the matching of a branch's two ends."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from invindel.engine.census import COPY
from invindel.engine.comparison import MatchedPair
from invindel.engine.flags import GAP_AT_HEAD, GAP_AT_TAIL
from invindel.jit import Array


def with_gaps_filled(pair: MatchedPair, gaps: Array, circular: bool) -> MatchedPair:
    """The pair, with each run of A that is unknown in B put into B beside the same marker."""
    a, b, unknown = pair.a.tolist(), pair.b.tolist(), pair.unknown_a
    place = {i: j for j, i in enumerate(pair.partner.tolist()) if i >= 0}

    def faces_gap(at: int, step: int) -> bool:
        while True:
            if gaps[at] & (GAP_AT_HEAD if b[at] * step > 0 else GAP_AT_TAIL):
                return True
            at = (at + step) % len(b) if circular else at + step
            if not 0 <= at < len(b) or pair.partner[at] >= 0:
                return False

    # Each marker of B as (position, step away from it, position in A, family).
    rows = [(j, 0, i, b[j]) for j, i in enumerate(pair.partner.tolist())]
    first = int(np.argmin(unknown)) if circular else 0
    for missing, group in groupby(range(first, first + len(a)), lambda i: unknown[i % len(a)]):
        if missing:
            run = list(group)
            for direction in (1, -1):
                flank = run[::direction][0] - direction
                flank = flank % len(a) if circular else flank
                if flank in place:
                    j = place[flank]
                    strand = 1 if a[flank] == b[j] else -1
                    added = [
                        (j, away * direction * strand, i % len(a), strand * a[i % len(a)])
                        for away, i in enumerate(run[::direction], 1)
                    ]
                    if faces_gap(j, direction * strand):
                        break
            rows += added
    _, _, partner, markers = np.array(sorted(rows)).T
    roles = np.full(len(a), COPY), np.full(len(rows), COPY)
    return replace(
        pair, b=markers.astype(np.int32), partner=partner, role_a=roles[0], role_b=roles[1]
    )


def with_moved_copies(pair: MatchedPair, mobile: Array) -> MatchedPair | None:
    """The pair with a further match for each family that lost one copy and gained one, if any."""
    lost = np.setdiff1d(np.arange(len(pair.a)), pair.partner)
    gained, partner = np.flatnonzero(pair.partner < 0), pair.partner.copy()
    for j in gained:
        family = abs(pair.b[j])
        sources = lost[np.abs(pair.a[lost]) == family]
        if len(sources) == (np.abs(pair.b[gained]) == family).sum() == 1 and not mobile[family]:
            partner[j] = sources[0]
    return None if np.array_equal(partner, pair.partner) else replace(pair, partner=partner)
