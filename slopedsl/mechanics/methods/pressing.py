"""The effective normal stress on each base at the F just found, as each kind of method has it."""

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.methods.side_forces import pass_on_forces, resolve_loads
from slopedsl.mechanics.runtime.work import Work


def press_without_side_forces(work: Work, own: int) -> int:
    slices = work.slices
    for index in range(slices.count):
        across = slices.vertical[index] * slices.cos[index] - slices.horizontal[index] * slices.sin[index]
        work.bases.normal_stress[index] = (across - slices.uplift[index]) / slices.length[index]
    return SOUND


def press_with_level_side_forces(work: Work, own: int) -> int:
    slices, bases, share = work.slices, work.bases, 1 / work.answer.balanced_factor
    for index in range(slices.count):
        cos, lift, length = slices.cos[index], slices.sin[index] * share, slices.length[index]
        load = slices.vertical[index] - slices.uplift[index] * cos - bases.cohesion[index] * length * lift
        bases.normal_stress[index] = load / (length * (cos + bases.tan_friction[index] * lift))
    return SOUND


def press_with_leaning_side_forces(work: Work, own: int) -> int:
    slices, bases, inclination = work.slices, work.bases, work.answer.inclination
    resolve_loads(work)
    pass_on_forces(work, work.answer.balanced_factor, inclination)
    for index in range(slices.count):
        left, right = bases.thrust[index], bases.thrust[index + 1]
        lift = inclination * (slices.side_function[index] * left - slices.side_function[index + 1] * right)
        across = (slices.vertical[index] - lift) * slices.cos[index]
        across -= (slices.horizontal[index] - left + right) * slices.sin[index]
        bases.normal_stress[index] = (across - slices.uplift[index]) / slices.length[index]
    return SOUND
