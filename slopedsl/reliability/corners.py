"""The nearest point of a limit state that has a corner or a flat, as where a cohesion is held at zero.

Each step ends on the limit state, found along a ray from the origin, so no step can be lost on a flat. It heads for the
nearest point behind all the tangent planes that were met close by, which at a corner are those of its two sides.
"""

import math
from collections.abc import Callable

import numpy as np

from slopedsl.probability.gaussian import Floats

_STEPS, _FIRST_STEP, _FARTHEST = 60, 1.0, 38.0


def nearest_point(
    margin_at: Callable[[Floats], float], gradient_at: Callable[[Floats], Floats], start: Floats, near: float
) -> tuple[Floats, bool] | None:
    """And whether it is a corner. The margin is positive at the origin, and negative at `start`."""
    from scipy.optimize import nnls

    point = _on_ray(margin_at, start, near)
    if point is None:
        return None
    planes, reach = [(point, gradient_at(point))], _FIRST_STEP
    for _ in range(_STEPS):
        normals = np.array([own / np.linalg.norm(own) for _, own in planes if 0 < np.linalg.norm(own) < math.inf])
        if not len(normals):
            return None
        # All pass through the point, so this is the part of the way to the origin that none of them bars.
        step = -point - normals.T @ nnls(normals.T, -point)[0]
        length = float(np.linalg.norm(step))
        if length < math.sqrt(near) or reach < 5 * near:
            is_corner = (normals @ -point).min() < 0.98 * np.linalg.norm(point)
            return point, bool(is_corner)
        reached = _on_ray(margin_at, point + step * min(1.0, reach / length), near)
        if reached is not None:
            planes.append((reached, gradient_at(reached)))
        if reached is not None and np.linalg.norm(reached) < np.linalg.norm(point):
            point = reached
        else:
            reach = min(reach, length) / 2
        planes = [plane for plane in planes if np.linalg.norm(plane[0] - point) <= _close(reach, length, near)]
    return None


def _close(reach: float, length: float, near: float) -> float:
    """A plane from farther off would stop the steps short of the corner."""
    return max(min(reach, length) / 2, 20 * near)


def _on_ray(margin_at: Callable[[Floats], float], through: Floats, near: float) -> Floats | None:
    from scipy.optimize import brentq

    radius = float(np.linalg.norm(through))
    known: dict[float, float] = {}

    def along(distance: float) -> float:
        if distance not in known:
            known[distance] = float(np.nan_to_num(margin_at(through * distance / radius), nan=1e30, posinf=1e30))
        return known[distance]

    way, stride, one = 1 if along(radius) > 0 else -1, 0.05, radius
    while (along(other := max(one + way * stride, 0.0)) > 0) == (way > 0):
        if not 0 < other < _FARTHEST:
            return None
        one, stride = other, 3 * stride
    return np.asarray(through * brentq(along, one, other, xtol=near / 10, disp=False) / radius)
