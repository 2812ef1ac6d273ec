"""The named events between the two ends of a branch."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from invindel.engine.comparison import MatchedPair
from invindel.engine.events.model import INDELS
from invindel.engine.events.named import Script, in_names
from invindel.engine.terms import BREAKPOINT, COMMON, INVERSION_INDEL
from invindel.histories.ends import with_gaps_filled, with_moved_copies
from invindel.histories.genomes import Genomes
from invindel.histories.identity import identities_of
from invindel.jit import Array

# A branch is saturated if it has lost this share of its adjacencies, and has this many events.
_BROKEN, _MANY = 1 / 4, 4
# Two inversions side by side are likelier than a move of this share of a genome, unless it is tiny.
_MOST_MOVED, _FEW_MOVED = 2 / 3, 8
# On a branch up to this length, a copy that is lost here and gained there may well have moved.
_SHORT = 15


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
        return identities_of(changes, self.pair.a.tolist(), self.circular)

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
        return len(self.identities) >= _MANY and terms[BREAKPOINT] >= _BROKEN * terms[COMMON]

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
        return identities_of(changes, a.tolist(), self.circular)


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
                pair = with_gaps_filled(pair, gaps, self.genomes.circular)
            named = Named(pair, self.genomes.circular)
            if 1 < named.length <= _SHORT and (
                moved := with_moved_copies(pair, self.genomes.mobile)
            ):
                named = min(named, replace(named, pair=moved), key=lambda n: len(n.script.edits))
            self.known[key] = named
        return self.known[key]
