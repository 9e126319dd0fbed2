"""Checks the blocks of a section, and the rules that tie their fields together."""

from dataclasses import replace

from slopedsl.language import syntax
from slopedsl.language.diagnostics import FaultError, fault, listed
from slopedsl.language.expressions import Expressions
from slopedsl.language.records import check_field, check_record
from slopedsl.language.terms import names
from slopedsl.language.units import LENGTH, LINE_FORCE, PRESSURE
from slopedsl.language.values import Entity, Items, Record, Scalar, Value, describe, expect
from slopedsl.language.vocabulary import BLOCKS, Field, Shape
from slopedsl.language.water import check_water_line, with_lines

_OUTLINES = {
    "below": Field("below", "give the top of the layer", LENGTH, Shape.LEVEL_OR_LINE),
    "inside": Field("inside", "give the corners of the layer", LENGTH, Shape.LINE),
}
_CIRCULAR_METHODS = ("ordinary", "bishop")


def check_block(checker: Expressions, block: syntax.Block) -> Record:
    for entry in block.entries:
        with checker.findings:
            if isinstance(entry, syntax.Random):
                fix = f"declare it outside the block with `random`, and write `{entry.name.text} = NAME` here"
                raise fault("syntax", entry.name.span, "a field takes `=`, not `~`", fix)
            if isinstance(entry, syntax.Layer) and block.keyword != "geometry":
                raise fault("syntax", entry.span, f"a `{block.keyword}` has no layers", "move it into `geometry`")
    arguments = [entry for entry in block.entries if isinstance(entry, syntax.Argument)]
    is_whole = block.is_whole and not any(isinstance(entry, syntax.Random) for entry in block.entries)
    record = check_record(checker, BLOCKS[block.keyword], block.name.text, block.name.span, arguments, is_whole)
    lines = [entry for entry in block.entries if isinstance(entry, syntax.WaterLine)]
    if record.kind == "water":
        return with_lines(record, checker.each(lambda line: check_water_line(checker, line), lines))
    if record.kind == "load":
        return _checked_load(checker, record)
    if rule := {"slope": _check_slope, "soil": _check_soil, "pile": _check_pile}.get(record.kind):
        rule(record)
    return record


def check_layers(checker: Expressions, geometry: syntax.Block) -> list[Record]:
    layers = [entry for entry in geometry.entries if isinstance(entry, syntax.Layer)]
    if not layers and geometry.is_whole:
        raise fault("missing-field", geometry.name.span, "the geometry has no layer", "add `layer SOIL` to fill it")
    return checker.each(lambda layer: _layer(checker, layer), layers)


def _layer(checker: Expressions, layer: syntax.Layer) -> Record:
    fields: dict[str, Value] = {}
    spans = {"soil": layer.soil.span}
    if layer.place and layer.outline:
        spans[layer.place] = layer.outline.span
        with checker.findings:
            fields[layer.place] = check_field(checker, _OUTLINES[layer.place], layer.outline)
    soil = checker.value(layer.soil)
    if not (isinstance(soil, Entity) and soil.kind == "soil"):
        raise fault("wrong-kind", layer.soil.span, f"expected a soil, but this is {describe(soil)}", "name a `soil`")
    if layer.place and not fields:
        raise FaultError
    return Record("layer", soil.name, layer.span, fields, spans)


def _checked_load(checker: Expressions, load: Record) -> Record:
    is_strip = set(load.fields) - {"pressure", "horizontal"} == {"from", "to"}
    if not (is_strip or set(load.fields) - {"force", "horizontal"} == {"at"}) or len(load.fields) == 1 + is_strip:
        message = f"`{load.name}` is neither a strip load nor a line load"
        raise fault("missing-field", load.span, message, "give `from`, `to` and `pressure`, or else `at` and `force`")
    if "horizontal" not in load:
        return load
    given, span = load.fields["horizontal"], load.where("horizontal")
    if isinstance(given, Items) and not is_strip:
        raise fault("wrong-kind", span, "a line load has one level force", "give a number")
    parts = [expect(part, Scalar) for part in (given.values if isinstance(given, Items) else (given,))]
    parts = [
        checker.dimensions.convert(part, PRESSURE if is_strip else LINE_FORCE, span, "`horizontal`") for part in parts
    ]
    return replace(load, fields={**load.fields, "horizontal": Items(tuple(parts), True) if parts[1:] else parts[0]})


def _check_soil(soil: Record) -> None:
    for name in ("cohesion", "friction"):
        if "strength" in soil and name in soil.spans:
            raise fault(
                "duplicate", soil.where(name), f"`strength` and `{name}` both give the strength", "keep one of the two"
            )
        if "normal_stress" in names(soil.term(name), "here"):
            fix = "write `strength = c + here.normal_stress * tan(phi)`, with your formulas for c and phi"
            raise fault("not-available", soil.where(name), f"`{name}` cannot depend on the normal stress", fix)
    if "max_suction" in soil and "suction_friction" not in soil:
        raise fault(
            "missing-field", soil.where("max_suction"), "suction adds nothing in this soil", "add `suction_friction`"
        )


def _check_pile(pile: Record) -> None:
    if ("diameter" in pile) != ("spacing" in pile) or not ("force" in pile or "diameter" in pile):
        fix = "give `force`, or `diameter` and `spacing`, or all three"
        raise fault("missing-field", pile.span, f"the force of `{pile.name}` is not given in full", fix)


def _check_slope(slope: Record) -> None:
    surface, method = slope.get("surface", Record), slope.word("method")
    if method in _CIRCULAR_METHODS and surface.kind.startswith("polyline"):
        message = f"`{method}` takes moments about a centre, so it needs a circle and not `{surface.kind}`"
        fix = f"use {listed(('spencer', 'morgenstern_price', 'janbu'))}"
        raise fault("method-and-surface", slope.where("method"), message, fix)
    is_transfer = method.startswith("transfer")
    if is_transfer and surface.kind not in ("polyline", "blocks", *["polylines"] * (method == "transfer_implicit")):
        raise fault(
            "method-and-surface",
            slope.where("method"),
            f"`{method}` needs blocks, which `{surface.kind}` does not give",
            "give a `polyline` or `blocks`; `transfer_implicit` can also search `polylines()`",
        )
    if surface.kind == "blocks" and not is_transfer:
        raise fault(
            "method-and-surface",
            slope.where("method"),
            f"`{method}` needs a section, not a table of blocks",
            "use `transfer_explicit` or `transfer_implicit`",
        )
    if "soil" in surface:
        soils, segments = len(surface.get("soil", Items).values), len(surface.points("points")) - 1
        if soils != segments:
            message = f"the polyline has {segments} segments, but {soils} soils"
            raise fault("wrong-kind", surface.where("soil"), message, "give one soil for each segment")
