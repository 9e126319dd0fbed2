"""Van's method for uplift (2001): Bishop's on two arcs, which push on each other through a level bar.

Each arc turns about its own centre, at the radius R over the bar. On the vertical under that centre, h high, the
effective force acts at h / 3, and the water's force U at its own height y. With Bishop's sums D and T for each part:

    sum over the arcs of (R T / F - D) / (R - h / 3)  +  T_bar / F - H_bar  =  W_active - W_passive
    W = U (y - h / 3) / (R - h / 3)

U comes from probes: thin slices that climb each vertical, and get their pore pressure as any slice does.
"""

from slopedsl.mechanics.faults import INADMISSIBLE, OVERHANGS, SOUND
from slopedsl.mechanics.geometry.traces import frame_of, height_beside
from slopedsl.mechanics.methods.m_alpha import toe_warnings
from slopedsl.mechanics.methods.method import Method
from slopedsl.mechanics.methods.pressing import press_with_level_side_forces
from slopedsl.mechanics.methods.simplified import set_driving, solve_simplified
from slopedsl.mechanics.runtime.work import GROUND, Work
from slopedsl.mechanics.slicing.edges import measure_bases

_PROBES, _ROUGH_PROBES = 12, 4
# In tolerances.
_PROBE_WIDTH = 30


def lay_probes(work: Work, own: int) -> int:
    """Up the passive vertical, across to the foot of the active one, and up that."""
    slices, bar, width = work.slices, work.slices.bar, _PROBE_WIDTH * work.inputs.tolerance
    probes, frame = _ROUGH_PROBES if work.is_rough else _PROBES, frame_of(work)
    if work.surface.x[work.surface.pieces] <= bar.end:
        return INADMISSIBLE
    for side in range(2):
        first = bar.end + width if side else bar.start - (probes + 1) * width
        height = max(height_beside(frame, GROUND, first, 0.0) - bar.level, 0.0)
        for step in range(probes + 1):
            edge = side * (probes + 1) + step
            slices.x[edge], slices.y[edge] = first + step * width, bar.level + height * step / probes
            work.columns.hang[edge] = 0.0
    slices.count, slices.sign = 2 * probes + 1, frame.sign
    measure_bases(work, slices.count)
    return SOUND


def read_probes(work: Work, own: int) -> int:
    slices, bar, probes = work.slices, work.slices.bar, work.slices.count // 2
    bar.water = 0.0
    for side in range(2):
        first = side * (probes + 1)
        third = (slices.y[first + probes] - bar.level) / 3
        lever, moment = (bar.active_radius if side else bar.passive_radius) - third, 0.0
        if lever <= 0:
            return OVERHANGS
        for index in range(first, first + probes):
            tilt = max(work.columns.head_right[index], 0.0) - max(work.columns.head_left[index], 0.0)
            moment += slices.uplift[index] * ((slices.y[index] + slices.y[index + 1]) / 2 - bar.level - third)
            moment += work.inputs.water_weight * tilt * slices.length[index] ** 2 / 12
        bar.water += (2 * side - 1) * moment / lever
        bar.active_share, bar.passive_share = 1 / lever, bar.passive_share if side else 1 / lever
    return SOUND


def sum_for_uplift_van(work: Work, own: int) -> int:
    slices, bar, driving, gross = work.slices, work.slices.bar, 0.0, 0.0
    start, end, passive, active = bar.start, bar.end, bar.passive_share, bar.active_share
    passive_center, active_center = bar.level + bar.passive_radius, bar.level + bar.active_radius
    for index in range(slices.count):
        x, y = (slices.x[index] + slices.x[index + 1]) / 2, (slices.y[index] + slices.y[index + 1]) / 2
        secant, vertical = 1 / slices.cos[index], slices.vertical[index]
        share = passive if x < start else (active if x > end else 0.0)
        lever = share * ((passive_center if x < start else active_center) - y) * secant if share else 1.0
        slices.per_cohesion[index] = lever * slices.length[index]
        slices.per_friction[index] = lever * (vertical * secant - slices.uplift[index])
        slices.tangent[index] = slices.sin[index] * secant
        driving += (
            lever * (vertical * slices.sin[index] + slices.horizontal[index] * slices.cos[index])
            - share * slices.moment[index]
        )
        gross += lever * abs(vertical)
    set_driving(slices, driving + bar.water, gross)
    return SOUND


UPLIFT_VAN = Method(
    "uplift_van",
    (sum_for_uplift_van,),
    solve_simplified,
    press_with_level_side_forces,
    toe_warnings,
    reads_terms_only=True,
    probing=(lay_probes, read_probes),
)
