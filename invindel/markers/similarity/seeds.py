"""A spaced-seed index, and the gapless segments that its seeds grow into."""

from dataclasses import dataclass

import numpy as np

from invindel.jit import Array, kernel
from invindel.markers.similarity.sequences import Packed

# Columns of a segment. Positions count in the packed codes.
QUERY, TARGET, LENGTH, SCORE, MATCHES = range(5)

_DIAGONALS = 1 << 14
_BLOCK = 1 << 12
# Odd, so that distinct words keep distinct hashes.
_MIX = 0x9E3779B1
# A word with more places than this is low-complexity sequence.
_MOST_PLACES = 4000


@kernel
def _hash_words(letters: Array, offsets: Array, base: int) -> Array:
    words = np.zeros(max(len(letters) - offsets[-1], 0), np.uint32)
    # Block by block, so that the passes stay in the cache.
    for start in range(0, len(words), _BLOCK):
        block = words[start : start + _BLOCK]
        for index in range(len(offsets)):
            shifted = letters[start + offsets[index] :]
            for i in range(len(block)):
                block[i] = np.uint32(block[i] * np.uint32(base)) + shifted[i]
        for i in range(len(block)):
            block[i] = block[i] * np.uint32(_MIX)
    return words


def _words(packed: Packed, pattern: str) -> Array:
    letters = packed.codes.tobytes().translate(packed.alphabet.seed_letters)
    offsets = np.array([i for i, symbol in enumerate(pattern) if symbol == "1"], np.int64)
    return _hash_words(np.frombuffer(letters, np.uint8), offsets, packed.alphabet.seed_base)


@dataclass(frozen=True)
class Index:
    """``entries`` hold hash and position, sorted; ``buckets`` index them by the hash's top bits."""

    targets: Packed
    pattern: str
    entries: Array
    buckets: Array
    shift: int

    @classmethod
    def of(cls, targets: Packed, pattern: str, steps: Array | int = 1) -> "Index":
        """Index every ``steps``-th word of each target."""
        words = _words(targets, pattern)
        step = np.broadcast_to(steps, targets.lengths.shape)
        counts = np.maximum((targets.lengths - len(pattern)) // step + 1, 0)
        within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        positions = np.repeat(targets.starts, counts) + within * np.repeat(step, counts)
        entries = words[positions].astype(np.uint64) << np.uint64(32) | positions.astype(np.uint64)
        entries.sort()
        bits = min(len(entries).bit_length() + 1, 28)
        sizes = np.bincount((entries >> np.uint64(64 - bits)).astype(np.int64), minlength=1 << bits)
        buckets = np.zeros(len(sizes) + 1, np.uint32)
        np.cumsum(sizes, out=buckets[1:])
        return cls(targets, pattern, entries, buckets, 32 - bits)


@kernel
def _grow(
    query: Array,
    target: Array,
    positions: Array,
    words: Array,
    low: Array,
    high: Array,
    entries: Array,
    scores: Array,
    drop: int,
    least: int,
    reached: Array,
    segments: Array,
) -> tuple[int, int]:
    """Extend seeds both ways. Returns the segments written and the seeds used up."""
    count = 0
    for seed in range(len(positions)):
        if count + _MOST_PLACES > len(segments):
            return count, seed
        q = positions[seed]
        for entry in range(low[seed], high[seed]):
            if entries[entry] >> np.uint64(32) != words[seed]:
                continue
            diagonal = np.int64(np.uint32(entries[entry])) - q
            slot = diagonal & (_DIAGONALS - 1)
            if reached[slot, 0] == diagonal and reached[slot, 1] > q:
                continue
            best = 0
            start = end = q
            for step in range(1, -2, -2):
                score, i = best, q if step > 0 else q - 1
                while score > best - drop:
                    score += scores[query[np.uint64(i)], target[np.uint64(i + diagonal)]]
                    if score > best:
                        best = score
                        start, end = min(start, i), max(end, i + 1)
                    i += step
            reached[slot, 0], reached[slot, 1] = diagonal, end
            if best >= least:
                matches = 0
                for i in range(start, end):
                    matches += query[np.uint64(i)] == target[np.uint64(i + diagonal)]
                segments[count, QUERY], segments[count, TARGET] = start, start + diagonal
                segments[count, LENGTH] = end - start
                segments[count, SCORE], segments[count, MATCHES] = best, matches
                count += 1
    return count, len(positions)


def find_segments(
    queries: Packed, index: Index, scores: Array, drop: int, least: int, step: int = 1
) -> Array:
    """Segments that score ``least`` or more. Growth ends ``drop`` below the best score."""
    all_words = _words(queries, index.pattern)
    reached = np.zeros((_DIAGONALS, 2), np.int64)
    buffer = np.empty((16 * _MOST_PLACES, 5), np.int64)
    found = [buffer[:0].copy()]
    span = step << 16
    # Looking a block up in one go lets the processor overlap the cache misses.
    for start in range(1, len(all_words), span):
        words = all_words[start : start + span : step]
        bucket = words >> np.uint32(index.shift)
        low, high = index.buckets.take(bucket), index.buckets[1:].take(bucket)
        hit = np.flatnonzero(high - low - np.uint32(1) < _MOST_PLACES)
        seeds = [start + hit * step, words[hit], low[hit], high[hit]]
        while len(seeds[0]):
            count, used = _grow(
                queries.codes,
                index.targets.codes,
                seeds[0],
                seeds[1],
                seeds[2],
                seeds[3],
                index.entries,
                scores,
                drop,
                least,
                reached,
                buffer,
            )
            found.append(buffer[:count].copy())
            seeds = [column[used:] for column in seeds]
    return np.concatenate(found)
