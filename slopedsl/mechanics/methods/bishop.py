"""Bishop's simplified method (1955): moments about the centre, with level forces between slices.

F = sum((c b + (W - u b) tan(phi)) / m_alpha) / sum(W sin(alpha))
"""

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.methods.m_alpha import toe_warnings
from slopedsl.mechanics.methods.method import Method
from slopedsl.mechanics.methods.pressing import press_with_level_side_forces
from slopedsl.mechanics.methods.simplified import solve_simplified, sum_moments
from slopedsl.mechanics.runtime.work import Work


def sum_for_bishop(work: Work, own: int) -> int:
    sum_moments(work.slices, True)
    return SOUND


BISHOP = Method(
    "bishop", (sum_for_bishop,), solve_simplified, press_with_level_side_forces, toe_warnings, reads_terms_only=True
)
