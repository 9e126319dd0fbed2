"""Drawdown and stress history that lack what they need, or would be ignored."""

from collections.abc import Iterator

from slopedsl.language.case import Case
from slopedsl.language.diagnostics import Diagnostic, error, listed, warning
from slopedsl.language.values import Record, leaves_of
from slopedsl.model.slopes import soils_in_use
from slopedsl.model.soils import HISTORY, STATES, local_names
from slopedsl.model.stages import before_drawdown, history_of, reads_history

_NEEDED = {"three_stage": "undrained", "b_bar": "b_bar"}


def check(case: Case) -> Iterator[Diagnostic]:
    if case.faulty_kinds:
        return
    slopes = case.all("slope").values()
    for slope in slopes:
        own = case.of(slope)
        if "drawdown" in slope:
            yield from _drawdown(own, slope)
        yield from _history(own, slope)
    asked = {_NEEDED[slope.word("drawdown")] for slope in slopes if "drawdown" in slope}
    for soil in case.all("soil").values():
        if (state := next((name for name in (*STATES, "state_in") if name in soil), None)) and not local_names(
            soil
        ) & HISTORY:
            fix = "give it `strength = shansep(here.effective_stress, here.ocr)`, or remove this"
            yield warning(
                "unused", soil.where(state), f"the strength of `{soil.name}` takes no account of `{state}`", fix
            )
        for kind, field in _NEEDED.items():
            if field in soil and field not in asked and slopes:
                yield warning("unused", soil.where(field), f"no slope uses `{field}`", f"give one `drawdown = {kind}`")


def _drawdown(case: Case, slope: Record) -> Iterator[Diagnostic]:
    kind, span, before = slope.word("drawdown"), slope.where("drawdown"), before_drawdown(case, slope)
    if before is None:
        fix = "give the slope a `stage` that is `after` one with the high water"
        yield error("bad-stage", span, "a drawdown needs the water before it", fix)
        return
    kinds = ("geometry", "load", "anchor", "pile", "crack", "seismic")
    if changed := [
        own for own in kinds if list(map(id, case.all(own).values())) != list(map(id, before.all(own).values()))
    ]:
        message = f"`{case.stage}` changes {listed(changed, 'and')} as well as the water"
        yield error("bad-stage", span, message, "let the two stages of a drawdown differ in their water alone")
    if slope.word("method") == "uplift_van" or slope.get("surface", Record).kind == "blocks":
        yield error("method-and-surface", span, "a drawdown takes neither `uplift_van` nor `blocks`", "use `spencer`")
    soils = [case.all("soil")[name] for name in soils_in_use(case, slope)]
    if not any(_NEEDED[kind] in soil for soil in soils):
        yield error(
            "bad-stage",
            span,
            "every soil drains freely",
            f"give `{_NEEDED[kind]}` to those that do not, or remove `drawdown`",
        )
    for soil in soils if kind == "three_stage" else ():
        if local_names(soil) & {"effective_stress", "is_submerged", *HISTORY} or "suction_friction" in soil:
            message = f"the strength of `{soil.name}` changes with the water, which the three stages cannot follow"
            yield error("bad-stage", span, message, "give it plain c and phi, or use `b_bar`")


def _history(case: Case, slope: Record) -> Iterator[Diagnostic]:
    zones = (case.all("soil")[name] for name in soils_in_use(case, slope))
    if not reads_history(case) and any(
        local_names(soil) & HISTORY for soil in zones if "soil" in slope.get("surface", Record)
    ):
        yield error(
            "not-available", slope.where("surface"), "a slip zone has no yield stress of its own", "make it a layer"
        )
    for earlier in history_of(case):
        geometry = earlier.only("geometry")
        if geometry is None:
            yield error(
                "bad-stage",
                slope.where("stage"),
                f"`{earlier.stage}` has no geometry",
                "give it one, as yield stress comes from it",
            )
        elif geometry is not case.only("geometry"):
            weights = [
                case.all("soil")[layer.name].fields.get(name)
                for layer in earlier.layers
                for name in ("unit_weight", "saturated_unit_weight")
            ]
            has_fields = any(leaf.name in case.spatial for weight in weights if weight for leaf in leaves_of(weight))
            if has_fields or any(map(leaves_of, (geometry, *earlier.layers))):
                message = (
                    f"yield stress comes from the geometry of `{earlier.stage}`, "
                    f"which is random or has a field of weight"
                )
                yield error(
                    "not-available",
                    slope.where("stage"),
                    message,
                    "make that a `param`, or give both stages one geometry",
                )
