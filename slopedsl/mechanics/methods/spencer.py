"""Spencer's method (1967): the forces between slices are parallel, so f(x) = 1.

Each slice then adds (R - F T) / (a + lambda b) to E, whatever it was handed. The equations are plain sums, which
compile to vector instructions. The symbols are those of `rigorous`.
"""

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.methods.janbu import sum_for_janbu
from slopedsl.mechanics.methods.method import Method
from slopedsl.mechanics.methods.pressing import press_with_leaning_side_forces
from slopedsl.mechanics.methods.rigorous import rigorous_warnings, solve_rigorous
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Work


def shape_as_constant(work: Work, own: int) -> int:
    for edge in range(work.slices.count + 1):
        work.slices.side_function[edge] = 1.0
    return SOUND


def solve_spencer(work: Work, own: int) -> int:
    return solve_rigorous(work, _residuals)


@kernel
def _residuals(work: Work, factor: float, inclination: float) -> tuple[bool, float, float, float, float, float, float]:
    slices, bases, count, behind = work.slices, work.bases, work.slices.count, 0
    last_x, last_y = slices.x[count - 1] + slices.x[count], slices.y[count - 1] + slices.y[count]
    thrust, thrust_f, thrust_l, moment, moment_f, moment_l = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    for index in range(count):
        cos, sin, friction, along = (
            slices.cos[index],
            slices.sin[index],
            bases.tan_friction[index],
            bases.driving[index],
        )
        b = factor * sin - friction * cos
        passed = factor * cos + friction * sin + inclination * b
        behind += not passed > 0
        inverse = 1 / passed
        added = (bases.resistance[index] - factor * along) * inverse
        added_f, added_l = -(along + added * (cos + inclination * sin)) * inverse, -added * b * inverse
        run = (last_x - slices.x[index] - slices.x[index + 1]) / 2
        arm = (last_y - slices.y[index] - slices.y[index + 1]) / 2 - inclination * run
        thrust, thrust_f, thrust_l = thrust + added, thrust_f + added_f, thrust_l + added_l
        moment += slices.moment[index] + added * arm
        moment_f, moment_l = moment_f + added_f * arm, moment_l + (added_l * arm - added * run)
    return behind == 0, thrust, thrust_f, thrust_l, moment, moment_f, moment_l


SPENCER = Method(
    "spencer",
    (sum_for_janbu, shape_as_constant),
    solve_spencer,
    press_with_leaning_side_forces,
    rigorous_warnings,
    is_rigorous=True,
)
