"""What marks a function as a kernel, and the two things that kernels can do only with the compiler's help.

A kernel is plain Python that numba can compile. Lint runs some as they are, and `NUMBA_DISABLE_JIT=1` runs them all so.
Kernels allocate nothing and are compiled without reference counting, which would make threads fight over it.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.structs import Struct
from slopedsl.mechanics.runtime.work import Stages, Work

_F = TypeVar("_F", bound=Callable[..., Any])
_S = TypeVar("_S", bound=Struct)
Stage: TypeAlias = Callable[[Work, int], int]
"""One step toward F, compiled by itself, so that a case compiles and runs only the steps that it needs.

It is given where its own numbers start in `work.extras`, and returns a fault.
"""
KERNELS: list[Callable[..., Any]] = []
READERS: dict[Callable[..., Any], type[Struct]] = {}
_UNCOMPILED: dict[int, Stage] = {}


def kernel(function: _F) -> _F:
    """Marks a function as one that compiled code may call."""
    KERNELS.append(function)
    return function


def reader(kind: type[_S]) -> Callable[[Floats, int, int], _S]:
    """A kernel that takes `work.extras`, where a run of these structs starts, and which one of them is wanted."""

    def read(extras: Floats, start: int, index: int) -> _S:
        return kind(extras, int(start + index * kind.WORDS))

    READERS[read] = kind
    return read


def uncompiled_address(stage: Stage) -> int:
    _UNCOMPILED[id(stage)] = stage
    return id(stage)


def call_stage(address: int, work: Work, own: int) -> int:
    """Compiled, this is a call through a pointer."""
    return _UNCOMPILED[address](work, own)


@kernel
def run_stages(stages: Stages, work: Work) -> int:
    """As far as the first fault."""
    for index in range(stages.count):
        fault = call_stage(stages.addresses[index], work, stages.owns[index])
        if fault != SOUND:
            return fault
    return SOUND


@kernel
def solve_within(work: Work) -> int:
    """Runs the next of `inputs.solving`. So a solver can wrap the method, and iterate over it."""
    stages, depth = work.inputs.solving, work.answer.depth
    work.answer.depth = depth + 1
    fault = call_stage(stages.addresses[depth], work, stages.owns[depth])
    work.answer.depth = depth
    return fault
