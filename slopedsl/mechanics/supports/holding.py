"""Solves a surface with the forces of its supports on the slices. Each kind of support finds its own `Pull`."""

import math
from collections.abc import Sequence

from slopedsl.mechanics.faults import NO_ROOT, SOUND, TooIntricateError
from slopedsl.mechanics.methods.simplified import simplified_factor
from slopedsl.mechanics.runtime.kernels import kernel, reader, run_stages, solve_within
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Struct
from slopedsl.mechanics.runtime.work import Slices, Work
from slopedsl.mechanics.section import Anchor, Pile

_MOST_SUPPORTS = 1_000
NO_SLICE = -1


class Pull(Struct):
    """What one support does to the surface in hand."""

    is_passive: bool
    count: int
    """Of all the supports."""
    slice: int
    may_slacken: bool
    force: float
    vertical: float
    horizontal: float
    moment: float
    vertical_before: float
    horizontal_before: float
    moment_before: float
    """The slice's own loads, while the support's are added to them."""


pull_at = reader(Pull)


def pack_pulls(packer: Packer, supports: Sequence[Anchor | Pile], is_rigorous: bool) -> list[int]:
    """Returns where each starts."""
    if len(supports) > _MOST_SUPPORTS:
        raise TooIntricateError
    places = [packer.add(Pull, is_passive=support.is_passive, count=len(supports)) for support in supports]
    if is_rigorous:
        packer.add_stage("strengthening", find_bare_factor)
    packer.add_stage("solving", solve_with_supports, places[0])
    return places


@kernel
def set_pull(
    slices: Slices, pull: Pull, index: int, at: tuple[float, float], force: float, way: tuple[float, float]
) -> None:
    """On that slice, at that point, with the cosine and the sine of its direction."""
    arm_x, arm_y = (
        at[0] - (slices.x[index] + slices.x[index + 1]) / 2,
        at[1] - (slices.y[index] + slices.y[index + 1]) / 2,
    )
    pull.slice, pull.force, pull.vertical, pull.horizontal = index, force, -force * way[1], -force * way[0]
    pull.moment = force * (arm_x * way[1] - arm_y * way[0])


@kernel
def passing_out(slices: Slices, line: tuple[float, float, float, float], stretches: int) -> tuple[int, float]:
    """The stretch of the surface through which a line leaves the mass, and the share of its length before that.

    The line is its start, run and rise. The stretch after the last slice is the face of the crack.
    """
    x, y, run, rise = line
    start_x, start_y = slices.x[0] - x, slices.y[0] - y
    for edge in range(stretches):
        end_x = slices.x[edge + 1] - x if edge < slices.count else start_x
        end_y = slices.y[edge + 1] - y if edge < slices.count else start_y + slices.crack_depth
        before, after = run * start_y - rise * start_x, run * end_y - rise * end_x
        if before <= 0 < after:
            share = before / (before - after)
            along = (start_x + share * (end_x - start_x)) * run + (start_y + share * (end_y - start_y)) * rise
            if 0 < along < run * run + rise * rise:
                return edge, along / (run * run + rise * rise)
        start_x, start_y = end_x, end_y
    return NO_SLICE, 0.0


def find_bare_factor(work: Work, own: int) -> int:
    # The terms may be those of the last solution, with its supports.
    run_stages(work.inputs.summing, work)
    work.answer.bare_factor = simplified_factor(work)
    return SOUND


def solve_with_supports(work: Work, own: int) -> int:
    """An anchor that the slide would shorten goes slack, rather than drag the mass down. It acts only if F gains."""
    with_all, count = math.nan, pull_at(work.extras, own, 0).count
    for attempt in range(3):
        slack = 0
        run_stages(work.inputs.pulling, work)
        for number in range(count):
            pull = pull_at(work.extras, own, number)
            slack += pull.may_slacken
            if attempt == 1 and pull.may_slacken:
                pull.slice, pull.force = NO_SLICE, 0.0
        fault = _solve_with_pulls(work, own)
        factor = work.answer.factor if fault == SOUND else math.nan
        if slack == 0 or attempt == 2 or (attempt == 1 and (math.isnan(with_all) or factor >= with_all)):
            break
        with_all = factor
    return fault


@kernel
def _solve_with_pulls(work: Work, own: int) -> int:
    """A passive force is divided by F. So its share s must equal 1 / F(s), which falls as s rises, nearly linearly."""
    answer, has_passive = work.answer, False
    answer.is_held = False
    for number in range(pull_at(work.extras, own, 0).count):
        pull = pull_at(work.extras, own, number)
        if pull.slice != NO_SLICE:
            answer.is_held, has_passive = True, has_passive or pull.is_passive != 0
    share, last_share, last_miss, low, high = 0.5, 0.0, math.nan, 0.0, math.inf
    for _ in range(60):
        fault = _solve_pulled(work, own, share)
        miss = share - 1 / answer.factor
        if not has_passive or fault != SOUND or abs(miss) < 1e-7 * share:
            return fault
        if share < 1e-9:
            answer.factor = math.inf
            return SOUND
        low, high = (share, high) if miss < 0 else (low, share)
        guess = share - miss if math.isnan(last_miss) else share - miss * (share - last_share) / (miss - last_miss)
        last_share, last_miss = share, miss
        share = guess if low < guess < high else (2 * share if high == math.inf else (low + high) / (2 if low else 8))
    return NO_ROOT


@kernel
def _solve_pulled(work: Work, own: int, passive_share: float) -> int:
    """Leaves the loads on the slices as it found them."""
    slices, count = work.slices, pull_at(work.extras, own, 0).count
    for number in range(count):
        pull = pull_at(work.extras, own, number)
        index, share = pull.slice, passive_share if pull.is_passive else 1.0
        if index != NO_SLICE:
            pull.vertical_before, pull.horizontal_before = slices.vertical[index], slices.horizontal[index]
            pull.moment_before = slices.moment[index]
            slices.vertical[index] += share * pull.vertical
            slices.horizontal[index] += share * pull.horizontal
            slices.moment[index] += share * pull.moment
    run_stages(work.inputs.summing, work)
    fault = solve_within(work)
    for number in range(count - 1, -1, -1):
        pull = pull_at(work.extras, own, number)
        index = pull.slice
        if index != NO_SLICE:
            slices.vertical[index], slices.horizontal[index] = pull.vertical_before, pull.horizontal_before
            slices.moment[index] = pull.moment_before
    return fault
