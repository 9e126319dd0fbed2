"""The search of each sample of a batch: a scan, then rounds of descents from its hollows."""

import math

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.pipeline import load_sample, trial_factor
from slopedsl.mechanics.runtime.kernels import kernel, run_stages
from slopedsl.mechanics.runtime.packing import Batch
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, MOST_AXES, SAG, Trial, Work
from slopedsl.mechanics.search.effort import Round
from slopedsl.mechanics.search.movers import tie_ends
from slopedsl.mechanics.search.scan import Hollows, Scan, place_stations, scan_shape, take_hollows
from slopedsl.mechanics.search.trials import Trials, copy_trial

# Two trials are one if their ends are within this share of the span, and their shapes within twice that.
_ALIKE = 0.03
_MISLED = 1.02
_FIRST_STEP, _LAST_STEP, _WITHIN, _STARTS, _ADDS_DETAIL, _IS_ROUGH, _EVOLVES = map(
    Round._fields.index, ("first_step", "last_step", "within", "starts", "adds_detail", "is_rough", "evolves")
)


def search_samples(
    work: Work, batch: Batch, chosen: Integers, scan: Scan, hollows: Hollows, found: Trials, factors: Floats
) -> None:
    """Writes each sample's lowest local minima, as many as `factors` has columns, and leaves the rest as it is.

    A scan without shapes only improves the trials that are there, other than those whose factor is NaN.
    """
    is_local = len(scan.shapes) == 0
    for place in range(len(chosen)):
        sample, count = chosen[place], 0
        if not load_sample(work, batch, sample, place == 0):
            continue
        for rank in range(factors.shape[1] if is_local else 0):
            if not math.isnan(factors[sample, rank]):
                copy_trial(found[sample, rank], hollows.trials[count])
                hollows.factors[count], factors[sample, rank], count = 0.0, math.nan, count + 1
        work.is_rough, best = True, math.inf
        for side in range(work.inputs.first_side, work.inputs.last_side + 1):
            size = 0 if is_local else place_stations(work, scan, hollows.stations, side)
            for shape in range(len(scan.shapes)):
                best = scan_shape(work, scan, hollows.stations[:size], hollows.table, side, shape, best)
                count = take_hollows(work, scan, hollows, size, side, shape, count)
        for number in range(len(scan.rounds) + 1):
            if number > 0:
                _descend(work, scan, hollows, scan.rounds[number - 1], count)
            count = _keep_best(work, hollows, count, scan.worth_keeping, _ALIKE if number > 0 else 0.0)
        for rank in range(0 if work.answer.spoiling_fault else min(count, factors.shape[1])):
            factors[sample, rank] = hollows.factors[rank]
            tie_ends(work.frames[hollows.trials[rank].side], hollows.trials[rank])
            copy_trial(hollows.trials[rank], found[sample, rank])


@kernel
def _descend(work: Work, scan: Scan, hollows: Hollows, round: Floats, count: int) -> None:
    descent, most = work.descent, count if len(scan.shapes) == 0 else int(round[_STARTS] * scan.starts)
    descent.first_step, descent.last_step = round[_FIRST_STEP], max(round[_LAST_STEP], scan.last_step)
    descent.adds_detail, descent.patience = round[_ADDS_DETAIL] > 0, scan.patience if round[_EVOLVES] else 0
    fixed, bar = scan.keys.shape[1], round[_WITHIN] * hollows.factors[0]
    for index in range(min(count, most)):
        trial = hollows.trials[index]
        if hollows.factors[index] > bar:
            break
        movers = work.frames[trial.side].movers
        descent.key_count = fixed + movers.count
        for key in range(descent.key_count):
            descent.keys[key] = scan.keys[trial.side, key] if key < fixed else movers.stations[key - fixed]
        work.is_rough = round[_IS_ROUGH] > 0
        for _ in range(2):
            if _improve(work, trial):
                break
        copy_trial(descent.best, trial)
        hollows.factors[index] = descent.factor


@kernel
def _improve(work: Work, trial: Trial) -> bool:
    """Leaves `descent.factor` as all the slices give it. False where few slices have misled it, as they can at the
    edge of the surfaces on which a method has a solution; it then turns to all of them.
    """
    descent = work.descent
    for axis in range(MOST_AXES):
        descent.scales[axis] = 1.0
    copy_trial(trial, descent.best)
    run_stages(work.inputs.improving, work)
    if not work.is_rough:
        return True
    copy_trial(descent.best, work.trial)
    rough, work.is_rough = descent.factor, False
    descent.factor = trial_factor(work)
    return descent.factor <= _MISLED * rough and rough < math.inf


@kernel
def _keep_best(work: Work, hollows: Hollows, count: int, within: float, apart: float) -> int:
    """Sorts by F, and drops those too high or too like a better one."""
    trials, factors, kept = hollows.trials, hollows.factors, 0
    for index in range(count):
        best = index
        for other in range(index + 1, count):
            best = other if factors[other] < factors[best] else best
        factor = factors[best]
        copy_trial(trials[best], work.trial)
        copy_trial(trials[index], trials[best])
        factors[best] = factors[index]
        is_new = factor < math.inf and (kept == 0 or factor <= within * factors[0])
        for better in range(kept):
            is_new = is_new and not _are_alike(work.trial, trials[better], apart)
        if is_new:
            copy_trial(work.trial, trials[kept])
            factors[kept], kept = factor, kept + 1
    return kept


@kernel
def _are_alike(one: Trial, other: Trial, apart: float) -> bool:
    if one.side != other.side or one.guide != other.guide or one.is_whole != other.is_whole:
        return False
    if one.axis_count != other.axis_count:
        return False
    ends, shape = max(abs(one.axes[EXIT] - other.axes[EXIT]), abs(one.axes[ENTRY] - other.axes[ENTRY])), 0.0
    for axis in range(SAG, one.axis_count):
        shape = max(shape, abs(one.axes[axis] - other.axes[axis]))
    return bool(ends < apart * (one.axes[ENTRY] - one.axes[EXIT]) and shape < 2 * apart)
