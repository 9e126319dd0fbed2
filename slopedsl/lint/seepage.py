"""Seepage that cannot be solved, or that is not what its writer meant."""

from collections.abc import Iterator

import numpy as np

from slopedsl.language.case import Case
from slopedsl.language.diagnostics import Diagnostic, error, warning
from slopedsl.language.terms import names
from slopedsl.language.values import Record
from slopedsl.mechanics.arrays import Floats
from slopedsl.model.slopes import lowest_bottom, seepages_of, soils_in_use
from slopedsl.model.variables import Variables


def check(case: Case, variables: Variables) -> Iterator[Diagnostic]:
    blocks, water = list(case.all("seepage").values()), case.only("water")
    if not blocks:
        return
    has_slopes = any(blocks[0].name in seepages_of(case, slope) for slope in (case.whole or case).all("slope").values())
    for field in ("table", "saturated_fraction", "pressures"):
        if water and field in water:
            message = f"`{field}` and the seepage `{blocks[0].name}` both give the water"
            yield error("duplicate", water.where(field), message, "keep one of the two")
    if has_slopes and len(blocks) > 1:
        message = f"`{blocks[0].name}` already gives the slopes their water"
        yield error("duplicate", blocks[1].span, message, "keep one, or name each as the `water` of a `stage`")
    for name in soils_in_use(case, None):
        if soil := case.all("soil").get(name):
            yield from _soil(soil, has_slopes)
    for block in blocks:
        yield from _levels(case, block, variables)
    if has_slopes:
        yield from _moving_geometry(case)


def _soil(soil: Record, has_slopes: bool) -> Iterator[Diagnostic]:
    if "permeability" not in soil:
        message = f"water seeps through `{soil.name}`, so it needs a `permeability`"
        yield error("missing-field", soil.span, message, "add `permeability = ...`; 0 makes it tight")
    if has_slopes and "suction_friction" in soil and "retention" not in soil:
        message = f"`{soil.name}` has a sharp free surface, above which there is no suction"
        fix = "add `retention = van_genuchten(alpha, n)`, or remove `suction_friction`"
        yield error("missing-field", soil.where("suction_friction"), message, fix)


def _levels(case: Case, block: Record, variables: Variables) -> Iterator[Diagnostic]:
    levels = {side: float(variables.nominal(block.term(side))) for side in ("left", "right") if side in block}
    if not levels and "rain" not in block.spans:
        yield error("missing-field", block.span, f"`{block.name}` has no water", "give `left`, `right` or `rain`")
    if not (geometry := case.only("geometry")):
        return
    ground = np.array([variables.nominal(term) for term in geometry.terms("ground")], float).reshape(-1, 2)
    ground, crest = ground[:: 1 if ground[0, 0] <= ground[-1, 0] else -1], ground[:, 1].max()
    bottom = lowest_bottom(geometry, variables.nominal)
    for side, level in levels.items():
        if level > crest and len(set(levels.values())) + ("left" not in block or "right" not in block) > 1:
            fix = "levels are heights, not depths; water that would spill over the crest is taken to stand at it"
            yield warning("water-level", block.where(side), f"`{side}` is above the crest, which is at {crest:g}", fix)
        elif (x := _dry_hollow(ground if side == "left" else ground[::-1], level)) is not None:
            fix = (
                "water stops at the first ground above its level, so the hollow is taken as drained; to fill "
                "it, end the ground in it"
            )
            yield warning("water-level", block.where(side), f"the ground at x = {x:g} is under `{side}`, but dry", fix)
        elif level < bottom:
            fix = "that side drains freely down to the bottom; levels are heights, not depths"
            yield warning("water-level", block.where(side), f"`{side}` is under `bottom`, which is at {bottom:g}", fix)


def _dry_hollow(ground: Floats, level: float) -> float | None:
    """The x of one that a low rise cuts off from the side at which the ground starts."""
    y, small = ground[:, 1], 0.1 * np.ptp(ground[:, 1])
    barrier, beyond = np.maximum.accumulate(y), np.maximum.accumulate(y[::-1])[::-1]
    hollows = np.flatnonzero(
        (y < level - small / 5) & (level < barrier) & (barrier < level + small) & (beyond > barrier)
    )
    return float(ground[hollows[0], 0]) if len(hollows) else None


def _moving_geometry(case: Case) -> Iterator[Diagnostic]:
    for record in (*case.all("geometry").values(), *case.layers):
        for field in record.fields:
            if random := {name for term in record.terms(field) for name in names(term, "random")}:
                message = f"`{min(random)}` is random, but a slope takes its seepage from one mesh"
                yield error("not-available", record.where(field), message, "make it a `param` and sweep it")
                return
