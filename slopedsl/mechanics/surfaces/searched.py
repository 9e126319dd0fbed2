"""What searches share: their limits, and their guides, which are the boundaries that a surface may touch or follow."""

import math

import numpy as np

from slopedsl.mechanics.arrays import Line
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, ground_point, station_at
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import INPUTS, Packer
from slopedsl.mechanics.runtime.structs import Change, OfForces, Struct
from slopedsl.mechanics.runtime.work import BOTTOM, ENTRY, EXIT, Trace, Work
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.surfaces.family import Search

_UNLIMITED = (-1e300, 1e300)
# As a share of the relief.
SHORTEST = 0.02


class Limits(Struct):
    exit_from: float
    exit_to: float
    entry_from: float
    entry_to: float
    min_depth: OfForces
    shortest: float
    guides: int
    """Where the numbers of their lines start among the extras."""


limits_of = reader(Limits)


def pack_search(packer: Packer, lines: Lines, section: Section, search: Search) -> int:
    """Returns where its `Limits` start."""
    guides, tops = [BOTTOM], iter(lines.tops)
    for number, layer in enumerate(section.layers):
        if (polygon := layer.inside) is not None:
            for run in packer.as_nominal(("runs", number), lambda: monotone_runs(polygon)):
                # A guide that a sample tangles is only a poor guide, so it is not checked as the layers are.
                guides.append(lines.add(lines.spanning([polygon[corner] for corner in run]), may_double_back=True))
        elif layer.below is not None:
            guides.append(next(tops))
    ends = (
        np.clip(x, *_UNLIMITED) - packer.origin[0]
        for x in (*(search.exit or _UNLIMITED), *(search.entry or _UNLIMITED))
    )
    own = packer.add(
        Limits,
        **dict(zip(("exit_from", "exit_to", "entry_from", "entry_to"), ends, strict=True)),
        min_depth=search.min_depth,
        shortest=SHORTEST * lines.relief,
        guides=packer.add_numbers(np.array(guides, float), Change.GEOMETRY),
    )
    packer.put(INPUTS, first_side=search.toward == "right", last_side=search.toward != "left")
    packer.add_stage("painting", find_limits, own)
    return own


def monotone_runs(polygon: Line) -> list[list[int]]:
    """The runs of corners along which x only rises or only falls."""
    count = len(polygon)
    ways = [np.sign(polygon[(index + 1) % count][0] - polygon[index][0]) for index in range(count)]
    runs = []
    for start in range(count):
        if ways[start] != 0 and ways[start] != ways[start - 1]:
            length = next(step for step in range(1, count + 1) if ways[(start + step) % count] != ways[start])
            runs.append([(start + step) % count for step in range(length + 1)])
    return runs


def find_limits(work: Work, own: int) -> int:
    frame, limits = frame_of(work), limits_of(work.extras, own, 0)
    frame.exit_from, frame.exit_to = _stations(work, limits.exit_from, limits.exit_to)
    frame.entry_from, frame.entry_to = _stations(work, limits.entry_from, limits.entry_to)
    return SOUND


@kernel
def _stations(work: Work, one: float, other: float) -> tuple[float, float]:
    frame = frame_of(work)
    one, other = one * frame.sign, other * frame.sign
    return station_at(frame, min(one, other), False), station_at(frame, max(one, other), True)


@kernel
def guide_of(work: Work, limits: Limits) -> Trace:
    """That of the trial in hand."""
    return frame_of(work).traces[int(work.extras[limits.guides + work.trial.guide])]


@kernel
def place_ends(work: Work, limits: Limits) -> tuple[tuple[float, float, float, float], float, int, int]:
    """Moves the trial's ends inside their limits. Gives their x and y, the length of the chord (0 if it is not
    admissible), and the first and last point of the ground between them.
    """
    frame, axes = frame_of(work), work.trial.axes
    axes[EXIT] = min(frame.exit_to, max(frame.exit_from, axes[EXIT]))
    axes[ENTRY] = min(frame.entry_to, max(frame.entry_from, axes[ENTRY]))
    (x1, y1, first), (x2, y2, last) = ground_point(frame, axes[EXIT]), ground_point(frame, axes[ENTRY])
    length = math.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2)
    is_admissible = x2 - x1 >= 1e-3 * length and length >= limits.shortest
    return (x1, y1, x2, y2), length if is_admissible else 0.0, first + 1, last
