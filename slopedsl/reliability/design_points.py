"""The points of a limit state that are nearest the origin of the standard normals."""

import math
from dataclasses import dataclass

import numpy as np

from slopedsl.probability.gaussian import Floats
from slopedsl.probability.streams import Streams
from slopedsl.reliability.problem import Manner, Problem

_ITERATIONS, _LONGEST_STEP, _FARTHEST = 60, 6.0, 36.0
_GRADIENT_STEP = 1e-4
_MORE_STARTS, _DIRECTIONS = 4, 24


@dataclass(frozen=True)
class DesignPoint:
    normals: Floats
    gradient: Floats

    @property
    def alpha(self) -> Floats:
        """The unit vector toward failure: negative for a variable that resists it."""
        return -self.gradient / np.linalg.norm(self.gradient) + 0.0

    @property
    def beta(self) -> float:
        return float(self.alpha @ self.normals)


class Finder:
    """Works on one comparison of the limit state."""

    def __init__(self, problem: Problem, part: int) -> None:
        self._problem, self._part = problem, part
        self.evaluations = self.starts = self.screening = 0
        self.at_origin = math.nan

    def margins(self, normals: Floats, manner: Manner = Manner.FROM_KNOWN) -> Floats:
        self.evaluations += normals.shape[1]
        return self._problem.precisely(normals, manner).parts[self._part]

    def find_all(self) -> list[DesignPoint]:
        """From the origin, and from the directions in which the margin is lower than the points so far explain."""
        size = len(self._problem.names)
        self.at_origin = float(self.margins(np.zeros((size, 1)))[0])
        found = [point for point in (self._descend(np.zeros(size), self.at_origin),) if point]
        random = Streams(0, self._problem.names, "starts").normals(_DIRECTIONS if size > 1 else 0)
        directions = np.hstack([np.eye(size), -np.eye(size), random / np.linalg.norm(random, axis=0)])
        found = found or self._restarted(directions, 3.0, [], 1)
        found = self._restarted(directions, abs(found[0].beta) + 1, found, math.inf) if found else []
        return sorted(found, key=lambda point: abs(point.beta))

    def _restarted(
        self, directions: Floats, radius: float, found: list[DesignPoint], enough: float
    ) -> list[DesignPoint]:
        starts, is_tried = radius * directions, np.zeros(directions.shape[1], bool)
        margins = self.margins(starts, Manner.QUICKLY)
        self.screening += len(margins)
        shares = np.nan_to_num(margins / (self.at_origin or 1.0), nan=np.inf)
        for _ in range(_MORE_STARTS):
            surprise = -shares
            if found:
                explained = np.min(
                    [1 - point.alpha @ starts / (point.beta or 1e-9) for point in found], axis=0, initial=1.0
                )
                is_near = np.any([point.normals @ directions > 0.8 * abs(point.beta) for point in found], axis=0)
                surprise = np.where(is_near | (shares > 0.6) | (explained - shares < 0.15), -np.inf, explained - shares)
            start = int(np.where(is_tried, -np.inf, surprise).argmax())
            if is_tried[start] or surprise[start] == -np.inf or len(found) >= enough:
                break
            is_tried |= directions[:, start] @ directions > 0.9
            point = self._descend(starts[:, start], float(margins[start]))
            if point and all(
                np.linalg.norm(point.normals - other.normals) > 0.1 + 0.2 * abs(point.beta) for other in found
            ):
                found = [*found, point]
        return found

    def _gradient(self, point: Floats, margin: float) -> Floats:
        steps = point[:, None] + _GRADIENT_STEP * np.eye(len(point))
        if self._problem.roughness == 0:
            return (self.margins(steps) - margin) / _GRADIENT_STEP
        margins = self.margins(np.hstack([point[:, None], steps]), Manner.NEIGHBOURS)
        return np.asarray((margins[1:] - margins[0]) / _GRADIENT_STEP)

    def _descend(self, point: Floats, margin: float) -> DesignPoint | None:
        """Sequential quadratic programming. Its first step is that of Hasofer, Lind, Rackwitz and Fiessler."""
        self.starts += 1
        curvature, gradient = np.eye(len(point)), self._gradient(point, margin)
        near = max(2e-4, self._problem.roughness)
        for _ in range(_ITERATIONS):
            size = float(np.linalg.norm(gradient))
            if not 0 < size < math.inf or np.linalg.norm(point) > _FARTHEST:
                return None
            aside = np.linalg.norm(point - gradient * (gradient @ point) / size**2)
            if abs(margin) < near * size and aside < 0.5 * math.sqrt(near * max(1.0, float(np.linalg.norm(point)))):
                # The steps have looked only near known surfaces.
                searched = float(self.margins(point[:, None], Manner.IN_FULL)[0]) if self._problem.roughness else margin
                if not abs(searched - margin) > near * size:
                    return self._confirmed(DesignPoint(point - searched * gradient / size**2, gradient), near)
                margin, gradient = searched, self._gradient(point, searched)
                continue
            to_origin, uphill = np.linalg.solve(curvature, np.array([point, gradient]).T).T
            multiplier = (margin - gradient @ to_origin) / (gradient @ uphill)
            penalty = 2 * max(abs(multiplier), float(np.linalg.norm(point)) / size)
            moved = self._line_search(point, margin, -to_origin - multiplier * uphill, penalty)
            if moved is None:
                return None
            step, new_gradient = moved[0] - point, self._gradient(*moved)
            curvature = _updated(curvature, step, step + multiplier * (new_gradient - gradient))
            (point, margin), gradient = moved, new_gradient
        return None

    def _line_search(self, point: Floats, margin: float, step: Floats, penalty: float) -> tuple[Floats, float] | None:
        step = step * min(1.0, _LONGEST_STEP / (float(np.linalg.norm(step)) or 1.0))
        for _ in range(12):
            reached = float(self.margins((point + step)[:, None])[0])
            # A short step along a curved limit state is sound even where the merit rises.
            is_short = np.linalg.norm(step) < 0.05 and math.isfinite(reached)
            if is_short or (point + step) @ (point + step) / 2 + penalty * abs(
                reached
            ) < point @ point / 2 + penalty * abs(margin):
                return point + step, reached
            step = step / 2
        return None

    def _confirmed(self, point: DesignPoint, near: float) -> DesignPoint | None:
        """The margin must truly change sign there, and in the way that its sign at the origin implies."""
        way = -1.0 if self.at_origin < 0 else 1.0
        beyond = self.margins((point.normals + way * max(0.02, 5 * near) * point.alpha)[:, None])[0]
        return point if way * beyond < 0 and way * point.beta > -near else None


def _updated(curvature: Floats, step: Floats, change: Floats) -> Floats:
    """BFGS with Powell's damping. A long step says little about the curvature at its end."""
    pushed = curvature @ step
    expected, seen = step @ pushed, step @ change
    if not (1e-16 < step @ step < 1 and np.isfinite(change).all()):
        return curvature
    if seen < 0.2 * expected:
        change = pushed + 0.8 * expected / (expected - seen) * (change - pushed)
    result: Floats = curvature - np.outer(pushed, pushed) / expected + np.outer(change, change) / (step @ change)
    return result if np.linalg.cond(result) < 1e6 else np.eye(len(step))
