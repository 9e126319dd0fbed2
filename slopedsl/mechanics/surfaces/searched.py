"""What searches share: their limits, their guides, and the placing of their ends."""

import math
from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.arrays import Line
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.guides import pack_guides
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, ground_point, station_at
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import INPUTS, Packer
from slopedsl.mechanics.runtime.structs import Change, OfForces, Struct
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, NO_LINE, Work
from slopedsl.mechanics.search.movers import pack_movers
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.surfaces.family import Search
from slopedsl.mechanics.surfaces.floors import MOST_GUIDES

_UNLIMITED = (-1e300, 1e300)
# As a share of the relief.
SHORTEST = 0.02
# A crack would cut away most of a slide that is less than this many times as deep, so that is tried whole too.
DEEPEST_WHOLE = 1.5


class Limits(Struct):
    exit_from: float
    exit_to: float
    entry_from: float
    entry_to: float
    min_depth: OfForces
    deepest_whole: OfForces
    shortest: float
    guides: int
    """Where the numbers of their lines start among the extras, a row a floor."""


limits_of = reader(Limits)


def pack_search(
    packer: Packer,
    lines: Lines,
    section: Section,
    search: Search,
    floors: Sequence[Sequence[int]] = (),
    further: Sequence[Line] = (),
) -> int:
    """Returns where its `Limits` start. Without `floors`, each guide is one, and so is each `further` line."""
    boundaries = pack_guides(packer, lines, section)
    guides = [*boundaries, *map(lines.add, further)]
    table = np.full((len(floors or guides), MOST_GUIDES), float(NO_LINE))
    for row, floor in zip(table, floors or [(guide,) for guide in range(len(guides))], strict=True):
        row[: len(floor)] = [guides[guide] for guide in floor]
    pack_movers(packer, lines, section, boundaries[0 if isinstance(section.bottom, Sequence) else 1 :])
    ends = (
        np.clip(x, *_UNLIMITED) - packer.origin[0]
        for x in (*(search.exit or _UNLIMITED), *(search.entry or _UNLIMITED))
    )
    own = packer.add(
        Limits,
        **dict(zip(("exit_from", "exit_to", "entry_from", "entry_to"), ends, strict=True)),
        min_depth=search.min_depth,
        deepest_whole=DEEPEST_WHOLE * section.crack.depth if section.crack else 0.0,
        shortest=SHORTEST * lines.relief,
        guides=packer.add_numbers(table.ravel(), Change.GEOMETRY),
    )
    packer.put(INPUTS, first_side=search.toward == "right", last_side=search.toward != "left")
    packer.add_stage("painting", find_limits, own)
    return own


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
def guide_of(work: Work, limits: Limits, place: int) -> int:
    """The line of one of the guides of the trial in hand; NO_LINE past the last."""
    return int(work.extras[limits.guides + MOST_GUIDES * work.trial.guide + place])


@kernel
def move_ends(work: Work) -> None:
    """With their movers, and then inside their limits."""
    frame, trial = frame_of(work), work.trial
    for end in range(2):
        shift = frame.movers.shifts[trial.ties[end] - 1] if 0 < trial.ties[end] <= frame.movers.count else 0.0
        trial.axes[end], trial.shifts[end] = trial.axes[end] + (shift - trial.shifts[end]), shift
    trial.axes[EXIT] = min(frame.exit_to, max(frame.exit_from, trial.axes[EXIT]))
    trial.axes[ENTRY] = min(frame.entry_to, max(frame.entry_from, trial.axes[ENTRY]))


@kernel
def place_ends(work: Work, limits: Limits) -> tuple[tuple[float, float, float, float], float, int, int]:
    """The x and y of the trial's ends, the length of the chord (0 if it is not admissible), and the first and last
    point of the ground between them.
    """
    frame, axes = frame_of(work), work.trial.axes
    (x1, y1, first), (x2, y2, last) = ground_point(frame, axes[EXIT]), ground_point(frame, axes[ENTRY])
    length = math.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2)
    is_admissible = x2 - x1 >= 1e-3 * length and length >= limits.shortest
    return (x1, y1, x2, y2), length if is_admissible else 0.0, first + 1, last
