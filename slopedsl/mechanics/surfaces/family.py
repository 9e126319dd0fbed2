"""What the rest of the mechanics know of a family of surfaces: one that is given, or one that is searched."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol, Self

import numpy as np

from slopedsl.mechanics.arrays import Line, Point, Values
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.search.effort import Effort, Round
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.solution import Solution


class Fields(Protocol):
    """Those that a case gives a surface, by their names in the vocabulary."""

    def has(self, name: str) -> bool: ...
    def is_list(self, name: str) -> bool: ...
    def word(self, name: str) -> str: ...
    def number(self, name: str) -> Values: ...
    def numbers(self, name: str) -> Sequence[Values]: ...
    def pair(self, name: str) -> Point: ...
    def line(self, name: str) -> Line: ...
    def soils(self) -> Sequence[str]: ...


class Family(ABC):
    needs_section: ClassVar[bool] = True
    """If not, it makes its own slices."""
    is_free: ClassVar[bool] = False
    """Whether a search bends it at will. That would seek out the methods' flaws, so roots get stricter limits."""
    follows_bottom: ClassVar[bool] = False
    """Whether it is a circle that runs along the bottom where it would go under."""
    has_bar: ClassVar[bool] = False
    """Whether it is two arcs and a bar, which it leaves in `slices.bar`."""

    @classmethod
    @abstractmethod
    def read(cls, fields: Fields) -> Self: ...

    @abstractmethod
    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        """Adds the first stages of `slicing`, which set `work.surface` or say why it is not admissible."""


class GivenSurface(Family):
    @abstractmethod
    def text(self) -> str:
        """As it is typed in a case."""

    def without_soils(self) -> Self:
        """For a section that is only drawn."""
        return self


@dataclass(frozen=True)
class Search(Family):
    toward: str = "both"
    entry: Point | None = None
    exit: Point | None = None
    min_depth: Values = 0.0

    rounds: ClassVar[tuple[Round, ...]]
    """Those of a full search."""
    local_round: ClassVar[Round]
    """That of a descent from a known surface."""
    roughness: ClassVar[float]
    """About how far, in standard deviations, the noise of the search may move a limit state."""
    descents_a_part: ClassVar[int]
    """About how many take a hundredth of a second."""

    @classmethod
    def read(cls, fields: Fields) -> Self:
        entry, exit = (fields.pair(name) if fields.has(name) else None for name in ("entry", "exit"))
        return cls(fields.word("toward"), entry, exit, fields.number("min_depth"))

    @abstractmethod
    def shapes(self, effort: Effort, section: Section) -> list[tuple[int, float]]:
        """The guide and the sag of each that a scan tries between every pair of ends. Guide 0 is the bottom."""

    @abstractmethod
    def as_given(self, solution: Solution, datum: Datum, digits: int) -> GivenSurface: ...


def typed(value: object) -> str:
    """A number or a point of the nominal case."""
    if isinstance(value, tuple):
        return f"({', '.join(map(typed, value))})"
    return f"{np.asarray(value, dtype=float).item():.15g}"


def rounded_corners(solution: Solution, digits: int) -> list[tuple[float, float]]:
    return [(round(float(x), digits) + 0.0, round(float(y), digits) + 0.0) for x, y in solution.corners]
