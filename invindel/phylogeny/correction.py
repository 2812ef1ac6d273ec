"""The distances from which a tree is built: raw, with a surcharge, or as estimated events."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from invindel.engine.chromosomes import Karyotype, Karyotypes, is_uniform
from invindel.engine.collection import Collection
from invindel.engine.flags import gap_flags
from invindel.engine.terms import MAXIMAL, SITE, model_column
from invindel.engine.unknown import count_unknown, link_ends
from invindel.jit import Array
from invindel.phylogeny.panel import Chromosomes, Gaps, Panel, joined, presence, shared_weight

# Beyond this many inversions a marker, an order is random for all that its distance can tell.
_MOST_INVERSIONS = 2.0
HALF_AN_EVENT = 0.5
_PAIRS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Measure:
    model: str
    correction: str = "none"
    surcharge: float = 0.5
    min_branch: float = 0.0

    @property
    def shortest_branch(self) -> float:
        """Where lengths estimate events, a branch that rounds to no event is noise."""
        return max(self.min_branch, HALF_AN_EVENT * (self.correction == "estimate"))


def _flags(genomes: Sequence[Chromosomes], gaps: Sequence[Gaps]) -> list[list[Array]]:
    """By genome and chromosome."""
    return [
        [gap_flags(*part, gaps[row][number] if gaps else ()) for number, part in enumerate(genome)]
        for row, genome in enumerate(genomes)
    ]


def _collection(
    genomes: Sequence[Chromosomes], gaps: Sequence[Gaps], repeats: str
) -> Collection | Karyotypes:
    """No genome has a repeat, so ``repeats`` only spares the run a second kernel."""
    if not is_uniform(genomes):
        return Karyotypes.of([*map(Karyotype.of, genomes, _flags(genomes, gaps))], repeats)
    circular = bool(genomes[0][0][1])
    if gaps:
        flags = [own[0] for own in _flags(genomes, gaps)]
        return Collection.of([genome[0][0] for genome in genomes], circular, repeats, flags)
    # Without repeats no distance depends on the reading, and finding the canonical one would
    # take a fifth of a replicate's time.
    number = dict[bytes, int]()
    distinct_of = [number.setdefault(genome[0][0].tobytes(), len(number)) for genome in genomes]
    families = int(np.abs(np.frombuffer(b"".join(number), np.int32)).max(initial=0)) + 1
    orders = [order + np.int32(families).tobytes() * (not circular) for order in number]
    return Collection(
        markers=np.frombuffer(bytearray().join(orders), np.int32),
        bounds=np.cumsum([0, *map(len, orders)], dtype=np.int64) // 4,
        flags=np.zeros(sum(map(len, orders)) // 4, np.uint8),
        repeats=np.zeros(len(orders), bool),
        flagged=np.zeros(len(orders), bool),
        by_site=repeats == SITE,
        families=families,
        circular=circular,
        distinct_of=np.array(distinct_of, np.int64),
    )


def _overlap(
    genomes: Sequence[Chromosomes], gaps: Sequence[Gaps], has: Array, weights: Array
) -> tuple[Array, Array, Array | int]:
    """For A and B: the common markers, the known ones of A, and the runs of its unknown ones."""
    common = shared_weight(has, weights)
    sizes = np.diagonal(common)[:, None]
    if not gaps:
        return common, sizes, 0
    orders = [joined(genome) for genome in genomes]
    unknown, runs = count_unknown(
        np.concatenate(orders),
        np.cumsum([0, *map(len, orders)]),
        link_ends(part for genome in genomes for part in genome),
        np.concatenate([part for own in _flags(genomes, gaps) for part in own]),
        np.flatnonzero([any(map(len, own)) for own in gaps]),
        weights.astype(np.int64),
    )
    return common, sizes - unknown, runs


def _matrices(
    collection: Collection | Karyotypes, models: Sequence[str], threads: int
) -> list[Array]:
    columns, count = [*map(model_column, models)], collection.pair_count
    values = np.concatenate(
        [
            collection.terms(start, min(start + _PAIRS_AT_ONCE, count), threads)[:, columns]
            for start in range(0, count, _PAIRS_AT_ONCE)
        ]
    )
    pairs = collection.pair_index(collection.distinct_of[:, None], collection.distinct_of)
    return [np.ascontiguousarray(column).take(pairs) for column in values.T]


@cache
def _saturation_curve() -> tuple[Array, Array]:
    """The expected distance after random inversions, and their number, both per marker.

    Cycles merge as the components of a random graph do (Berestycki and Durrett 2006), so the
    distance is the number of markers less the expected number of trees in that graph.
    """
    degree = np.linspace(0, 2 * _MOST_INVERSIONS, 401)[1:, None]
    k = np.arange(1, 501)
    log_factorial = np.log(k).cumsum()
    trees = np.exp((k - 2) * np.log(k) - log_factorial + (k - 1) * np.log(degree) - k * degree)
    return np.append(0, 1 - trees.sum(axis=1)), np.append(0, degree / 2)


def _inversions(visible: Array, common: Array) -> Array:
    gaps, shown = np.arange(common.max() + 1) + 1.0, np.arange(visible.max() + 1)
    if len(gaps) * len(shown) < visible.size:
        # Many small genomes repeat the same few values.
        table = gaps[:, None] * np.interp(shown / gaps[:, None], *_saturation_curve())
        return np.asarray(table.take(common * len(shown) + visible))
    return np.asarray(gaps[common] * np.interp(visible / gaps[common], *_saturation_curve()))


def _unique_runs(genomes: Sequence[Chromosomes], has: Array) -> Array:
    """For genomes A and B, the number of runs of markers in A that B lacks."""
    # Only B's content matters, which many genomes may share.
    firsts, kind = np.unique(
        [row.tobytes() for row in np.packbits(has, axis=1)], return_index=True, return_inverse=True
    )[1:]
    lacks = np.ascontiguousarray(~has[firsts].T)
    runs = np.zeros((len(genomes), len(firsts)), np.int32)
    for row, genome in zip(runs, genomes, strict=True):
        for markers, circular in genome:
            if len(markers):
                unique = lacks[np.abs(markers)]
                starts = (unique[1:] > unique[:-1]).sum(axis=0, dtype=np.int32)
                row += starts + (unique[0] & ~(unique[-1] & circular & (starts > 0)))
    return runs.take(kind, axis=1)


def _indels(runs: Array, common: Array, sizes: Array, raw: Array) -> Array:
    """The geometric mean of two estimates, of which one counts runs and the other markers.

    Runs are blind to the size of an indel, but inversions cut them up. Markers are the reverse,
    and become events through the mean size of an indel between nearest relatives.
    """
    # Indels that start in one gap between common markers show as one run.
    by_runs = -sizes * np.log1p(-np.minimum(runs, common) / (common + 1.0))
    by_runs += by_runs.T
    by_markers = sizes * np.log(np.maximum(sizes, 1) / np.maximum(common, 1))
    by_markers += by_markers.T
    by_markers[by_runs == 0] = 0
    nearest = np.arange(len(runs)), np.where(by_runs > 0, by_runs + raw, np.inf).argmin(axis=1)
    size = by_markers[nearest].sum() / (by_runs[nearest].sum() or 1)
    return np.asarray(np.sqrt(by_runs * by_markers / (size or 1)))


def _surcharged(raw: Array, common: Array, known: Array, surcharge: float) -> Array:
    return np.asarray(raw + float(surcharge) * (known + known.T - 2 * common))


def measure_orders(
    genomes: Sequence[Chromosomes],
    weights: Array,
    measure: Measure,
    threads: int,
    gaps: Sequence[Gaps] = (),
    repeats: str = MAXIMAL,
) -> tuple[Array, Array]:
    """The measure's matrix and the estimated events, for orders without repeats in which locus
    ``x`` stands for ``weights[x]`` markers."""
    has = presence([joined(genome) for genome in genomes], len(weights))
    common, known, unknown_runs = _overlap(genomes, gaps, has, weights)
    visible, raw = _matrices(_collection(genomes, gaps, repeats), ["dcj", measure.model], threads)
    events = _inversions(visible, common)
    if measure.model.endswith("indel"):
        events += _indels(_unique_runs(genomes, has) - unknown_runs, common, known, raw)
    # A distance is a lower bound on the events, unless it counts breakpoints.
    np.maximum(events, visible if measure.model == "breakpoint" else raw, out=events)
    if (unrelated := common == 0).any():
        sizes = np.diagonal(common)
        events[unrelated] = np.maximum(events.max(), np.add.outer(sizes, sizes)[unrelated])
        np.fill_diagonal(events, 0)
    events.round(3, out=events)
    if measure.correction == "surcharge":
        return _surcharged(raw, common, known, measure.surcharge), events
    return events if measure.correction == "estimate" else raw, events


def _ratio(exact: Array, resolved: Array) -> Array:
    return np.asarray(np.divide(exact, resolved, np.ones(exact.shape), where=resolved > 0))


def rescaling(raw: Array, panel: Panel, measure: Measure, threads: int) -> tuple[Array, Array]:
    """Factors for the two matrices of ``measure_orders``, by pair of distinct orders.

    The panel matches copies once for the study, and ``raw`` anew for each pair. The factors take
    out the difference that this makes on the full orders.
    """
    raw = raw[np.ix_(panel.firsts, panel.firsts)]
    (resolved,) = _matrices(
        _collection(panel.genomes, panel.gaps, panel.repeats), [measure.model], threads
    )
    factor = _ratio(raw, resolved)
    if measure.correction != "surcharge":
        return factor, factor
    ones = np.ones(len(panel.family_of))
    has = presence([*map(joined, panel.genomes)], len(ones))
    common, known, _ = _overlap(panel.genomes, panel.gaps, has, ones)
    exact = _surcharged(raw, *panel.overlap_of_genomes(panel.firsts), measure.surcharge)
    return _ratio(exact, _surcharged(resolved, common, known, measure.surcharge)), factor


def corrected(raw: Array, panel: Panel, measure: Measure, threads: int) -> Array:
    """The matrix for a study's tree, given its raw distances."""
    if measure.correction == "none":
        return raw
    everyone = np.ix_(panel.distinct_of, panel.distinct_of)
    if measure.correction == "surcharge":
        return _surcharged(raw, *panel.overlap_of_genomes(), measure.surcharge)
    ones = np.ones(len(panel.family_of))
    events, _ = measure_orders(panel.genomes, ones, measure, threads, panel.gaps, panel.repeats)
    if panel.has_repeats:
        events = (events * rescaling(raw, panel, measure, threads)[0]).round(3)
    return np.asarray(events[everyone])
