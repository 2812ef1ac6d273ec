"""The distances from which a tree is built: raw, with a surcharge, or as estimated events."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from invindel.engine.terms import MAXIMAL
from invindel.jit import Array
from invindel.phylogeny.counts import Counts, count_subsets, pair_numbers, upper
from invindel.phylogeny.panel import Chromosomes, Gaps, Panel

# Beyond this many inversions a marker, an order is random for all that its distance can tell.
_MOST_INVERSIONS = 2.0
HALF_AN_EVENT = 0.5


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


def _indels(counts: Counts, pairs: Array) -> Array:
    """The geometric mean of two estimates, of which one counts runs and the other markers.

    Runs are blind to the size of an indel, but inversions cut them up. Markers are the reverse,
    and become events through the mean size of an indel between nearest relatives.
    """
    by_runs, by_markers = np.zeros((2, len(counts.common)))
    common, gaps = np.maximum(counts.common, 1.0), counts.common + 1.0
    for runs, sizes in zip(counts.runs, counts.known, strict=True):
        # Indels that start in one gap between common markers show as one run.
        by_runs -= sizes * np.log1p(-np.minimum(runs, counts.common) / gaps)
        by_markers += sizes * np.log(np.maximum(sizes, 1) / common)
    by_markers *= by_runs > 0
    apart = np.where(by_runs > 0, by_runs + counts.raw, np.inf)
    nearest = pairs[np.arange(len(pairs)), apart.take(pairs).argmin(axis=1)]
    size = by_markers[nearest].sum() / (by_runs[nearest].sum() or 1)
    return np.asarray(np.sqrt(by_runs * by_markers / (size or 1)))


def _surcharged(raw: Array, common: Array, known: Array, surcharge: float) -> Array:
    """``known`` holds the markers of both genomes."""
    return np.asarray(raw + float(surcharge) * (known - 2 * common))


def measure_counts(counts: Counts, measure: Measure, pairs: Array) -> tuple[Array, Array]:
    """The measure and the estimated events of each pair. ``pairs`` is the square of their
    numbers, whose order breaks ties."""
    raw, common = counts.raw, counts.common
    events = _inversions(counts.dcj, common)
    if measure.model.endswith("indel"):
        events += _indels(counts, pairs)
    # A distance is a lower bound on the events, unless it counts breakpoints.
    np.maximum(events, counts.dcj if measure.model == "breakpoint" else raw, out=events)
    if (unrelated := common == 0).any():
        events[unrelated] = np.maximum(events.max(), counts.known[:, unrelated].sum(axis=0))
        events[np.diagonal(pairs)] = 0
    events.round(3, out=events)
    if measure.correction == "surcharge":
        return _surcharged(raw, common, counts.known.sum(axis=0), measure.surcharge), events
    return events if measure.correction == "estimate" else raw, events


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
    (counts,) = count_subsets(genomes, gaps, [weights], measure.model, repeats, threads)
    pairs = pair_numbers(np.arange(len(genomes)), len(genomes))
    matrix, events = measure_counts(counts, measure, pairs)
    return matrix.take(pairs), events.take(pairs)


def _ratio(exact: Array, resolved: Array) -> Array:
    return np.asarray(np.divide(exact, resolved, np.ones(exact.shape), where=resolved > 0))


def _exactly_surcharged(raw: Array, panel: Panel, measure: Measure, genomes: Array) -> Array:
    common, known = panel.overlap_of_genomes(genomes)
    return _surcharged(raw[np.ix_(genomes, genomes)], common, known + known.T, measure.surcharge)


def rescaling(raw: Array, panel: Panel, measure: Measure, whole: Counts) -> tuple[Array, Array]:
    """Factors for the two results of ``measure_counts``, given the counts of the full orders.

    The panel matches copies once for the study, and ``raw`` anew for each pair. The factors take
    out the difference that this makes on the full orders.
    """
    factor = _ratio(upper(raw[np.ix_(panel.firsts, panel.firsts)]), whole.raw)
    if measure.correction != "surcharge":
        return factor, factor
    exact = upper(_exactly_surcharged(raw, panel, measure, panel.firsts))
    resolved = _surcharged(whole.raw, whole.common, whole.known.sum(axis=0), measure.surcharge)
    return _ratio(exact, resolved), factor


def corrected(raw: Array, panel: Panel, measure: Measure, threads: int) -> Array:
    """The matrix for a study's tree, given its raw distances."""
    if measure.correction == "none":
        return raw
    if measure.correction == "surcharge":
        return _exactly_surcharged(raw, panel, measure, np.arange(len(raw)))
    count, ones = len(panel.genomes), [np.ones(len(panel.family_of))]
    (whole,) = count_subsets(panel.genomes, panel.gaps, ones, measure.model, panel.repeats, threads)
    events, _ = measure_counts(whole, measure, pair_numbers(np.arange(count), count))
    if panel.has_repeats:
        events = (events * rescaling(raw, panel, measure, whole)[0]).round(3)
    return np.asarray(events.take(pair_numbers(panel.distinct_of, count)))
