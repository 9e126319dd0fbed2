"""Builds the section and the slopes of a case from the values of its random variables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from slopedsl.language.case import Case
from slopedsl.language.terms import Evaluator, Leaf, Node, Term, Values, in_segments, names
from slopedsl.language.values import Entity, Items, Record, expect, terms_of
from slopedsl.language.vocabulary import BLOCKS, RETENTIONS, SURFACES
from slopedsl.mechanics import section as parts
from slopedsl.mechanics.arrays import Line, Point
from slopedsl.mechanics.seepage.problem import Conditions, Medium, held_at_crest, pond_line
from slopedsl.mechanics.slope import Slope
from slopedsl.mechanics.surfaces import FAMILIES
from slopedsl.mechanics.surfaces.family import GivenSurface, Search
from slopedsl.mechanics.water.fraction import SaturatedFraction
from slopedsl.mechanics.water.mesh import Pressures
from slopedsl.probability.fields import Pieces, RandomField

HYDRAULIC = ("permeability", "permeability_ratio", "retention")


@dataclass(frozen=True)
class Held:
    """The samples in which a field left its physical range, and was held at the edge."""

    owner: str
    field: str
    samples: NDArray[np.bool_]


def _is_table(slope: Record | None) -> bool:
    return slope is not None and slope.get("surface", Record).kind == "blocks"


def _zones(surface: Record) -> list[str]:
    """The soils that a surface names itself."""
    if surface.kind == "blocks":
        return [expect(expect(block, Items).values[3], Entity).name for block in surface.get("table", Items).values]
    return [expect(zone, Entity).name for zone in surface.get("soil", Items).values] if "soil" in surface else []


def soils_in_use(case: Case, slope: Record | None) -> list[str]:
    layers = [] if _is_table(slope) else [layer.name for layer in case.layers]
    return list(dict.fromkeys([*layers, *(_zones(slope.get("surface", Record)) if slope else ())]))


def records_of(case: Case, slope: Record) -> list[Record]:
    """All that a slope's factor of safety depends on."""
    kinds = ("seismic",) if _is_table(slope) else ("geometry", "water", "seepage", "load", "seismic", "crack", "anchor")
    shared = [
        *(record for kind in kinds for record in case.all(kind).values()),
        *(() if _is_table(slope) else case.layers),
    ]
    return [slope, *shared, *(case.all("soil")[name] for name in soils_in_use(case, slope))]


def variables_of(case: Case, slope: Record) -> set[str]:
    return {
        name
        for record in records_of(case, slope)
        for field, value in record.fields.items()
        if field not in HYDRAULIC or seepage_of(case, slope)
        for term in terms_of(value)
        for name in names(term, "random")
    }


def seepage_of(case: Case, slope: Record) -> str | None:
    return None if _is_table(slope) else next(iter(case.all("seepage")), None)


def fitted_soil(case: Case, limit_surface: Record) -> str:
    slope = case.all("slope")[limit_surface.get("slope", Entity).name]
    return limit_surface.get("soil", Entity).name if "soil" in limit_surface else soils_in_use(case, slope)[0]


class SlopeBuilder:
    def __init__(
        self, case: Case, evaluate: Evaluator, layouts: Mapping[str, RandomField | Pieces] | None = None
    ) -> None:
        """Without `layouts`, a spatial variable has one value everywhere."""
        self._layouts = layouts or {}
        self._case = case
        self._evaluate = evaluate
        self.held: list[Held] = []
        self.is_overtopped: bool | NDArray[np.bool_] = False

    def slope(self, record: Record, flow: Pressures | None = None) -> Slope:
        surface, section = self.surface(record.get("surface", Record)), self.section(record)
        if flow and (seepage := seepage_of(self._case, record)):
            levels = self._levels(self._case.all("seepage")[seepage])
            section = replace(section, pore_water=[flow], water_table=pond_line(section, *levels))
        return Slope(section, record.word("method"), surface, int(record.number("slices")))

    def outline(self) -> parts.Section:
        """The ground and its layers alone."""
        geometry, soils = expect(self._case.only("geometry"), Record), soils_in_use(self._case, None)
        return parts.Section(
            self._line(geometry, "ground"),
            self._number(geometry, "bottom"),
            [parts.Soil(name, 1.0, 1.0) for name in soils],
            [self.layer(layer) for layer in self._case.layers],
            1.0,
        )

    def conditions(self, seepage: Record) -> Conditions:
        media = {}
        for name in soils_in_use(self._case, None):
            soil = self._case.all("soil")[name]
            curve = replace(soil.get("retention", Record), name=name) if "retention" in soil else None
            retention = (self._number(curve, "alpha"), self._number(curve, "n")) if curve else None
            media[name] = Medium(
                self._number(soil, "permeability"), self._number(soil, "permeability_ratio"), retention
            )
        return Conditions(media, *self._levels(seepage), self._number(seepage, "rain"))

    def _levels(self, seepage: Record) -> tuple[Values | None, Values | None]:
        given = [self._optional(seepage, side) for side in ("left", "right")]
        held = held_at_crest(self._line(expect(self._case.only("geometry"), Record), "ground"), *given)
        for asked, level in zip(given, held, strict=True):
            if asked is not None and level is not None:
                self.is_overtopped = self.is_overtopped | (level < asked)
        return held

    def section(self, slope: Record | None = None) -> parts.Section:
        case, seismic = self._case, self._case.only("seismic")
        soils = [self._soil(case.all("soil")[name]) for name in soils_in_use(case, slope)]
        horizontal, vertical = (self._number(seismic, name) if seismic else 0.0 for name in ("horizontal", "vertical"))
        # A table of blocks needs no section, so any will do.
        bare = parts.Section(
            [(-1.0, 0.0), (1.0, 0.0)], -1.0, soils, [parts.Layer(soils[0].name)], case.units.water_weight
        )
        bare = replace(bare, horizontal_seismic=horizontal, vertical_seismic=vertical)
        if _is_table(slope):
            return bare
        geometry, loads = expect(case.only("geometry"), Record), case.all("load").values()
        water = case.only("water") or Record("water", "water", geometry.span)
        return replace(
            bare,
            ground=self._line(geometry, "ground"),
            bottom=self._number(geometry, "bottom"),
            layers=[self.layer(layer) for layer in case.layers],
            water_weight=self._number(water, "unit_weight") if "unit_weight" in water else bare.water_weight,
            water_table=self._level_or_line(water, "table"),
            pore_water=[SaturatedFraction(self._number(water, "saturated_fraction"))]
            if "saturated_fraction" in water
            else [],
            strip_loads=[self._strip_load(load) for load in loads if "pressure" in load],
            line_loads=[
                parts.LineLoad(self._number(load, "at"), self._number(load, "force"))
                for load in loads
                if "force" in load
            ],
            crack=self.crack(),
            anchors=[self._anchor(anchor) for anchor in case.all("anchor").values()],
        )

    def _anchor(self, record: Record) -> parts.Anchor:
        head, tail, force = self._pair(record, "head"), self._pair(record, "tail"), self._number(record, "force")
        return parts.Anchor(
            record.name, head, tail, force, record.word("mode") == "passive", self._optional(record, "bond")
        )

    def crack(self) -> parts.Crack | None:
        crack = self._case.only("crack")
        return parts.Crack(self._number(crack, "depth"), self._optional(crack, "water_depth")) if crack else None

    def _in_range(self, record: Record, name: str, term: Term) -> Values:
        value, signature = self._evaluate(term), (BLOCKS | SURFACES | RETENTIONS).get(record.kind)
        field = signature.field(name) if signature else None
        if field is None:
            return value
        is_outside = np.asarray((value < field.low) | (value > field.high))
        if not is_outside.any():
            return value
        self.held.append(
            Held(record.name, name, np.asarray(is_outside.any(axis=0)) if is_outside.ndim == 2 else is_outside)
        )
        held: Values = np.clip(value, field.low, field.high)
        return held

    def _number(self, record: Record, name: str) -> Values:
        return self._in_range(record, name, record.term(name))

    def _optional(self, record: Record, name: str) -> Values | None:
        return self._number(record, name) if name in record else None

    def _pair(self, record: Record, name: str) -> Point:
        """One number counts twice."""
        values = [self._in_range(record, name, term) for term in record.terms(name)]
        return values[0], values[-1]

    def _line(self, record: Record, name: str) -> Line:
        return [(self._evaluate(x), self._evaluate(y)) for x, y in record.points(name)]

    def _level_or_line(self, record: Record, name: str) -> Values | Line | None:
        return self._line(record, name) if isinstance(record.fields.get(name), Items) else self._optional(record, name)

    def _soil(self, record: Record) -> parts.Soil:
        weights = [
            self._weight(record, name) for name in ("unit_weight", "saturated_unit_weight") if name in record
        ] or [0.0]
        cohesion, friction = (self._strength(record, name) for name in ("cohesion", "friction"))
        if "suction_friction" in record:
            tangent = np.tan(np.radians(self._number(record, "suction_friction")))
            cohesion = parts.Formula("+", (cohesion, parts.Formula("*", (parts.Local("suction"), tangent))))
        return parts.Soil(record.name, weights[0], weights[-1], cohesion, friction, self._number(record, "ru"))

    def _layouts_of(self, term: Term) -> list[RandomField | Pieces]:
        return list(
            {
                id(self._layouts[name]): self._layouts[name] for name in names(term, "random") & self._layouts.keys()
            }.values()
        )

    def _patches(self, values: Values, layout: RandomField | Pieces) -> parts.Patches:
        # A nominal value, or a variable without spread, is the same at every node.
        nodes = values if np.ndim(values) == 2 else np.broadcast_to(values, (layout.nodes, *np.shape(values)))
        if isinstance(layout, Pieces):
            return parts.Patches(np.asarray(nodes), edges=layout.edges.tolist())
        across, up = ((axis.start, axis.step, axis.nodes) for axis in (layout.horizontal, layout.vertical))
        return parts.Patches(np.asarray(nodes), (across, up))

    def _weight(self, record: Record, name: str) -> Values | parts.Patches:
        layouts = self._layouts_of(record.term(name))
        return self._patches(self._number(record, name), layouts[0]) if layouts else self._number(record, name)

    def _is_local(self, term: Term) -> bool:
        return bool(names(term, "here")) or len(self._layouts_of(term)) > 1

    def _strength(self, record: Record, name: str) -> parts.Strength:
        return self._formula(record.term(name), {}) if self._is_local(record.term(name)) else self._weight(record, name)

    def _formula(self, term: Term, done: dict[Node, parts.Formula]) -> parts.Strength:
        """What does not depend on the place is worked out here, once a sample."""
        if isinstance(term, Leaf) and term.kind == "here":
            return parts.Local(term.name)
        if not (isinstance(term, Node) and self._is_local(term)):
            layouts = self._layouts_of(term)
            return self._patches(self._evaluate(term), layouts[0]) if layouts else self._evaluate(term)
        if term.operator == "interpolate":
            return self._formula(in_segments(*term.operands), done)
        if term not in done:
            done[term] = parts.Formula(term.operator, tuple(self._formula(operand, done) for operand in term.operands))
        return done[term]

    def layer(self, record: Record) -> parts.Layer:
        inside = self._line(record, "inside") if "inside" in record else None
        return parts.Layer(record.name, self._level_or_line(record, "below"), inside)

    def _strip_load(self, record: Record) -> parts.StripLoad:
        return parts.StripLoad(
            self._number(record, "from"), self._number(record, "to"), *self._pair(record, "pressure")
        )

    def surface(self, record: Record) -> GivenSurface | Search:
        return FAMILIES[record.kind].read(_SurfaceFields(self, record))


@dataclass(frozen=True)
class _SurfaceFields:
    """See `surfaces.family.Fields`."""

    builder: SlopeBuilder
    record: Record

    def has(self, name: str) -> bool:
        return name in self.record

    def is_list(self, name: str) -> bool:
        return isinstance(self.record.fields[name], Items)

    def word(self, name: str) -> str:
        return self.record.word(name)

    def number(self, name: str) -> Values:
        return self.builder._number(self.record, name)

    def numbers(self, name: str) -> list[Values]:
        return [self.builder._evaluate(term) for term in self.record.terms(name)]

    def pair(self, name: str) -> Point:
        return self.builder._pair(self.record, name)

    def line(self, name: str) -> Line:
        return self.builder._line(self.record, name)

    def soils(self) -> list[str]:
        return _zones(self.record)
