"""Builds soils, whose strength and weight may be formulas of the place, or fields."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from slopedsl.language.terms import Evaluator, Leaf, Node, Term, Values, apply, names
from slopedsl.language.values import Entity, Record, Scalar
from slopedsl.mechanics.section import Formula, Local, Patches, Soil, Strength
from slopedsl.probability.fields import Pieces, RandomField

STRENGTHS = ("cohesion", "friction", "strength", "wet_strength", "dry_strength")
STATES = ("pop", "ocr", "yield_stress")
HISTORY = {"yield_stress", "ocr"}
_STRESS, _IS_SUBMERGED = Leaf("here", "normal_stress"), Leaf("here", "is_submerged")
_DERIVED: dict[str, Strength] = {
    "base_angle": Formula("*", (Formula("atan", (Local("gradient"),)), 180 / math.pi)),
    "inclination": Formula("*", (Formula("atan", (Local("rise"),)), 180 / math.pi)),
    "is_submerged": Formula("-", (0.0, Local("submersion"))),
}


def local_names(soil: Record) -> set[str]:
    """The values of `here` that its strength reads."""
    found = {name for field in STRENGTHS if field in soil for name in names(soil.term(field), "here")}
    return found | ({"is_submerged"} if "wet_strength" in soil or "dry_strength" in soil else set())


def _of_angle(function: str, degrees: Term) -> Term:
    return apply(function, apply("*", degrees, math.pi / 180))


def _with_terms(soil: Record, **terms: Term) -> Record:
    return replace(soil, fields={**soil.fields, **{name: Scalar(term) for name, term in terms.items()}})


def _dilated(soil: Record) -> Record:
    """By Davis's rule for a soil that dilates less than its friction would have it."""
    friction, dilatancy = soil.term("friction"), apply("max", soil.term("dilatancy"), 0.0)
    cosines, sines = (apply("*", _of_angle(own, friction), _of_angle(own, dilatancy)) for own in ("cos", "sin"))
    share = apply("/", cosines, apply("-", 1.0, sines))
    angle = apply("*", apply("atan", apply("*", share, _of_angle("tan", friction))), 180 / math.pi)
    return _with_terms(soil, cohesion=apply("*", share, soil.term("cohesion")), friction=angle)


def _by_wetness(soil: Record, otherwise: Term, instead: Term | None = None) -> Term:
    """`instead` stands for its wet and its dry strength, where it has them."""
    wet, dry = (
        (soil.term(name) if instead is None else instead) if name in soil else otherwise
        for name in ("wet_strength", "dry_strength")
    )
    return otherwise if wet is dry is otherwise else apply("if", _IS_SUBMERGED, wet, dry)


def _is_curved(soil: Record) -> bool:
    return "normal_stress" in local_names(soil)


def _as_one_strength(soil: Record) -> Record:
    """With all that it says of its strength put into `strength` if that is curved, and else into `cohesion`."""
    soil = _dilated(soil) if "dilatancy" in soil else soil
    plain = soil.term("strength" if "strength" in soil else "cohesion")
    if not _is_curved(soil):
        return _with_terms(soil, cohesion=_by_wetness(soil, plain))
    if "strength" not in soil:
        plain = apply("+", plain, apply("*", _STRESS, _of_angle("tan", soil.term("friction"))))
    return _with_terms(soil, strength=_by_wetness(soil, plain), cohesion=0.0, friction=0.0)


class SoilBuilder:
    def __init__(
        self, evaluate: Evaluator, number: Callable[[Record, str], Values], layouts: Mapping[str, RandomField | Pieces]
    ) -> None:
        """`number` gives a field, held in its range."""
        self._evaluate, self._number, self._layouts = evaluate, number, layouts
        self._derived = _DERIVED

    def soil(self, written: Record, stages: Sequence[str] = ()) -> Soil:
        """`stages` are those of the slope's chain, from the first."""
        record = _as_one_strength(written)
        self._derived = _DERIVED | self._history(record) if local_names(written) & HISTORY else _DERIVED
        weights = [
            self._weight(record, name) for name in ("unit_weight", "saturated_unit_weight") if name in record
        ] or [0.0]
        share = self._formula(_by_wetness(record, 1.0, instead=0.0), {}) if record.term("friction") != 0 else None
        first = record.get("state_in", Entity).name if "state_in" in record else ""
        return Soil(
            record.name,
            weights[0],
            weights[-1],
            self._strength(record, "cohesion"),
            self._strength(record, "friction"),
            self._number(record, "ru"),
            self._strength(record, "strength") if _is_curved(written) else None,
            self._by_suction(record) if "suction_friction" in record else None,
            share if isinstance(share, Formula) else None,
            stages.index(first) if first in stages else 0,
            self._undrained(record) if "undrained" in record else None,
            self._number(record, "b_bar") if "b_bar" in record else None,
        )

    def _history(self, record: Record) -> dict[str, Strength]:
        greatest: Strength = Local("past_stress")
        for name in (name for name in STATES if name in record):
            state = self._strength(record, name)
            if name != "yield_stress":
                state = Formula("+" if name == "pop" else "*", (Local("first_stress"), state))
            greatest = Formula("max", (greatest, state))
        return {
            "yield_stress": greatest,
            "ocr": Formula("max", (Formula("/", (greatest, Formula("max", (Local("effective_stress"), 1e-9)))), 1.0)),
        }

    def _undrained(self, record: Record) -> tuple[Values, Values]:
        envelope = replace(record.get("undrained", Record), name=record.name)
        if envelope.kind == "isotropic_envelope":
            return self._number(envelope, "d"), self._number(envelope, "psi")
        total = np.radians(self._number(envelope, "friction"))
        share = np.cos(np.radians(self._number(record, "friction"))) / (1 - np.sin(total))
        return share * self._number(envelope, "cohesion") * np.cos(total), np.degrees(np.arctan(share * np.sin(total)))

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
            return self._derived.get(term.name) or Local(term.name)
        if not (isinstance(term, Node) and self._is_local(term)):
            layouts = self._layouts_of(term)
            return self._patches(self._evaluate(term), layouts[0]) if layouts else self._evaluate(term)
        if term not in done:
            done[term] = Formula(term.operator, tuple(self._formula(operand, done) for operand in term.operands))
        return done[term]
