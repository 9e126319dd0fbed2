"""A pool whose surfaces each have F as a linear function of the samples' numbers, however many those are.

A surface feels only the nodes of a field that it passes, so the functions are sparse. They only rank the surfaces:
every F that is kept is solved in full.
"""

import math
from typing import NamedTuple

from slopedsl.mechanics.arrays import Floats, Integers, Singles
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.pipeline import STRENGTH, build_frames, load_sample, sliced_factor, trial_factor
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.packing import Batch
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.search.trials import Trials, copy_trial

# Samples are ranked this many at a time, and terms are added four at a time.
LANES, TERMS_AT_ONCE = 256, 4
_GROUP = 16


class Linear(NamedTuple):
    center: Floats
    at_center: Singles
    """F by surface."""
    starts: Integers
    """Where each surface's terms begin."""
    columns: Integers
    slopes: Singles


class Ranking(NamedTuple):
    """One thread's memory. `offsets` are by column and lane, and the ranks by lane."""

    offsets: Singles
    forecast: Singles
    cutoff: Singles
    ranked: Integers
    ranked_forecast: Singles


def linearise(
    work: Work,
    batch: Batch,
    chosen: Integers,
    trials: Trials,
    factors: Floats,
    changes: Singles,
) -> None:
    """For the chosen surfaces: F in the first sample, and its change as each column takes its value in the second.

    Columns that change nothing are passed over in ever longer runs.
    """
    for surface in chosen:
        load_sample(work, batch, 0, True)
        copy_trial(trials[surface], work.trial)
        factors[surface] = trial_factor(work)
        start, run, is_closing = 0, 1, False
        while start < len(batch.places) and factors[surface] < math.inf:
            end = min(start + run, len(batch.places))
            _set_columns(batch, 1, start, end)
            if batch.change > STRENGTH:
                build_frames(work, batch.change)
                copy_trial(trials[surface], work.trial)
                change = trial_factor(work) - factors[surface]
            else:
                change = sliced_factor(work) - factors[surface]
            _set_columns(batch, 0, start, end)
            if change == 0:
                start, run = end, (max(1, run // 2) if is_closing else 2 * run)
                is_closing = is_closing and run > 1
            elif run > 1:
                run, is_closing = run // 2, True
            else:
                changes[surface, start], start, is_closing = (change if abs(change) < math.inf else 0.0), end, False


@kernel
def _set_columns(batch: Batch, sample: int, start: int, end: int) -> None:
    for column in range(start, end):
        batch.memory[batch.places[column]] = batch.values[sample, column]


def solve_likeliest(
    work: Work,
    batch: Batch,
    chosen: Integers,
    trials: Trials,
    linear: Linear,
    ranking: Ranking,
    margin: float,
    surfaces: Integers,
    table: Floats,
    notes: Integers,
) -> None:
    """Solves, for each sample, the surfaces whose forecast is within the margin of the lowest.

    They go into `surfaces` by rank, after the pool's first, with F and the forecast in the two layers of `table`.
    """
    for first in range(0, len(chosen), LANES):
        lanes = min(LANES, len(chosen) - first)
        for group in range(0, lanes, _GROUP):
            for column in range(len(batch.places)):
                for lane in range(group, min(group + _GROUP, lanes)):
                    ranking.offsets[column, lane] = batch.values[chosen[first + lane], column] - linear.center[column]
        _rank(linear, ranking, margin)
        for lane in range(lanes):
            sample, best = chosen[first + lane], math.inf
            if not load_sample(work, batch, sample, first + lane == 0):
                continue
            for rank in range(-1, ranking.ranked.shape[1]):
                surface = ranking.ranked[lane, rank] if rank >= 0 else 0
                if rank >= 0 and not ranking.ranked_forecast[lane, rank] <= ranking.ranked_forecast[lane, 0] + margin:
                    break
                copy_trial(trials[surface], work.trial)
                factor = trial_factor(work)
                surfaces[sample, rank + 1], table[0, sample, rank + 1] = surface, factor
                table[1, sample, rank + 1] = ranking.ranked_forecast[lane, max(rank, 0)]
                if factor < best:
                    best, notes[sample] = factor, work.answer.notes
            if work.answer.spoiling_fault != SOUND:
                table[0, sample, 0] = math.nan


@kernel
def _rank(linear: Linear, ranking: Ranking, margin: float) -> None:
    forecast, cutoff, ranked, values = ranking.forecast, ranking.cutoff, ranking.ranked, ranking.ranked_forecast
    for lane in range(LANES):
        cutoff[lane] = math.inf
        for rank in range(ranked.shape[1]):
            ranked[lane, rank], values[lane, rank] = 0, math.inf
    for surface in range(len(linear.at_center)):
        _forecast(linear, surface, ranking.offsets, forecast)
        # Few lanes gain from any one surface, so they are first counted in groups, which vectorises.
        for group in range(0, LANES, _GROUP):
            under, own, limits = 0, forecast[group:], cutoff[group:]
            for lane in range(_GROUP):
                under += own[lane] < limits[lane]
            for lane in range(group, group + _GROUP if under else group):
                if forecast[lane] < cutoff[lane]:
                    _insert(ranking, lane, surface, margin)


@kernel
def _insert(ranking: Ranking, lane: int, surface: int, margin: float) -> None:
    ranked, values, rank = ranking.ranked[lane], ranking.ranked_forecast[lane], ranking.ranked.shape[1] - 1
    while rank > 0 and values[rank - 1] > ranking.forecast[lane]:
        ranked[rank], values[rank] = ranked[rank - 1], values[rank - 1]
        rank -= 1
    ranked[rank], values[rank] = surface, ranking.forecast[lane]
    ranking.cutoff[lane] = min(values[len(values) - 1], values[0] + margin)


@kernel
def _forecast(linear: Linear, surface: int, offsets: Singles, forecast: Singles) -> None:
    columns, slopes = linear.columns, linear.slopes
    for lane in range(LANES):
        forecast[lane] = linear.at_center[surface]
    for term in range(linear.starts[surface], linear.starts[surface + 1], TERMS_AT_ONCE):
        a, b, c, d = slopes[term], slopes[term + 1], slopes[term + 2], slopes[term + 3]
        first, second = offsets[columns[term]], offsets[columns[term + 1]]
        third, fourth = offsets[columns[term + 2]], offsets[columns[term + 3]]
        for lane in range(LANES):
            forecast[lane] += a * first[lane] + b * second[lane] + c * third[lane] + d * fourth[lane]
