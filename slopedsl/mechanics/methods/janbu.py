"""Janbu's simplified method: horizontal forces balance, with level forces between slices.

    F = sum((c b + (W - u b) tan(phi)) / (m_alpha cos(alpha))) / sum(W tan(alpha))

Corrected, it is multiplied by f0 = 1 + b (d/L - 1.4 (d/L)^2), the usual fit to his chart, held level past its peak.
The surface hangs d under its chord, whose length is L.
"""

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.methods.m_alpha import accept, toe_warnings
from slopedsl.mechanics.methods.method import Method
from slopedsl.mechanics.methods.pressing import press_with_level_side_forces
from slopedsl.mechanics.methods.simplified import set_driving, simplified_factor, solve_simplified
from slopedsl.mechanics.runtime.work import Work

# A soil under less than this share of the base has no say in b. Rounding leaves such a sliver at an end on a boundary.
_SLIVER = 1e-3


def sum_for_janbu(work: Work, own: int) -> int:
    slices, driving, gross = work.slices, 0.0, 0.0
    for index in range(slices.count):
        secant, vertical = 1 / slices.cos[index], slices.vertical[index]
        slices.per_cohesion[index] = secant * slices.length[index]
        slices.per_friction[index] = secant * (vertical * secant - slices.uplift[index])
        slices.tangent[index] = slices.sin[index] * secant
        driving += vertical * slices.tangent[index] + slices.horizontal[index]
        gross += abs(vertical)
    set_driving(slices, driving, gross)
    return SOUND


def measure_bulge(work: Work, own: int) -> int:
    """d / L."""
    slices, deepest = work.slices, 0.0
    run, rise = slices.x[slices.count] - slices.x[0], slices.y[slices.count] - slices.y[0]
    for edge in range(slices.count):
        deepest = max(deepest, (slices.x[edge] - slices.x[0]) * rise - (slices.y[edge] - slices.y[0]) * run)
    slices.bulge = deepest / (run * run + rise * rise)
    return SOUND


def solve_corrected(work: Work, own: int) -> int:
    fault, cohesive, frictional, whole = accept(work, simplified_factor(work), 0.0), 0.0, 0.0, 0.0
    for index in range(work.slices.count):
        length = work.slices.per_cohesion[index]
        cohesive += length * (work.bases.cohesion[index] > 0)
        frictional += length * (work.bases.tan_friction[index] > 0)
        whole += length
    bulge = min(work.slices.bulge, 1 / 2.8)
    size = 0.69 if frictional < _SLIVER * whole else (0.31 if cohesive < _SLIVER * whole else 0.5)
    work.answer.factor *= 1 + size * (bulge - 1.4 * bulge**2)
    return fault


JANBU = Method(
    "janbu", (sum_for_janbu,), solve_simplified, press_with_level_side_forces, toe_warnings, reads_terms_only=True
)
JANBU_CORRECTED = Method(
    "janbu_corrected",
    (sum_for_janbu, measure_bulge),
    solve_corrected,
    press_with_level_side_forces,
    toe_warnings,
    reads_terms_only=True,
)
