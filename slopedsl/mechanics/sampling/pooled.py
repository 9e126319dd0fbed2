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
from slopedsl.mechanics.sampling.forecast import LEAST_FACTOR, Outlook
from slopedsl.mechanics.search.trials import Trials, copy_trial

# A surface is not solved to gain less than this share of F.
_SLACK = 3e-4
# As a share of its margin. A forecast that is further out may have met a kink, which other surfaces need not have.
_USUAL_MISS = 0.4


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
    settled: int
    """They already hold the least over so many of the pool's surfaces."""
    closest: Singles
    """By surface, about the least multiple of a sample's F that it gives."""
    closest_sample: Integers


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


def minimise(work: Work, batch: Batch, chosen: Integers, pool: Pool, outlook: Outlook, outcomes: Outcomes) -> None:
    """Every F is solved in full: the forecast only picks surfaces.

    The first surface is the nominal critical one. It gets twice the margin and no slack, so that F does not exceed
    that of a fixed surface.
    """
    is_first = True
    for place in range(len(chosen)):
        sample, expected = chosen[place], outlook.expected[place]
        leader, led, notes = outcomes.surfaces[sample], outcomes.factors[sample], outcomes.notes[sample]
        first, is_loaded = outcomes.settled if led < math.inf else 0, not (outcomes.settled and led < math.inf)
        if is_loaded:
            is_sound, is_first, led = load_sample(work, batch, sample, is_first), False, math.inf
            for _ in range(len(expected) if is_sound else 0):
                leader = _lowest(expected)
                led, notes = _pooled_factor(work, batch, pool, leader), work.answer.notes
                if led < math.inf:
                    break
                expected[leader] = math.inf
        best, winner, margins, miss = (
            led,
            leader,
            outlook.margins[leader],
            expected[leader] - _as_forecast(outlook, led),
        )
        # Where the leader's own forecast is further out than it should be, so may the others be.
        scale = np.float32(max(outlook.spreads[place], abs(miss) / outlook.own_margins[leader]))
        shift = miss + 2 * max(0.0, abs(miss) - _USUAL_MISS * outlook.own_margins[leader] * outlook.spreads[place])
        bar = np.float32(_as_forecast(outlook, best * (1 - _SLACK)) + shift)
        for surface in range(first, len(expected) if led < math.inf else 0):
            room = scale * margins[surface]
            if expected[surface] - room < bar or (surface == 0 and expected[0] - 2 * room < expected[leader]):
                if not is_loaded:
                    is_loaded, is_first = load_sample(work, batch, sample, is_first), False
                factor = _pooled_factor(work, batch, pool, surface) if surface != leader else led
                if factor < best:
                    best, winner, notes = factor, surface, work.answer.notes
                    bar = np.float32(_as_forecast(outlook, best * (1 - _SLACK)) + shift)
        if is_loaded and work.answer.spoiling_fault != SOUND:
            outcomes.factors[sample] = math.nan
        else:
            outcomes.factors[sample], outcomes.notes[sample], outcomes.surfaces[sample] = best, notes, winner
            _note_closest(outlook, outcomes, expected, sample, best)


@kernel
def _as_forecast(outlook: Outlook, factor: float) -> float:
    return math.log(max(factor, LEAST_FACTOR)) if outlook.is_logarithm else factor


@kernel
def _note_closest(outlook: Outlook, outcomes: Outcomes, expected: Singles, sample: int, best: float) -> None:
    closest, closest_sample = outcomes.closest, outcomes.closest_sample
    if 0 < best < math.inf:
        scale = np.float32(1.0 if outlook.is_logarithm else 1 / best)
        shift = np.float32(1 - math.log(best) if outlook.is_logarithm else 0.0)
        for surface in range(len(expected)):
            multiple, before = expected[surface] * scale + shift, closest[surface]
            closest_sample[surface] += (multiple < before) * (sample - closest_sample[surface])
            closest[surface] = multiple if multiple < before else before


@kernel
def _lowest(values: Singles) -> int:
    place, lowest = 0, values[0]
    for index in range(len(values)):
        if values[index] < lowest:
            place, lowest = index, values[index]
    return place
