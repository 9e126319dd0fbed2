"""The given surfaces, the stored surfaces and the searches of calculations."""

from slopedsl.importers import spelling
from slopedsl.importers.dstability.document import Node
from slopedsl.importers.imported import NotCarriedError, Remarks
from slopedsl.importers.outlines import masses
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
_FAMILIES = {"bishop": "circles", "spencer": "polylines", "uplift_van": "double_circles"}


def given_surface(method: str, source: Node, ground: Points) -> str | None:
    """Of the settings of a method, or of a result. None where it has not been drawn."""
    plane = source.part("SlipPlane") if method == "uplift_van" else source
    if method == "bishop" and source.part("Circle").has("Radius"):
        return _circle(source.part("Circle").point("Center"), source.part("Circle").number("Radius"), ground)
    if method == "spencer" and source.points("SlipPlane")[1:]:
        return f"polyline({spelling.line(source.points('SlipPlane'))})"
    if source.has("TangentLine"):
        return _double_circle(source.point("LeftCenter"), source.point("RightCenter"), source.number("TangentLine"))
    if plane.has("FirstCircleRadius"):
        first = plane.point("FirstCircleCenter")
        return _double_circle(first, plane.point("SecondCircleCenter"), first[1] - plane.number("FirstCircleRadius"))
    return None


def _circle(center: tuple[float, float], radius: float, ground: Points) -> str:
    """Of several masses D-Stability takes the widest, and `circle` the deepest."""
    found = masses(ground, center, radius)
    if not found:
        raise NotCarriedError("its circle does not cut the ground")
    if len(found) == 1:
        return f"circle(center = {point(center)}, radius = {length(radius)})"
    left, right = max(found, key=lambda ends: ends[1] - ends[0])
    return f"arc(from = {length(left)}, to = {length(right)}, radius = {length(radius)})"


def _double_circle(first: tuple[float, float], second: tuple[float, float], level: float) -> str:
    left, right = sorted((first, second))
    return f"double_circle(left = {point(left)}, right = {point(right)}, level = {length(level)})"


def search(method: str, constraints: Node, stored: Points, remarks: Remarks, left_out: list[str]) -> str:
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
    if constraints.flag("IsSizeConstraintsEnabled"):
        if depth := constraints.number("MinimumSlipPlaneDepth", 0):
            remarks.infer("the least depth of a searched surface is measured straight down from the ground")
            limits.append(f"min_depth = {length(depth)}")
        left_out += ["the search's least length of a surface"] * bool(constraints.number("MinimumSlipPlaneLength", 0))
    left_out += ["the search's limits on angles and on the line of thrust"] * constraints.flag("IsEnabled")
    return f"{_FAMILIES[method]}({', '.join(limits)})"
