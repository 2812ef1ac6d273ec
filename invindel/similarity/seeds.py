"""A spaced-seed index, and the gapless segments that its seeds grow into."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from invindel.jit import Array, kernel
from invindel.similarity.sequences import DNA, WINDOW, Packed

# Columns of a segment. Positions count in the packed codes.
QUERY, TARGET, LENGTH, SCORE, MATCHES = range(5)

_WINDOW_LEAD = 8
_DIAGONALS = 1 << 12
_BLOCK = 1 << 12
# Odd, so that distinct words keep distinct hashes.
_MIX = 0x9E3779B1
# A word with more places than this is low-complexity sequence.
_MOST_PLACES = 4000


@kernel
def _sample_words(letters: Array, offsets: Array, base: int, sparse: int, found: Array) -> int:
    """Write hash and position of one word in ``2 ** sparse``, chosen by its hash, and so by its
    content alone. Returns their number."""
    count, total = 0, len(letters) - WINDOW
    # Block by block, so that the passes stay in the cache.
    block = np.empty(_BLOCK, np.uint32)
    for start in range(WINDOW, total, _BLOCK):
        size = min(_BLOCK, total - start)
        for i in range(size):
            block[i] = 0
        for index in range(len(offsets)):
            shifted = letters[start + offsets[index] :]
            for i in range(size):
                block[i] = np.uint32(block[i] * np.uint32(base)) + shifted[i]
        for i in range(size):
            word = np.uint64(np.uint32((block[i] + np.uint32(1)) * np.uint32(_MIX))) << np.uint64(
                sparse
            )
            found[np.uint64(count)] = word << np.uint64(32) | np.uint64(start + i)
            count += word >> np.uint64(32) == 0
    return count


def _words(packed: Packed, pattern: str, sparse: int) -> Array:
    letters = packed.codes
    if packed.alphabet is not DNA:
        letters = np.frombuffer(
            bytearray(letters).translate(packed.alphabet.seed_letters), np.uint8
        )
    offsets = np.array([i for i, symbol in enumerate(pattern) if symbol == "1"], np.int64)
    found = np.empty(len(letters), np.uint64)
    return found[: _sample_words(letters, offsets, packed.alphabet.seed_base, sparse, found)]


@dataclass(frozen=True)
class Index:
    """``entries`` hold hash and position, sorted; ``buckets`` index them by the hash's top bits."""

    targets: Packed
    pattern: str
    sparse: int
    entries: Array
    owners: Array
    buckets: Array
    shift: int

    @classmethod
    def of(
        cls, targets: Packed, pattern: str, sparse: int = 0, steps: Array | None = None
    ) -> "Index":
        """Of the sampled words, index those that start at every ``steps``-th letter of a target."""
        entries = _words(targets, pattern, sparse)
        owner_at = np.repeat(np.arange(len(targets.starts), dtype=np.uint32), targets.lengths + 1)
        owners = owner_at[entries.astype(np.uint32) - WINDOW]
        within = entries.astype(np.uint32) - targets.starts.astype(np.uint32)[owners]
        kept = within + len(pattern) <= targets.lengths.astype(np.uint32)[owners]
        if steps is not None:
            kept &= within % steps.astype(np.uint32)[owners] == 0
        entries = np.sort(entries[kept])
        bits = min(len(entries).bit_length() + 1, 28)
        sizes = np.bincount((entries >> np.uint64(64 - bits)).astype(np.int64), minlength=1 << bits)
        buckets = np.zeros(len(sizes) + 1, np.uint32)
        np.cumsum(sizes.astype(np.uint32), out=buckets[1:])
        owners = owner_at[entries.astype(np.uint32) - WINDOW]
        return cls(targets, pattern, sparse, entries, owners, buckets, 64 - bits)


class Seeds(NamedTuple):
    """Query positions with their hashed words, and the entries in each word's bucket."""

    position: Array
    word: Array
    low: Array
    high: Array


def find_seeds(queries: Packed, index: Index) -> Iterator[Seeds]:
    """Block by block, which lets the processor overlap the cache misses."""
    all_words = _words(queries, index.pattern, index.sparse)
    for start in range(0, len(all_words), 1 << 16):
        words = all_words[start : start + (1 << 16)]
        bucket = (words >> np.uint64(index.shift)).view(np.int64)
        low, high = index.buckets.take(bucket), index.buckets[1:].take(bucket)
        hit = np.flatnonzero(high - low - np.uint32(1) < _MOST_PLACES)
        words = words[hit]
        position, word = words.astype(np.uint32), (words >> np.uint64(32)).astype(np.uint32)
        yield Seeds(position.astype(np.int64), word, low[hit], high[hit])


@kernel
def _tally(seeds: Seeds, entries: Array, owners: Array, counts: Array) -> None:
    for seed in range(len(seeds.word)):
        for entry in range(seeds.low[seed], seeds.high[seed]):
            counts[owners[entry]] += entries[entry] >> np.uint64(32) == seeds.word[seed]


def count_seeds(blocks: Iterable[Seeds], index: Index) -> Array:
    """How many seeds each target shares with the queries."""
    counts = np.zeros(len(index.targets.starts), np.int64)
    for seeds in blocks:
        _tally(seeds, index.entries, index.owners, counts)
    return counts


class Growth(NamedTuple):
    """A seed grows if the window around it scores ``gate``, until the score is ``drop`` below
    its best. The segment is kept if it scores ``least``."""

    gate: int
    drop: int
    least: int


@kernel
def _grow(
    query: Array,
    target: Array,
    seeds: Seeds,
    entries: Array,
    owners: Array,
    wanted: Array,
    scores: Array,
    growth: Growth,
    reached: Array,
    segments: Array,
) -> tuple[int, int]:
    """Extend seeds both ways. Returns the segments written and the seeds used up."""
    count = 0
    positions, words, low, high = seeds
    for seed in range(len(positions)):
        if count + _MOST_PLACES > len(segments):
            return count, seed
        q = positions[seed]
        for entry in range(low[seed], high[seed]):
            if entries[entry] >> np.uint64(32) != words[seed]:
                continue
            if len(wanted) and not wanted[owners[entry]]:
                continue
            diagonal = np.int64(np.uint32(entries[entry])) - q
            slot = np.uint64(diagonal & (_DIAGONALS - 1))
            if reached[slot, 0] == diagonal and reached[slot, 1] > q:
                continue
            # Free of branches, this turns chance hits away far sooner than growing them does.
            window = 0
            for i in range(q - _WINDOW_LEAD, q - _WINDOW_LEAD + WINDOW):
                window += scores[1, query[np.uint64(i)], target[np.uint64(i + diagonal)]]
            if window < growth.gate:
                continue
            best = 0
            start = end = q
            for step in range(1, -2, -2):
                i = edge = q - (step < 0)
                score = best
                while score > best - growth.drop:
                    score += scores[0, query[np.uint64(i)], target[np.uint64(i + diagonal)]]
                    i += step
                    edge = i if score > best else edge
                    best = max(best, score)
                start, end = (edge + 1, end) if step < 0 else (start, edge)
            reached[slot, 0], reached[slot, 1] = diagonal, end
            if best >= growth.least:
                matches = 0
                for i in range(start, end):
                    matches += query[np.uint64(i)] == target[np.uint64(i + diagonal)]
                segments[count, QUERY], segments[count, TARGET] = start, start + diagonal
                segments[count, LENGTH] = end - start
                segments[count, SCORE], segments[count, MATCHES] = best, matches
                count += 1
    return count, len(positions)


def grow_seeds(
    queries: Packed,
    index: Index,
    blocks: Iterable[Seeds],
    scores: Array,
    growth: Growth,
    wanted: Array | None = None,
) -> Array:
    """The gapless segments of the seeds, on all targets or on the wanted ones."""
    # A separator ends a segment, but must not sink the window of a seed beside it.
    both_scores = np.stack([scores, np.where(scores < -100, 0, scores)])
    wanted = np.empty(0, bool) if wanted is None else wanted
    reached = np.zeros((_DIAGONALS, 2), np.int64)
    buffer = np.empty((4 * _MOST_PLACES, 5), np.int64)
    found = [buffer[:0].copy()]
    for seeds in blocks:
        while len(seeds.word):
            count, used = _grow(
                queries.codes,
                index.targets.codes,
                seeds,
                index.entries,
                index.owners,
                wanted,
                both_scores,
                growth,
                reached,
                buffer,
            )
            found.append(buffer[:count].copy())
            seeds = Seeds(*(column[used:] for column in seeds))
    return np.concatenate(found)
