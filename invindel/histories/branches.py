"""The named events between the two ends of a branch."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from invindel.engine.comparison import MatchedPair
from invindel.engine.events.model import INDELS, Change, Marker, flanks
from invindel.engine.events.named import Script, in_names
from invindel.engine.flags import GAP_AT_HEAD, GAP_AT_TAIL
from invindel.engine.terms import BREAKPOINT, COMMON, INVERSION_INDEL
from invindel.histories.genomes import Genomes
from invindel.jit import Array

# A branch is saturated if it has lost this share of its adjacencies, by this many rearrangements.
_BROKEN, _MANY = 1 / 3, 4
# Two inversions side by side are likelier than a move of this share of a genome, unless it is tiny.
_MOST_MOVED, _FEW_MOVED = 2 / 3, 8
# On a branch up to this length, a copy that is lost here and gained there may well have moved.
_SHORT = 15


def _opposite(marker: Marker | None) -> Marker | None:
    if isinstance(marker, str):
        return marker[1:] if marker[0] == "-" else f"-{marker}"
    return marker and -marker


def _adjacencies(left: Marker | None, run: Sequence[Marker], right: Marker | None) -> set[Hashable]:
    pairs = zip([left, *run], [*run, right], strict=True)
    return {frozenset([one, _opposite(two)]) for one, two in pairs}


def identity(change: Change, order: Sequence[Marker], circular: bool) -> Hashable:
    """What is the same for an event on any branch, in any reading, and for its reverse.

    That is the markers of an indel, and the adjacencies that a rearrangement breaks or makes.
    """
    if change.kind in INDELS:
        return tuple(sorted(str(marker).lstrip("-") for marker in change.markers))
    old = flanks(order, change.start, change.taken, circular)
    new = flanks(change.apply(order), change.to, len(change.becomes), circular)
    before = _adjacencies(old[0], change.markers, old[1]) | _adjacencies(new[0], (), new[1])
    after = _adjacencies(new[0], change.becomes, new[1]) | _adjacencies(old[0], (), old[1])
    return frozenset(before ^ after)


def _filled(pair: MatchedPair, gaps: Array, circular: bool) -> MatchedPair:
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
    roles = np.ones(len(a), int), np.ones(len(rows), int)
    return replace(
        pair, b=markers.astype(np.int32), partner=partner, role_a=roles[0], role_b=roles[1]
    )


def _with_moved(pair: MatchedPair, mobile: Array) -> MatchedPair | None:
    """The pair with a further match for each family that lost one copy and gained one, if any."""
    lost = np.setdiff1d(np.arange(len(pair.a)), pair.partner)
    gained, partner = np.flatnonzero(pair.partner < 0), pair.partner.copy()
    for j in gained:
        family = abs(pair.b[j])
        sources = lost[np.abs(pair.a[lost]) == family]
        if len(sources) == (np.abs(pair.b[gained]) == family).sum() == 1 and not mobile[family]:
            partner[j] = sources[0]
    return None if np.array_equal(partner, pair.partner) else replace(pair, partner=partner)


def _identities(
    changes: Iterable[Change], order: Sequence[Marker], circular: bool
) -> list[Hashable]:
    found = []
    for change in changes:
        found.append(identity(change, order, circular))
        order = change.apply(order)
    return found


@dataclass(frozen=True)
class Named:
    """A branch whose ends are matched, and have no unknown marker."""

    pair: MatchedPair
    circular: bool

    def _script(self, pair: MatchedPair) -> Script:
        longest = max(_MOST_MOVED * len(pair.a), _FEW_MOVED) if self.circular else math.inf
        return Script.of(pair, self.circular, longest)

    @cached_property
    def script(self) -> Script:
        return self._script(self.pair)

    @cached_property
    def identities(self) -> list[Hashable]:
        changes = self.script.changes(self.pair.a) if self.length else ()
        return _identities(changes, self.pair.a.tolist(), self.circular)

    @property
    def length(self) -> int:
        return int(self.pair.terms[INVERSION_INDEL])

    @property
    def kinds(self) -> list[str]:
        """Those of the rearrangements."""
        edits = self.script.edits if self.length else []
        return [edit.kind for edit in edits if edit.kind not in INDELS]

    @property
    def saturated(self) -> bool:
        terms = self.pair.terms.tolist()
        return len(self.kinds) >= _MANY and terms[BREAKPOINT] >= _BROKEN * terms[COMMON]

    def variant(self, seed: int) -> list[Hashable]:
        """The identities if the families had other numbers, so that ties fall otherwise."""
        if seed == 0 or len(self.kinds) < 2:
            return self.identities
        a, b, rng = self.pair.a, self.pair.b, np.random.default_rng(seed)
        count = int(np.abs(np.append(a, b)).max())
        new = (rng.permutation(count) + 1) * rng.choice([-1, 1], count)
        forth = np.array([0, *new, *-new[::-1]], np.int32)
        back = np.empty_like(forth)
        back[forth] = [*range(count + 1), *range(-count, 0)]
        script = self._script(replace(self.pair, a=forth[a], b=forth[b]))
        names = back.tolist()
        changes = (in_names(change, names) for change in script.changes(forth[a]))
        return _identities(changes, a.tolist(), self.circular)


class Namer:
    """Matches the ends of branches, which are in canonical reading, and each such pair once."""

    def __init__(self, genomes: Genomes) -> None:
        self.genomes = genomes
        self.known: dict[tuple[bytes, ...], Named] = {}

    def __call__(self, parent: Array, child: Array, gaps: Array | None) -> Named:
        gaps = gaps if gaps is not None and gaps.any() else None
        key = parent.tobytes(), child.tobytes(), b"" if gaps is None else gaps.tobytes()
        if key not in self.known:
            pair = self.genomes.match(parent, child, None, gaps)
            if gaps is not None and pair.unknown_a.any():
                pair = _filled(pair, gaps, self.genomes.circular)
            named = Named(pair, self.genomes.circular)
            if 1 < named.length <= _SHORT and (moved := _with_moved(pair, self.genomes.mobile)):
                named = min(named, replace(named, pair=moved), key=lambda n: len(n.script.edits))
            self.known[key] = named
        return self.known[key]
