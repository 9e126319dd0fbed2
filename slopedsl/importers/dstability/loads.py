"""The loads and the reinforcement of a stage."""

from collections.abc import Mapping

from slopedsl.importers.dstability.document import Node
from slopedsl.importers.dstability.stages import Stage
from slopedsl.importers.imported import Remarks
from slopedsl.importers.spelling import length, number

WHOLE = 100.0


def strips_of(stage: Stage) -> list[Node]:
    strips = stage.loads.parts("UniformLoads")
    return [load for load in strips if load.number("Magnitude") and load.number("Start") != load.number("End")]


def degrees_of(load: Node) -> dict[str, float]:
    """Of consolidation, in per cent, by layer."""
    return {one.text("LayerId"): one.number("Degree") for one in load.parts("Consolidations")}


def strip_entries(load: Node, degrees: Mapping[str, float], remarks: Remarks) -> list[str]:
    """`degrees` are by the names of the soils."""
    left, right = sorted((load.number("Start"), load.number("End")))
    entries = [f"from = {length(left)}", f"to = {length(right)}", f"pressure = {number(load.number('Magnitude'))}"]
    if spread := load.number("Spread", 0):
        remarks.infer("a load that spreads widens with depth at its angle, and keeps its force")
        entries.append(f"spread = {number(spread)}")
    partial = [f"({soil}, {number(degree)} %)" for soil, degree in degrees.items() if degree != WHOLE]
    # A load without this field would add nothing to the effective stress.
    return [*entries, f"consolidation = [{', '.join(partial)}]" if partial else "consolidation = 100 %"]


def name_what_is_not_carried(stage: Stage, is_last: bool, is_searched: bool, remarks: Remarks) -> None:
    """Of an earlier stage only the yield stress remains, which a further weight could only raise."""
    where, loads, supports = (
        f"in stage '{stage.label}'",
        stage.loads,
        stage.linked("ReinforcementsId", "reinforcements"),
    )
    for key, kind in (("LineLoads", "a line load"), ("Trees", "a tree")):
        if loads.parts(key) and is_last:
            remarks.block(f"{kind} {where}")
        elif loads.parts(key):
            remarks.leave_out(f"{kind} {where}, which is taken to leave no yield stress")
    if any(degree != WHOLE for load in loads.parts("LayerLoads") for degree in degrees_of(load).values()):
        remarks.block(f"excess pore pressure from the weight of a layer {where}")
    if not is_last:
        return
    quake = loads.part("Earthquake")
    factors = ("HorizontalFactor", "VerticalFactor", "FreeWaterFactor")
    if quake.flag("IsEnabled") and any(quake.number(key, 0) for key in factors):
        remarks.block(f"the earthquake {where}")
    for key, kind in (("Nails", "a nail"), ("Geotextiles", "a geotextile")):
        if supports.parts(key):
            remarks.block(f"{kind} {where}")
    if supports.parts("ForbiddenLines"):
        (remarks.block if is_searched else remarks.leave_out)(f"a forbidden line {where}")
