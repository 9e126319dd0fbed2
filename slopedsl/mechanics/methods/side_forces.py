"""The forces between slices at a root of the rigorous methods, and the rule that says whether it is admissible."""

from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Work

# As a share of the work on the base. Shear that leans the wrong way lowers F by about as much.
_MOST_WORK_DONE = 0.005
# Slices that slip past each other would take up all their strength, which these methods never ask of them. A free
# search would find sharp bends at which they take up none, a fifth under the collapse load. So it must take up this
# share of the strength of the weaker base at each bend.
_LEAST_SHARE_IN_A_SEARCH = 0.2


@kernel
def resolve_loads(work: Work) -> bool:
    """Sets R and T. False on one plane with one friction angle, where the forces between slices drop out of F."""
    slices, bases, turning, strength = work.slices, work.bases, 0.0, 0.0
    first_sin, first_friction = slices.sin[0], bases.tan_friction[0]
    for index in range(slices.count):
        cos, sin, friction = slices.cos[index], slices.sin[index], bases.tan_friction[index]
        vertical, horizontal = slices.vertical[index], slices.horizontal[index]
        normal = vertical * cos - horizontal * sin - slices.uplift[index]
        bases.resistance[index] = bases.cohesion[index] * slices.length[index] + normal * friction
        bases.driving[index] = vertical * sin + horizontal * cos
        turning += (abs(sin - first_sin) + abs(friction - first_friction)) * slices.length[index]
        strength += bases.cohesion[index] + friction
    return bool(turning >= 1e-7 * (slices.x[slices.count] - slices.x[0]) and strength != 0)


@kernel
def pass_on_forces(work: Work, factor: float, inclination: float) -> None:
    """Sets the thrusts and their moments. The symbols are those of `rigorous`, whose R and T must be set."""
    slices, bases, thrust, moment = work.slices, work.bases, 0.0, 0.0
    bases.thrust[0] = bases.thrust_moment[0] = 0.0
    for index in range(slices.count):
        cos, sin, friction = slices.cos[index], slices.sin[index], bases.tan_friction[index]
        a, b = factor * cos + friction * sin, factor * sin - friction * cos
        left, right = inclination * slices.side_function[index], inclination * slices.side_function[index + 1]
        share = 1 / (a + right * b)
        onward = thrust * ((a + left * b) * share) + (bases.resistance[index] - factor * bases.driving[index]) * share
        moment += (
            slices.length[index] * ((left * thrust + right * onward) * cos - (thrust + onward) * sin) / 2
            - slices.moment[index]
        )
        thrust, bases.thrust[index + 1], bases.thrust_moment[index + 1] = onward, onward, moment


@kernel
def resists_slip(work: Work, factor: float, inclination: float) -> bool:
    """Whether the shear between slices resists their slip past each other, as friction must, and does not drive it.

    Let the mass move one unit across. At a bend, one slice then slips past the next by the change in the base's slope.
    The shear's work over those slips, where the slices press on each other, may not help the slide. On a circle the
    mass turns as one body, and nothing slips.
    """
    slices, bases, resisted, owed, driving = work.slices, work.bases, 0.0, 0.0, 0.0
    if slices.radius > 0:
        return True
    pass_on_forces(work, factor, inclination)
    for edge in range(1, slices.count):
        slip, thrust = slices.tangent[edge] - slices.tangent[edge - 1], max(bases.thrust[edge], 0.0)
        resisted += inclination * slices.side_function[edge] * thrust * slip
        cohesion = min(bases.cohesion[edge - 1], bases.cohesion[edge])
        owed += slip * (
            cohesion * slices.side_height[edge] + min(bases.tan_friction[edge - 1], bases.tan_friction[edge]) * thrust
        )
    for index in range(slices.count):
        driving += bases.driving[index] / slices.cos[index]
    least = _LEAST_SHARE_IN_A_SEARCH * max(owed, 0.0) / factor if work.inputs.is_free else 0.0
    return bool(resisted >= least - _MOST_WORK_DONE * max(driving - resisted, 1e-9))
