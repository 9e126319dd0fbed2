"""The given surfaces, the stored surfaces and the searches of calculations."""

from slopedsl.importers import spelling
from slopedsl.importers.dstability.document import Node
from slopedsl.importers.dstability.stages import Stage
from slopedsl.importers.imported import NotCarriedError, Remarks
from slopedsl.importers.outlines import NEAR, level_at, masses
from slopedsl.importers.spelling import Points, length, point

METHODS = {
    "Bishop": "bishop",
    "BishopBruteForce": "bishop",
    "Spencer": "spencer",
    "SpencerGenetic": "spencer",
    "UpliftVan": "uplift_van",
    "UpliftVanParticleSwarm": "uplift_van",
}
SEARCHES = ("BishopBruteForce", "SpencerGenetic", "UpliftVanParticleSwarm")
_USUAL_DEPTH = 2.0
_FAMILIES = {"bishop": "circles", "spencer": "polylines", "uplift_van": "double_circles"}


def given_surface(method: str, source: Node, stage: Stage) -> str | None:
    """Of the settings of a method, or of a result. None where it has not been drawn."""
    plane = source.part("SlipPlane") if method == "uplift_van" else source
    if method == "bishop" and source.part("Circle").has("Radius"):
        return _circle(source.part("Circle").point("Center"), source.part("Circle").number("Radius"), stage)
    if method == "spencer" and source.points("SlipPlane")[1:]:
        return f"polyline({spelling.line(source.points('SlipPlane'))})"
    if source.has("TangentLine"):
        return _double_circle(source.point("LeftCenter"), source.point("RightCenter"), source.number("TangentLine"))
    if plane.has("FirstCircleRadius"):
        first = plane.point("FirstCircleCenter")
        return _double_circle(first, plane.point("SecondCircleCenter"), first[1] - plane.number("FirstCircleRadius"))
    return None


def course_of(method: str, result: Node, settings: Node, ground: Points) -> Points:
    """The ends and the deep places of the stored surface, or else of one in the middle of the search's settings."""
    planes = (result.points("SlipPlane") or settings.points("SlipPlaneA")) if method == "spencer" else []
    if points := result.points() or planes:
        return points
    circles = _stored_circles(result) or _middle_circles(settings)
    ends = sorted(x for center, radius in circles for mass in masses(ground, center, radius) for x in mass)
    deep = [(x, y - radius) for (x, y), radius in circles]
    return [(ends[0], level_at(ground, ends[0])), *deep, (ends[-1], level_at(ground, ends[-1]))] if ends else []


def _stored_circles(result: Node) -> list[tuple[tuple[float, float], float]]:
    if result.has("TangentLine"):
        centers = map(result.point, ("LeftCenter", "RightCenter"))
        return [(center, center[1] - result.number("TangentLine")) for center in centers]
    circle = result.part("Circle")
    return [(circle.point("Center"), circle.number("Radius"))] if circle.has("Radius") else []


def _middle_circles(settings: Node) -> list[tuple[tuple[float, float], float]]:
    grid, lines, band = settings.part("SearchGrid"), settings.part("TangentLines"), settings.part("TangentArea")
    areas = [area for area in map(settings.part, ("SearchAreaA", "SearchAreaB")) if area.part("TopLeft").has("X")]
    if grid.part("BottomLeft").has("X") and lines.has("BottomTangentLineZ"):
        x, y = (
            start + grid.number("Space") * (grid.number(f"NumberOfPointsIn{axis}") - 1) / 2
            for start, axis in zip(grid.point("BottomLeft"), "XZ", strict=True)
        )
        level = (
            lines.number("BottomTangentLineZ") + lines.number("Space") * (lines.number("NumberOfTangentLines") - 1) / 2
        )
        return [((x, y), y - level)]
    if not band.has("TopZ"):
        return []
    centers = [
        (area.point("TopLeft")[0] + area.number("Width") / 2, area.point("TopLeft")[1] - area.number("Height") / 2)
        for area in areas
    ]
    return [((x, y), y - band.number("TopZ") + band.number("Height") / 2) for x, y in centers]


def _circle(center: tuple[float, float], radius: float, stage: Stage) -> str:
    """Of several masses D-Stability takes the widest, and `circle` the deepest."""
    found = masses(stage.ground, center, radius)
    if not found:
        raise NotCarriedError("its circle does not both enter and leave the ground")
    left, right = max(found, key=lambda ends: ends[1] - ends[0])
    if max(min(level_at(stage.ground, x + side) for side in (-NEAR, NEAR)) for x in (left, right)) > center[1] + NEAR:
        raise NotCarriedError("its circle overhangs, as the ground is above its centre")
    if left < center[0] < right and center[1] - radius < level_at(stage.bottom, center[0]) - NEAR:
        raise NotCarriedError("its circle goes under the bottom")
    if len(found) == 1:
        return f"circle(center = {point(center)}, radius = {length(radius)})"
    return f"arc(from = {length(left)}, to = {length(right)}, radius = {length(radius)})"


def _double_circle(first: tuple[float, float], second: tuple[float, float], level: float) -> str:
    left, right = sorted((first, second))
    return f"double_circle(left = {point(left)}, right = {point(right)}, level = {length(level)})"


def search(
    method: str, constraints: Node, stored: Points, ground: Points, remarks: Remarks, left_out: list[str]
) -> str:
    """It slides the way of the stored surface, where there is one."""
    limits = []
    if stored and stored[0][1] != stored[-1][1]:
        is_rightward = (stored[0][1] > stored[-1][1]) == (stored[0][0] < stored[-1][0])
        limits.append(f"toward = {'right' if is_rightward else 'left'}")
    for zone, end in (("A", "entry"), ("B", "exit")):
        if not constraints.flag(f"IsZone{zone}ConstraintsEnabled"):
            continue
        if constraints.number(f"WidthZone{zone}", 0) <= 0:
            left_out.append(f"the search's zone {zone}, which has no width")
        else:
            remarks.infer("a searched surface enters in zone A and leaves in zone B")
            left = constraints.number(f"XLeftZone{zone}")
            limits.append(f"{end} = [{length(left)}, {length(left + constraints.number(f'WidthZone{zone}'))}]")
    has_sizes = constraints.flag("IsSizeConstraintsEnabled")
    if depth := has_sizes * constraints.number("MinimumSlipPlaneDepth", 0):
        remarks.infer("the least depth of a searched surface is measured straight down from the ground")
    elif stored:
        # The grid or the areas kept the original off the skin of the ground, where SHANSEP gives no strength.
        depth = round(min(max(level_at(ground, x) - y for x, y in stored) / 2, _USUAL_DEPTH), 1)
    limits += [f"min_depth = {length(depth)}"] * (depth > 0)
    if has_sizes and constraints.number("MinimumSlipPlaneLength", 0):
        left_out.append("the search's least length of a surface")
    left_out += ["the search's limits on angles and on the line of thrust"] * constraints.flag("IsEnabled")
    return f"{_FAMILIES[method]}({', '.join(limits)})"
