"""Structs, their packing, and kernels run without the compiler."""

import json
from typing import Annotated

import numpy as np
import pytest
from helpers import CLAY, CUT, cli_json, in_new_process
from pytest import approx

from slopedsl.language.vocabulary import BLOCKS, SURFACES
from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import TooIntricateError
from slopedsl.mechanics.methods import METHODS
from slopedsl.mechanics.runtime.kernels import reader, uncompiled_address
from slopedsl.mechanics.runtime.memory import Memory
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, OfForces, OfStrength, Struct
from slopedsl.mechanics.runtime.work import MOST_SOILS
from slopedsl.mechanics.surfaces import FAMILIES


class Example(Struct):
    count: int
    spare: Annotated[Floats, 3]
    strength: OfStrength
    weight: OfForces


def test_kernel_reads_each_field_by_the_name_that_it_was_packed_by():
    packer = Packer((0.0, 0.0), {})
    start = packer.add(Example, weight=2.5, count=7)
    packer.add(Example, strength=np.array([4.0, 5.0]))
    samples, memory = packer.samples(2), Memory()
    batch = memory.hold(samples, uncompiled_address)
    batch.memory[batch.places] = batch.values[1]
    first, second = (reader(Example)(memory.work.extras, start, index) for index in range(2))
    assert (first.count, first.strength, first.weight) == (7, 0, 2.5)
    assert (second.count, second.strength, samples.change) == (0, 5, Change.STRENGTH)


def test_misspelt_field_and_full_array_are_refused():
    with pytest.raises(KeyError):
        Packer((0.0, 0.0), {}).add(Example, wieght=1.0)
    with pytest.raises(TooIntricateError):
        Packer((0.0, 0.0), {}).put_item("soils", MOST_SOILS, cohesion=1.0)


def test_vocabulary_names_the_methods_and_families_that_there_are():
    assert set(next(field for field in BLOCKS["slope"].fields if field.name == "method").choices) == set(METHODS)
    assert set(SURFACES) == set(FAMILIES)


def test_kernels_give_the_same_uncompiled(tmp_path):
    (path := tmp_path / "cut.slope").write_text(
        "random c ~ lognormal(10, 2)\n"
        + CLAY.replace("= 10", "= c")
        + CUT
        + "water { table = 3 }\ncrack { depth = 1 }\nanchor a { head = (30, 5); tail = (50, 0); force = 50 }\n"
        "slope a1 { method = spencer; surface = arc(20, 46, 25); slices = 10 }\n"
        "slope a2 { method = bishop; surface = circles(toward = left, exit = [20, 20], entry = [44, 44])\n"
        "slices = 6 }\n"
        "analyze mc = monte_carlo(a1.fs < 1, samples = 20)\nanalyze f = deterministic(a2)\n"
    )
    done = in_new_process("run", path, "--json", NUMBA_DISABLE_JIT="1")
    plain, compiled = json.loads(done.stdout)["analyses"], cli_json("run", path)["analyses"]
    assert plain["mc"]["mean"] == approx(compiled["mc"]["mean"], rel=1e-9)
    assert plain["f"]["fs"] == approx(compiled["f"]["fs"], rel=1e-5)
