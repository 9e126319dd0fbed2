"""Anchors, nails and geosynthetics. Each pulls along its axis on the slice where it leaves the sliding mass."""

import math
from collections.abc import Sequence

from slopedsl.mechanics.faults import NO_ROOT, SOUND, TooIntricateError
from slopedsl.mechanics.methods.simplified import simplified_factor
from slopedsl.mechanics.runtime.kernels import kernel, reader, run_stages, solve_within
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfStrength, Struct
from slopedsl.mechanics.runtime.work import Slices, Work
from slopedsl.mechanics.section import Anchor

_MOST_ANCHORS = 1_000
_NO_SLICE = -1


class AnchorInput(Struct):
    head_x: OfStrength
    head_y: OfStrength
    tail_x: OfStrength
    tail_y: OfStrength
    force: OfStrength
    bond: OfStrength
    """Negative for no limit."""
    is_passive: bool
    count: int
    """Of all the anchors."""
    slice: int
    """The one that it pulls on, on the surface in hand; and so for the rest."""
    may_slacken: bool
    pull: float
    vertical: float
    horizontal: float
    moment: float
    vertical_before: float
    horizontal_before: float
    moment_before: float
    """The slice's own loads, while the anchor's are added to them."""


_anchor = reader(AnchorInput)


def pack_anchors(packer: Packer, anchors: Sequence[Anchor], is_rigorous: bool) -> None:
    if len(anchors) > _MOST_ANCHORS:
        raise TooIntricateError
    x, y = packer.origin
    places = [
        packer.add(
            AnchorInput,
            head_x=anchor.head[0] - x,
            head_y=anchor.head[1] - y,
            tail_x=anchor.tail[0] - x,
            tail_y=anchor.tail[1] - y,
            force=anchor.force,
            bond=-1.0 if anchor.bond is None else anchor.bond,
            is_passive=anchor.is_passive,
            count=len(anchors),
        )
        for anchor in anchors
    ]
    if is_rigorous:
        packer.add_stage("strengthening", find_bare_factor)
    packer.add_stage("solving", solve_with_anchors, places[0])


def find_bare_factor(work: Work, own: int) -> int:
    # The terms may be those of the last solution, with its anchors.
    run_stages(work.inputs.summing, work)
    work.answer.bare_factor = simplified_factor(work)
    return SOUND


def pulls(work: Work, own: int, anchors: Sequence[Anchor]) -> dict[str, float]:
    """The force in each on the surface in hand, before any division by F; 0 where it does not cross it."""
    return {anchor.name: float(_anchor(work.extras, own, number).pull) for number, anchor in enumerate(anchors)}


def solve_with_anchors(work: Work, own: int) -> int:
    """An anchor that the slide would shorten goes slack, rather than drag the mass down. It acts only if F gains."""
    with_all, count = math.nan, _anchor(work.extras, own, 0).count
    for attempt in range(3):
        slack = 0
        for number in range(count):
            anchor = _anchor(work.extras, own, number)
            _find_pull(work, anchor)
            slack += anchor.may_slacken
            if attempt == 1 and anchor.may_slacken:
                anchor.slice, anchor.pull = _NO_SLICE, 0.0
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
    for number in range(_anchor(work.extras, own, 0).count):
        anchor = _anchor(work.extras, own, number)
        if anchor.slice != _NO_SLICE:
            answer.is_held, has_passive = True, has_passive or anchor.is_passive != 0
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
    slices, count = work.slices, _anchor(work.extras, own, 0).count
    for number in range(count):
        anchor = _anchor(work.extras, own, number)
        index, share = anchor.slice, passive_share if anchor.is_passive else 1.0
        if index != _NO_SLICE:
            anchor.vertical_before, anchor.horizontal_before = slices.vertical[index], slices.horizontal[index]
            anchor.moment_before = slices.moment[index]
            slices.vertical[index] += share * anchor.vertical
            slices.horizontal[index] += share * anchor.horizontal
            slices.moment[index] += share * anchor.moment
    run_stages(work.inputs.summing, work)
    fault = solve_within(work)
    for number in range(count - 1, -1, -1):
        anchor = _anchor(work.extras, own, number)
        index = anchor.slice
        if index != _NO_SLICE:
            slices.vertical[index], slices.horizontal[index] = anchor.vertical_before, anchor.horizontal_before
            slices.moment[index] = anchor.moment_before
    return fault


@kernel
def _find_pull(work: Work, anchor: AnchorInput) -> None:
    """Only a crossing from the mass into the ground behind or under it is in tension, whichever end is the head."""
    slices = work.slices
    x, y = slices.sign * anchor.head_x, anchor.head_y
    run, rise = slices.sign * (anchor.tail_x - anchor.head_x), anchor.tail_y - anchor.head_y
    if run < 0 or (run == 0 and rise > 0):
        x, y, run, rise = x + run, y + rise, -run, -rise
    length = math.sqrt(run * run + rise * rise)
    anchor.slice, anchor.pull, anchor.may_slacken = _NO_SLICE, 0.0, False
    # The last stretch is the face of the crack, if there is one.
    for edge in range(slices.count + 1):
        way = _crossing(slices, edge, x, y, run, rise)
        if 0 < way < 1:
            index = anchor.slice = min(edge, slices.count - 1)
            force = anchor.pull = (
                anchor.force if anchor.bond < 0 else min(anchor.force, anchor.bond * (1 - way) * length)
            )
            arm_x = x + way * run - (slices.x[index] + slices.x[index + 1]) / 2
            arm_y = y + way * rise - (slices.y[index] + slices.y[index + 1]) / 2
            anchor.vertical, anchor.horizontal = -force * rise / length, -force * run / length
            anchor.moment = force * (arm_x * rise - arm_y * run) / length
            drive = anchor.vertical * slices.sin[index] + anchor.horizontal * slices.cos[index]
            if max(drive, drive - anchor.moment / slices.radius if slices.radius > 0 else 0.0) > 0:
                if anchor.is_passive == 0 and edge < slices.count and _keeps_prestress(slices, anchor):
                    work.answer.bare_factor = 0.0
                else:
                    anchor.may_slacken = True
            return


@kernel
def _keeps_prestress(slices: Slices, anchor: AnchorInput) -> bool:
    """Of one that drives its slice. Not if it resists the mass as a whole, or would only drag a chip off the face."""
    count, load = slices.count, 0.0
    for index in range(count):
        load += slices.vertical[index]
    along_chord = anchor.vertical * (slices.y[count] - slices.y[0]) + anchor.horizontal * (
        slices.x[count] - slices.x[0]
    )
    return bool(anchor.pull < load and (slices.radius > 0 or along_chord > 0))


@kernel
def _crossing(slices: Slices, edge: int, x: float, y: float, run: float, rise: float) -> float:
    """The share of the anchor's length at which it passes out through this stretch of the surface; else -1."""
    start_x, start_y = slices.x[edge] - x, slices.y[edge] - y
    end_x = slices.x[edge + 1] - x if edge < slices.count else start_x
    end_y = slices.y[edge + 1] - y if edge < slices.count else start_y + slices.crack_depth
    before, after = run * start_y - rise * start_x, run * end_y - rise * end_x
    if not before <= 0 < after:
        return -1.0
    share = before / (before - after)
    along = (start_x + share * (end_x - start_x)) * run + (start_y + share * (end_y - start_y)) * rise
    return float(along / (run * run + rise * rise))
