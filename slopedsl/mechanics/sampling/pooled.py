"""The kernels that solve the surfaces of a pool."""

import math
from typing import NamedTuple

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers, Singles
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.pipeline import load_sample, slice_trial, sliced_factor
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.packing import Batch
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.sampling.forecast import Forecast, work_out_forecast
from slopedsl.mechanics.search.trials import Trials, copy_trial

# A surface is not solved to gain less than this share of F.
_SLACK = 2e-4


class Pool(NamedTuple):
    """Where only strength differs between samples, each surface's slices are kept once they are made."""

    trials: Trials
    starts: Integers
    """The first word of each run of `Slices` that is kept."""
    counts: Integers
    """How many slices each surface has; 0 until it is kept. Empty if none are to be."""
    kept: Floats
    """By surface, run and slice."""


class Outcomes(NamedTuple):
    factors: Floats
    notes: Integers
    surfaces: Integers
    """These three are those of `Answers`."""
    closest: Singles
    """By surface, the least of its forecast over a sample's F."""
    closest_sample: Integers
    expected: Singles
    """The forecast for the sample in hand."""
    terms: Singles


@kernel
def _pooled_factor(work: Work, batch: Batch, pool: Pool, surface: int) -> float:
    count, memory = pool.counts[surface] if len(pool.counts) else 0, batch.memory
    if count > 0:
        for run in range(len(pool.starts)):
            start = max(pool.starts[run], 0)
            for index in range(pool.kept.shape[2]):
                memory[start + index] = pool.kept[surface, run, index]
    else:
        copy_trial(pool.trials[surface], work.trial)
        if slice_trial(work) != SOUND:
            return math.inf
        if len(pool.counts) and work.slices.count < pool.kept.shape[2]:
            pool.counts[surface] = work.slices.count
            for run in range(len(pool.starts)):
                for index in range(pool.kept.shape[2]):
                    pool.kept[surface, run, index] = memory[pool.starts[run] + index]
    factor = sliced_factor(work)
    return math.inf if math.isnan(factor) else factor


def tabulate(work: Work, batch: Batch, chosen: Integers, pool: Pool, table: Floats) -> None:
    """F by sample and surface."""
    for place in range(len(chosen)):
        if load_sample(work, batch, chosen[place], place == 0):
            for surface in range(len(pool.trials)):
                table[chosen[place], surface] = _pooled_factor(work, batch, pool, surface)


def minimise(work: Work, batch: Batch, chosen: Integers, pool: Pool, forecast: Forecast, outcomes: Outcomes) -> None:
    """Every F is solved in full: the forecast only picks surfaces.

    The first surface is the nominal critical one. It is always solved, so F never exceeds that of a fixed surface.
    """
    expected, closest, closest_sample = outcomes.expected, outcomes.closest, outcomes.closest_sample
    for place in range(len(chosen)):
        sample = chosen[place]
        if not load_sample(work, batch, sample, place == 0):
            continue
        spread, leader, led = work_out_forecast(forecast, batch.values[sample], outcomes.terms, expected), 0, math.inf
        for _ in range(len(expected)):
            leader = _lowest(expected)
            led = _pooled_factor(work, batch, pool, leader)
            if led < math.inf:
                break
            expected[leader] = math.inf
        best, winner, notes, margins = led, leader, work.answer.notes, forecast.margins[leader]
        # Where the leader's own forecast is further out than it should be, so may the others be.
        scale = np.float32(max(spread, abs(led - expected[leader]) / forecast.own_margins[leader]))
        for surface in range(len(expected) if led < math.inf else 0):
            may_win = expected[surface] - scale * margins[surface] < expected[leader] + best * (1 - _SLACK) - led
            if (may_win or surface == 0) and surface != leader:
                factor = _pooled_factor(work, batch, pool, surface)
                if factor < best:
                    best, winner, notes = factor, surface, work.answer.notes
        if work.answer.spoiling_fault == SOUND:
            outcomes.factors[sample], outcomes.notes[sample], outcomes.surfaces[sample] = best, notes, winner
            inverse = np.float32(1 / best if 0 < best < math.inf else math.nan)
            for surface in range(len(expected)):
                is_closer = expected[surface] * inverse < closest[surface]
                closest_sample[surface] = sample if is_closer else closest_sample[surface]
                closest[surface] = expected[surface] * inverse if is_closer else closest[surface]


@kernel
def _lowest(values: Singles) -> int:
    place, lowest = 0, values[0]
    for index in range(len(values)):
        if values[index] < lowest:
            place, lowest = index, values[index]
    return place
