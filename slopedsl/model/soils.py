"""Builds soils, whose strength and weight may be formulas of the place, or fields."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from slopedsl.language.terms import Evaluator, Leaf, Node, Term, Values, in_segments, leaves, names
from slopedsl.language.values import Record
from slopedsl.mechanics.section import Formula, Local, Patches, Soil, Strength
from slopedsl.probability.fields import Pieces, RandomField

STRENGTHS = ("cohesion", "friction", "strength")
_DERIVED: dict[str, Strength] = {
    "base_angle": Formula("*", (Formula("atan", (Local("gradient"),)), 180 / math.pi)),
    "inclination": Formula("*", (Formula("atan", (Local("rise"),)), 180 / math.pi)),
    "is_submerged": Formula("-", (0.0, Local("submersion"))),
}


def local_names(soil: Record) -> set[str]:
    """The values of `here` that its strength reads."""
    return {name for field in STRENGTHS if field in soil for name in names(soil.term(field), "here")}


class SoilBuilder:
    def __init__(
        self, evaluate: Evaluator, number: Callable[[Record, str], Values], layouts: Mapping[str, RandomField | Pieces]
    ) -> None:
        """`number` gives a field, held in its range."""
        self._evaluate, self._number, self._layouts = evaluate, number, layouts

    def soil(self, record: Record) -> Soil:
        weights = [
            self._weight(record, name) for name in ("unit_weight", "saturated_unit_weight") if name in record
        ] or [0.0]
        is_curved = "strength" in record and Leaf("here", "normal_stress") in leaves(record.term("strength"))
        return Soil(
            record.name,
            weights[0],
            weights[-1],
            self._strength(record, "strength" if "strength" in record and not is_curved else "cohesion"),
            self._strength(record, "friction"),
            self._number(record, "ru"),
            self._strength(record, "strength") if is_curved else None,
            self._by_suction(record) if "suction_friction" in record else None,
        )

    def _by_suction(self, record: Record) -> Formula:
        suction: Strength = Local("suction")
        if "max_suction" in record:
            suction = Formula("min", (suction, self._number(record, "max_suction")))
        return Formula("*", (suction, np.tan(np.radians(self._number(record, "suction_friction")))))

    def _layouts_of(self, term: Term) -> list[RandomField | Pieces]:
        return list(
            {
                id(self._layouts[name]): self._layouts[name] for name in names(term, "random") & self._layouts.keys()
            }.values()
        )

    def _patches(self, values: Values, layout: RandomField | Pieces) -> Patches:
        # A nominal value, or a variable without spread, is the same at every node.
        nodes = values if np.ndim(values) == 2 else np.broadcast_to(values, (layout.nodes, *np.shape(values)))
        if isinstance(layout, Pieces):
            return Patches(np.asarray(nodes), edges=layout.edges.tolist())
        across, up = ((axis.start, axis.step, axis.nodes) for axis in (layout.horizontal, layout.vertical))
        return Patches(np.asarray(nodes), (across, up))

    def _weight(self, record: Record, name: str) -> Values | Patches:
        layouts = self._layouts_of(record.term(name))
        return self._patches(self._number(record, name), layouts[0]) if layouts else self._number(record, name)

    def _is_local(self, term: Term) -> bool:
        return bool(names(term, "here")) or len(self._layouts_of(term)) > 1

    def _strength(self, record: Record, name: str) -> Strength:
        return self._formula(record.term(name), {}) if self._is_local(record.term(name)) else self._weight(record, name)

    def _formula(self, term: Term, done: dict[Node, Formula]) -> Strength:
        """What does not depend on the place is worked out here, once a sample."""
        if isinstance(term, Leaf) and term.kind == "here":
            return _DERIVED.get(term.name) or Local(term.name)
        if not (isinstance(term, Node) and self._is_local(term)):
            layouts = self._layouts_of(term)
            return self._patches(self._evaluate(term), layouts[0]) if layouts else self._evaluate(term)
        if term.operator == "interpolate":
            return self._formula(in_segments(*term.operands), done)
        if term not in done:
            done[term] = Formula(term.operator, tuple(self._formula(operand, done) for operand in term.operands))
        return done[term]
