"""Lays a batch of samples out as words of a thread's memory."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from slopedsl.mechanics.arrays import Flags, Floats, Integers, Values
from slopedsl.mechanics.faults import TooIntricateError
from slopedsl.mechanics.runtime.kernels import Stage
from slopedsl.mechanics.runtime.structs import Change, Place, Struct
from slopedsl.mechanics.runtime.work import MOST_STAGES, Stages, Work

_T = TypeVar("_T")
WORK = Place(Work)
INPUTS = WORK.of("inputs")


class Batch(NamedTuple):
    """What a kernel needs to take one sample after another."""

    memory: Floats
    """The thread's `Work`, word by word."""
    places: Integers
    values: Floats
    """A row a sample, and a column for each of the places."""
    change: int


@dataclass(frozen=True, eq=False)
class Shared:
    """What the samples of a batch have in common."""

    places: Integers
    words: Integers
    runs: Sequence[tuple[int, Integers]]
    """Arrays, each with its first word."""
    stages: Sequence[tuple[int, Stage]]
    """Each with the word that takes its address."""
    owns: dict[Stage, int]
    stage_counts: dict[str, int]

    def equals(self, other: "Shared") -> bool:
        mine, theirs = ([one.places, one.words, *(run for _, run in one.runs)] for one in (self, other))
        return len(mine) == len(theirs) and all(map(np.array_equal, mine, theirs))


@dataclass(frozen=True)
class Samples:
    shared: Shared
    places: Integers
    values: Floats
    """A row a sample, of the numbers that differ between them."""
    change: Change
    is_finite: Flags

    def __len__(self) -> int:
        return len(self.is_finite)

    @property
    def solvable(self) -> Integers:
        return np.flatnonzero(self.is_finite)

    @property
    def are_all_equal(self) -> bool:
        return bool((self.values[-1] == self.values[0]).all() and (self.values == self.values[0]).all())

    @property
    def share_slices(self) -> bool:
        return self.change == Change.STRENGTH

    def take(self, chosen: Integers | slice) -> "Samples":
        return replace(self, values=self.values[chosen], is_finite=self.is_finite[chosen])


class Packer:
    """Collects the numbers and the stages of one batch. A field that is not given is zero."""

    def __init__(self, origin: tuple[float, float], decisions: dict[Hashable, Any]) -> None:
        self.origin, self._decisions = origin, decisions
        self._whole: dict[int, int] = {}
        self._real: dict[int, float] = {}
        self._runs: list[tuple[int, Integers]] = []
        self._varying: dict[int, Floats] = {}
        self._change = Change.STRENGTH
        self._stages: list[tuple[int, Stage]] = []
        self._owns: dict[Stage, int] = {}
        self._counts: dict[str, int] = {}
        self._later: dict[str, list[tuple[Stage, int]]] = {}
        self._held: list[tuple[Stage, int]] | None = None
        self._cleared: set[tuple[int, type]] = set()
        for name, member in INPUTS.kind.MEMBERS.items():
            if member.kind is Stages:
                self.put(INPUTS.of(name))

    def as_nominal(self, key: Hashable, decide: Callable[[], _T]) -> _T:
        """Decided on the nominal slope, which is packed first, and then the same for all samples."""
        if key not in self._decisions:
            self._decisions[key] = decide()
        decision: _T = self._decisions[key]
        return decision

    def take(self, what: str, count: int = 1) -> int:
        """The index of the next so many of those."""
        first = self._counts.get(what, 0)
        self._counts[what] = first + count
        return first

    def put(self, place: Place[Any], **fields: Values) -> None:
        members = place.kind.MEMBERS
        if (place.word, place.kind) not in self._cleared:
            self._cleared.add((place.word, place.kind))
            scalars = (member for member in members.values() if not (member.length or issubclass(member.kind, Struct)))
            self._whole.update(dict.fromkeys((place.word + member.word for member in scalars), 0))
        for name, value in fields.items():
            word, member = place.word + members[name].word, members[name]
            if member.kind is float:
                self._put_number(word, value, member.change)
            else:
                self._whole[word] = int(value)

    def _put_number(self, word: int, value: Values, change: Change) -> None:
        self._whole.pop(word, None)
        if isinstance(value, np.ndarray) and value.ndim:
            self._varying[word], self._change = value, max(self._change, change)
        else:
            self._real[word] = float(value)

    def put_item(self, array: str, index: int, **fields: Values) -> None:
        """One struct of an array of the inputs."""
        try:
            self.put(INPUTS.of(array, index), **fields)
        except IndexError:
            raise TooIntricateError from None

    def put_run(
        self, place: Place[Any], array: str, first: int, numbers: Sequence[Values] | Floats | Integers, change: Change
    ) -> None:
        """Numbers of an array. In a table, each row is one of them for every sample."""
        try:
            word = place.words(array, first + len(numbers)) + first
        except IndexError:
            raise TooIntricateError from None
        if isinstance(numbers, np.ndarray) and numbers.ndim == 1:
            kind = np.float64 if place.kind.MEMBERS[array].kind is float else np.int64
            self._runs.append((word, np.ascontiguousarray(numbers, kind).view(np.int64)))
        else:
            for offset, number in enumerate(numbers):
                self._put_number(word + offset, number, change)

    def add(self, kind: type[Struct], **fields: Values) -> int:
        """Puts a struct among the extras, right after the last, and returns where it starts."""
        start = self.take("extras", kind.WORDS)
        try:
            self.put(Place(kind, WORK.words("extras", start + kind.WORDS) + start), **fields)
        except IndexError:
            raise TooIntricateError from None
        return start

    def add_numbers(self, numbers: Sequence[Values] | Floats, change: Change) -> int:
        """Puts them among the extras, and returns where they start."""
        start = self.take("extras", len(numbers))
        self.put_run(WORK, "extras", start, numbers, change)
        return start

    def add_stage(self, sequence: str, stage: Stage, own: int = 0) -> None:
        """To the end of one of the inputs' `Stages`."""
        if sequence == "slicing" and self._held is not None:
            self._held.append((stage, own))
            return
        place, index = INPUTS.of(sequence), self.take(sequence)
        if index >= MOST_STAGES:
            raise TooIntricateError
        self.put(place, count=index + 1)
        self._whole[place.words("owns", index + 1) + index] = self._owns[stage] = own
        self._stages.append((place.words("addresses") + index, stage))

    @contextmanager
    def held_back(self) -> Iterator[list[tuple[Stage, int]]]:
        """The stages that are added to `slicing` meanwhile go into this list instead, to be used later or twice."""
        self._held = []
        yield self._held
        self._held = None

    def pass_by(self, moment: str) -> None:
        self._later.pop(moment, None)

    def add_later(self, moment: str, stage: Stage, own: int) -> None:
        """To `slicing`, once that moment is reached."""
        self._later.setdefault(moment, []).append((stage, own))

    def reach(self, moment: str) -> None:
        for stage, own in self._later.pop(moment, ()):
            self.add_stage("slicing", stage, own)

    def samples(self, count: int) -> Samples:
        real = np.array(list(self._real.values()), float)
        words = np.append(np.array(list(self._whole.values()), np.int64), real.view(np.int64))
        shared = Shared(
            np.array([*self._whole, *self._real], np.int64), words, self._runs, self._stages, self._owns, self._counts
        )
        values = _side_by_side(list(self._varying.values()), count)
        is_sound = np.isfinite(real).all() and all(np.isfinite(run.view(float)).all() for _, run in self._runs)
        # A sum is finite only if its terms are, and is much quicker to check.
        is_finite = np.ones(count, bool) if np.isfinite(values.sum()) else np.isfinite(values).all(axis=1)
        return Samples(
            shared, np.array(list(self._varying), np.int64), values, self._change, np.asarray(is_finite & is_sound)
        )


def _side_by_side(columns: list[Floats], count: int) -> Floats:
    """In blocks that stay in the cache while they are turned."""
    table, size = np.empty((count, len(columns))), max(256, 2**16 // max(len(columns), 1))
    whole = [np.broadcast_to(column, count) for column in columns]
    for start in range(0, count if columns else 0, size):
        table[start : start + size] = np.array([column[start : start + size] for column in whole]).T
    return table
