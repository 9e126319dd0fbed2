"""Anchors, nails and geosynthetics. Each pulls on the slice where it leaves the sliding mass."""

import math
from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.traces import frame_of
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, OfStrength, Struct
from slopedsl.mechanics.runtime.work import Slices, Work
from slopedsl.mechanics.section import Anchor
from slopedsl.mechanics.supports.holding import NO_SLICE, Pull, passing_out, pull_at, set_pull
from slopedsl.mechanics.supports.overburden import overburden_up_to, trace_overburden, words_needed

_NO_LIMIT = -1.0


class AnchorInput(Struct):
    head_x: OfStrength
    head_y: OfStrength
    tail_x: OfStrength
    tail_y: OfStrength
    force: OfStrength
    bond: OfStrength
    front_bond: OfStrength
    grip: OfStrength
    """Twice the tangent of `interface`. These three are negative for no limit."""
    plate: OfStrength
    is_tangent: bool
    overburden: int
    """Where its table for each frame starts among the extras."""


class Anchors(Struct):
    count: int
    anchors: int
    pulls: int
    soils: int
    table_words: int


_anchor, _anchors = reader(AnchorInput), reader(Anchors)


def pack_anchors(packer: Packer, anchors: Sequence[Anchor], pulls: int, soils: int) -> None:
    (x, y), words, sheets = packer.origin, words_needed(soils), [one for one in anchors if one.interface is not None]
    tables = [0 if anchor.interface is None else packer.take("extras", 2 * words) for anchor in anchors]
    # Where a sheet moves, its overburden is traced again.
    packer.add_numbers([value for sheet in sheets for value in (*sheet.head, *sheet.tail)], Change.WATER)
    places = [
        packer.add(
            AnchorInput,
            head_x=anchor.head[0] - x,
            head_y=anchor.head[1] - y,
            tail_x=anchor.tail[0] - x,
            tail_y=anchor.tail[1] - y,
            force=anchor.force,
            bond=_NO_LIMIT if anchor.bond is None else anchor.bond,
            front_bond=anchor.front_bond
            if anchor.front_bond is not None
            else (_NO_LIMIT if anchor.plate is None or anchor.interface is not None else 0.0),
            grip=_NO_LIMIT if anchor.interface is None else 2 * np.tan(np.radians(anchor.interface)),
            plate=0.0 if anchor.plate is None else anchor.plate,
            is_tangent=anchor.is_tangent,
            overburden=table,
        )
        for anchor, table in zip(anchors, tables, strict=True)
    ]
    own = packer.add(Anchors, count=len(anchors), anchors=places[0], pulls=pulls, soils=soils, table_words=words)
    if sheets:
        packer.add_stage("watering", trace_sheets, own)
    packer.add_stage("pulling", find_anchor_pulls, own)


@kernel
def _line_of(anchor: AnchorInput, sign: float) -> tuple[float, float, float, float]:
    return sign * anchor.head_x, anchor.head_y, sign * (anchor.tail_x - anchor.head_x), anchor.tail_y - anchor.head_y


def trace_sheets(work: Work, own: int) -> int:
    anchors, frame = _anchors(work.extras, own, 0), frame_of(work)
    for number in range(anchors.count):
        anchor = _anchor(work.extras, anchors.anchors, number)
        if anchor.overburden:
            table = anchor.overburden + work.trial.side * anchors.table_words
            trace_overburden(work, frame, _line_of(anchor, frame.sign), table, anchors.soils)
    return SOUND


def find_anchor_pulls(work: Work, own: int) -> int:
    """Only a crossing from the mass into the ground behind or under it is in tension, whichever end is the head."""
    slices, anchors = work.slices, _anchors(work.extras, own, 0)
    for number in range(anchors.count):
        anchor, pull = _anchor(work.extras, anchors.anchors, number), pull_at(work.extras, anchors.pulls, number)
        x, y, run, rise = _line_of(anchor, slices.sign)
        is_turned = run < 0 or (run == 0 and rise > 0)
        if is_turned:
            x, y, run, rise = x + run, y + rise, -run, -rise
        edge, way = passing_out(slices, (x, y, run, rise), slices.count + 1)
        pull.slice, pull.force, pull.may_slacken = NO_SLICE, 0.0, False
        if edge == NO_SLICE:
            continue
        index, length = min(edge, slices.count - 1), math.sqrt(run * run + rise * rise)
        is_tangent = anchor.is_tangent and edge < slices.count
        direction = (slices.cos[index], slices.sin[index]) if is_tangent else (run / length, rise / length)
        force = _capacity(work, anchors, anchor, length, way, is_turned)
        set_pull(slices, pull, index, (x + way * run, y + way * rise), force, direction)
        drive = pull.vertical * slices.sin[index] + pull.horizontal * slices.cos[index]
        if max(drive, drive - pull.moment / slices.radius if slices.radius > 0 else 0.0) > 0:
            if pull.is_passive == 0 and edge < slices.count and _keeps_prestress(slices, pull):
                work.answer.bare_factor = 0.0
            else:
                pull.may_slacken = True
        elif is_tangent and run * slices.cos[index] + rise * slices.sin[index] <= 0:
            # The slide would shorten it.
            pull.slice, pull.force = NO_SLICE, 0.0
    return SOUND


@kernel
def _capacity(work: Work, anchors: Anchors, anchor: AnchorInput, length: float, way: float, is_turned: bool) -> float:
    """`way` is the share of it that lies in the mass. The plate is at its head, on whichever side that is."""
    front = anchor.front_bond * way * length if anchor.front_bond >= 0 else math.inf
    behind = anchor.bond * (1 - way) * length if anchor.bond >= 0 else math.inf
    if anchor.grip >= 0:
        table = anchor.overburden + (work.slices.sign < 0) * anchors.table_words
        by_head = anchor.grip * length * overburden_up_to(work, table, anchors.soils, 1 - way if is_turned else way)
        by_tail = anchor.grip * length * overburden_up_to(work, table, anchors.soils, 1.0) - by_head
        front, behind = min(front, by_tail if is_turned else by_head), min(behind, by_head if is_turned else by_tail)
    return min(anchor.force, front + anchor.plate * (not is_turned), behind + anchor.plate * is_turned)


@kernel
def _keeps_prestress(slices: Slices, pull: Pull) -> bool:
    """Of one that drives its slice. Not if it resists the mass as a whole, or would only drag a chip off the face."""
    count, load = slices.count, 0.0
    for index in range(count):
        load += slices.vertical[index]
    along_chord = pull.vertical * (slices.y[count] - slices.y[0]) + pull.horizontal * (slices.x[count] - slices.x[0])
    return bool(pull.force < load and (slices.radius > 0 or along_chord > 0))
