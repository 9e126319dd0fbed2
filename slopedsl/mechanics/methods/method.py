"""What the rest of the mechanics know of a method of slices."""

from collections.abc import Callable
from dataclasses import dataclass

from slopedsl.mechanics.runtime.kernels import Stage
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Struct
from slopedsl.mechanics.solution import Solution


@dataclass(frozen=True)
class Method:
    name: str
    summing: tuple[Stage, ...]
    """They work out what `solve` needs of the loads, whatever the strengths."""
    solve: Stage
    press: Stage
    """Sets the normal stresses on the bases, after `solve`."""
    warnings: Callable[[Solution], list[str]]
    scratch: type[Struct] | None = None
    """The own numbers of `solve`."""
    reads_terms_only: bool = False
    """Whether `solve` needs no more of the slices than the terms of `simplified`."""
    is_rigorous: bool = False
    """Whether it balances forces and moments both, and so has a lambda, and on some surfaces no solution."""
    has_blocks: bool = False
    leaning: Stage | None = None
    """Sets the lean of the total forces between slices, where the method takes that as given."""
    probing: tuple[Stage, Stage] | None = None
    """They lay out slices of their own before the real ones are cut, and read the pore pressures that those get."""

    def pack(self, packer: Packer, must_press: bool) -> None:
        if self.leaning:
            packer.add_stage("slicing", self.leaning)
        for stage in self.summing:
            packer.add_stage("summing", stage)
        packer.add_stage("solving", self.solve, own := packer.add(self.scratch) if self.scratch else 0)
        if must_press:
            packer.add_stage("pressing", self.press, own)
