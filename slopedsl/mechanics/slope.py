"""A slope, and the stages that give its factor of safety, in their order."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.ground import pack_ground
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.painting import pack_layers
from slopedsl.mechanics.methods import METHODS
from slopedsl.mechanics.methods.method import Method
from slopedsl.mechanics.runtime.packing import INPUTS, Packer, Samples
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.covers import find_covers
from slopedsl.mechanics.slicing.crack import end_at_crack, fill_crack, pack_crack
from slopedsl.mechanics.slicing.edges import cut_edges, find_stops
from slopedsl.mechanics.slicing.forces import find_local_values, limit_uplift, note_submersion, sum_forces
from slopedsl.mechanics.slicing.loads import pack_loads
from slopedsl.mechanics.slicing.ponds import push_with_ponds
from slopedsl.mechanics.slicing.weight_fields import has_weight_fields, pack_weight_fields
from slopedsl.mechanics.slicing.weights import weigh
from slopedsl.mechanics.strength.curved import has_envelopes, pack_envelopes, solve_on_envelopes
from slopedsl.mechanics.strength.formulas import has_formulas, pack_formulas
from slopedsl.mechanics.strength.mohr_coulomb import pack_soils
from slopedsl.mechanics.supports.anchors import pack_anchors
from slopedsl.mechanics.supports.holding import pack_pulls
from slopedsl.mechanics.supports.piles import pack_pile_pulls, pack_piles, part_blocks_at_piles, stop_at_piles
from slopedsl.mechanics.surfaces.family import GivenSurface, Search
from slopedsl.mechanics.surfaces.given import stay_over_bottom
from slopedsl.mechanics.water.heads import SoilHeads
from slopedsl.mechanics.water.measured import MeasuredPressures
from slopedsl.mechanics.water.mesh import Pressures
from slopedsl.mechanics.water.ratio import add_pressure_by_ratio
from slopedsl.mechanics.water.table import pack_table


@dataclass(frozen=True)
class Slope:
    section: Section
    method: str
    surface: GivenSurface | Search
    slices: int = 50


class SlopePacker:
    """The nominal slope fixes the datum, and the direction and the corners of every line, for all samples."""

    def __init__(self, nominal: Slope) -> None:
        self.datum, self._decisions = Datum(nominal.section), dict[Hashable, Any]()
        self.placing_stages = 0
        """How many of `slicing` only place the surface."""
        self.nominal = self.pack(nominal, 1)

    def pack(self, slope: Slope, count: int) -> Samples:
        packer, section = Packer(self.datum.origin, self._decisions), slope.section
        packer.put(
            INPUTS,
            slices=slope.slices,
            last_side=slope.surface.needs_section,
            is_searched=isinstance(slope.surface, Search),
            is_free=slope.surface.is_free,
            water_weight=section.water_weight,
            horizontal_seismic=section.horizontal_seismic,
            vertical_seismic=section.vertical_seismic,
        )
        lines, method = Lines(packer, self.datum, section.ground), METHODS[slope.method]
        packer.put(INPUTS, follows_bottom=slope.surface.follows_bottom, has_total_side_forces=bool(method.leaning))
        if slope.surface.needs_section:
            pack_ground(packer, self.datum, lines, section)
            pack_layers(packer, lines, section)
        slope.surface.pack(packer, lines, section)
        is_given = isinstance(slope.surface, GivenSurface) and not slope.surface.follows_bottom
        if is_given and isinstance(section.bottom, Sequence):
            packer.add_stage("slicing", stay_over_bottom)
        self.placing_stages = packer.take("slicing", 0)
        piles = pack_piles(packer, section.piles, section.soils) if section.piles else None
        if slope.surface.needs_section:
            _pack_slicing(packer, lines, section, piles)
        if piles is not None and method.has_blocks:
            packer.add_stage("slicing", part_blocks_at_piles, piles)
        _pack_solving(packer, section, method, piles)
        return packer.samples(count)


def _pack_slicing(packer: Packer, lines: Lines, section: Section, piles: int | None) -> None:
    """From a placed surface to its loaded slices."""
    has_table, has_ru = section.water_table is not None, any(np.any(soil.ru) for soil in section.soils)
    has_heads, crack = has_table or bool(section.pore_water), pack_crack(packer, section.crack) if section.crack else 0
    has_wet_top = has_table or not all(isinstance(water, SoilHeads) for water in section.pore_water)
    packer.put(INPUTS, is_heavier_wet=has_wet_top and any(soil.is_heavier_wet for soil in section.soils))
    reads_locals = not all(soil.has_uniform_strength for soil in section.soils)

    if section.crack:
        packer.add_stage("slicing", end_at_crack, crack)
    packer.add_stage("slicing", find_stops)
    if piles is not None:
        packer.add_stage("slicing", stop_at_piles, piles)
    for stage in (cut_edges, find_covers):
        packer.add_stage("slicing", stage)

    if section.water_table is not None:
        pack_table(packer, lines, section.water_table)
    # Lines of head leave it to the table to say which bases are under water.
    is_by_table = has_table and not any(
        isinstance(water, Pressures | MeasuredPressures) for water in section.pore_water
    )
    if reads_locals and is_by_table:
        packer.add_stage("slicing", note_submersion)
    for water in section.pore_water:
        water.pack(packer, lines, section)
    if reads_locals and not is_by_table:
        packer.add_stage("slicing", note_submersion)
    if has_weight_fields(section.soils):
        pack_weight_fields(packer, section.soils)
    else:
        packer.add_stage("slicing", weigh)
    packer.reach("weighed")

    packer.add_stage("slicing", sum_forces)
    if has_ru:
        packer.add_stage("slicing", add_pressure_by_ratio)
    if reads_locals:
        packer.add_stage("slicing", find_local_values)
    if has_table:
        packer.add_stage("slicing", push_with_ponds)
    if section.crack:
        packer.add_stage("slicing", fill_crack, crack)
    pack_loads(packer, section.strip_loads, section.line_loads)
    if has_heads or has_ru:
        packer.add_stage("slicing", limit_uplift)


def _pack_solving(packer: Packer, section: Section, method: Method, piles: int | None) -> None:
    """From the slices to F. The supports' forces stay on the slices while a curved strength is iterated."""
    pack_soils(packer, section.soils)
    if has_formulas(section.soils):
        pack_formulas(packer, section.soils)
    envelopes = pack_envelopes(packer, section.soils) if has_envelopes(section.soils) else None
    pulls = pack_pulls(packer, section.supports, method.is_rigorous) if section.supports else []
    if section.anchors:
        pack_anchors(packer, section.anchors, pulls[0], len(section.soils))
    if piles is not None:
        pack_pile_pulls(packer, piles, pulls[len(section.anchors)])
    if envelopes is not None:
        packer.add_stage("solving", solve_on_envelopes, envelopes)
    method.pack(packer, must_press=envelopes is not None)
