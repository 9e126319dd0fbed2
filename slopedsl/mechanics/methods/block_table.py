"""The blocks of a transfer method as a report shows them, and their thrusts at any required factor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.methods.transfer import BlockForces, blocks_of, toe_thrust
from slopedsl.mechanics.runtime.structs import allocate
from slopedsl.mechanics.runtime.work import Work


@dataclass(frozen=True)
class PileOnBlock:
    name: str
    slice: int
    force: float
    is_passive: bool


@dataclass(frozen=True)
class BlockTable:
    """From the head to the toe."""

    columns: dict[str, list[float]]
    """The fields of `BlockForces` at the solution."""
    description: dict[str, list[float]]
    is_implicit: bool
    factor: float
    piles: dict[PileOnBlock, int]
    """The block that each holds."""

    @classmethod
    def of(cls, work: Work, own: int, origin: float, piles: Sequence[PileOnBlock]) -> "BlockTable":
        blocks, slices = blocks_of(work.extras, own, 0), work.slices
        names, firsts = ("cos", "sin", "weight", "driving", "resisting", "friction"), blocks.first[: blocks.count]
        columns = {name: getattr(blocks, name)[: blocks.count].tolist() for name in names}
        holding = np.add.reduceat((work.bases.cohesion * slices.length)[: slices.count], firsts[::-1])[::-1]
        description = {
            "x": origin + slices.sign * slices.x[firsts],
            "length": blocks.length[: blocks.count],
            "angle": np.degrees(np.arctan2(columns["sin"], columns["cos"])),
            "cohesion": holding / blocks.length[: blocks.count],
            "friction": np.degrees(np.arctan(columns["friction"])),
        }
        held = {pile: int((firsts > pile.slice).sum()) for pile in piles}
        described = {name: column.tolist() for name, column in description.items()}
        return cls(columns, described, bool(blocks.is_implicit), float(work.answer.factor), held)

    def at_factor(self, factor: float, without: PileOnBlock | None = None) -> dict[str, list[float]]:
        """With the thrusts that are left when that factor of safety is asked for. It divides a passive pile's force."""
        blocks, count, factor = BlockForces(allocate(BlockForces)), len(self.columns["cos"]), max(factor, 1e-9)
        blocks.count, blocks.is_implicit = count, self.is_implicit
        for name, column in self.columns.items():
            getattr(blocks, name)[:count] = column
        for pile, block in self.piles.items():
            solved, wanted = (1 / max(self.factor, 1e-9), 1 / factor) if pile.is_passive else (1.0, 1.0)
            gain = pile.force * (wanted * (pile != without) - solved)
            blocks.driving[block] -= gain * blocks.cos[block]
            blocks.resisting[block] += gain * blocks.sin[block] * blocks.friction[block]
        toe_thrust(blocks, factor)
        names = ("weight", "driving", "resisting", "psi", "thrust")
        return {**self.description, **{name: getattr(blocks, name)[:count].tolist() for name in names}}

    def pile_thrusts(self, factor: float) -> dict[str, float]:
        """Along the base: what the blocks above pass on to each pile."""
        return {pile.name: self.at_factor(factor, pile)["thrust"][block] for pile, block in self.piles.items()}
