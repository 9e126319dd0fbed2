"""The design point of each branch of a limit state, all at once.

F is the least over slip surfaces, and smooth on each. The surface with the least F need not carry the risk, and gives
no sign of the one that does. So every candidate is followed to a design point of its own, where it settles on the
critical surface nearby, and is followed again.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from slopedsl.probability.gaussian import Floats
from slopedsl.probability.streams import Streams
from slopedsl.reliability.problem import Branches, Problem

_GRADIENT_STEP, _LONGEST_STEP, _FARTHEST = 1e-3, 3.0, 12.0
_FIRST_STEPS, _LATER_STEPS, _SETTLINGS = 7, 4, 3
# A branch is followed further if its beta is within this of the least; and of those that are alike, only the best few.
_WORTH_FOLLOWING, _MOST_FOLLOWED, _MOST_ALIKE = 2.5, 48, 3
# The cosine between the alphas of two design points that count as one.
ALIKE = 0.99
# With more normals than this, gradients are too dear.
MOST_NORMALS = 120
_PILOTS, _MOST_RIVALS, _UNRELATED = 64, 3, 0.5


@dataclass(frozen=True)
class DesignPoint:
    normals: Floats
    gradient: Floats
    branch: int | None = None
    is_corner: bool = False
    is_rough: bool = False
    """Whether the steps toward it had not settled."""

    @property
    def alpha(self) -> Floats:
        """The unit vector toward failure: negative for a variable that resists it."""
        return -self.gradient / np.linalg.norm(self.gradient) + 0.0

    @property
    def beta(self) -> float:
        return float(self.alpha @ self.normals)


class Survey:
    """Of one comparison of the limit state, whose margin must be positive at the origin."""

    def __init__(self, problem: Problem, part: int) -> None:
        self._problem, self._part, self._size = problem, part, len(problem.names)
        self.branches = problem.branches(part)

    def _margins(self, normals: Floats, branches: Branches) -> Floats:
        size, found = self._problem.batch_size, []
        for at in range(0, len(branches), size):
            response = self._problem.on_branches(normals[:, at : at + size], branches[at : at + size], is_sketch=True)
            found.append(response.parts[self._part])
        return np.concatenate(found)

    def _fails_with_any(self) -> bool:
        """Whether the margin is the least over the branches, as it is unless a high F counts as failure."""
        margins = self._margins(np.zeros((self._size, len(self.branches))), self.branches)
        return bool(0 < margins[0] <= np.nanmedian(margins))

    def design_points(self) -> list[DesignPoint]:
        """The nearest first, and no two alike."""
        if not len(self.branches) or self._size > MOST_NORMALS or not self._fails_with_any():
            return []
        found = self._followed(np.zeros((self._size, len(self.branches))), self.branches, _FIRST_STEPS)
        for _ in range(_SETTLINGS):
            if found := distinct(found, _MOST_ALIKE)[:_MOST_FOLLOWED]:
                normals = np.array([point.normals for point in found]).T
                branches = self._problem.settled(normals, np.array([point.branch for point in found]), is_sketch=True)
                found = self._followed(normals, branches, _LATER_STEPS)
        return distinct(found, 1)

    def _followed(self, normals: Floats, branches: Branches, steps: int) -> list[DesignPoint]:
        """By Hasofer, Lind, Rackwitz and Fiessler's steps, which are shortened where they turn back."""
        offsets = np.hstack([np.zeros((self._size, 1)), _GRADIENT_STEP * np.eye(self._size)])
        found: dict[int, DesignPoint] = {}
        normals, active = normals.copy(), np.arange(len(branches))
        paces, last_steps = np.ones(len(branches)), np.zeros(normals.shape)
        for _ in range(steps):
            here = normals[:, active]
            stencil = (here[:, :, None] + offsets[:, None, :]).reshape(self._size, -1)
            margins = self._margins(stencil, np.repeat(branches[active], self._size + 1)).reshape(len(active), -1).T
            gradients = (margins[1:] - margins[0]) / _GRADIENT_STEP
            targets = gradients * ((gradients * here).sum(axis=0) - margins[0]) / (gradients**2).sum(axis=0)
            moves = targets - here
            lengths = np.linalg.norm(moves, axis=0)
            is_lost, is_moving = ~np.isfinite(lengths), ~(lengths < 0.02)
            for place in np.flatnonzero(~is_lost):
                point = DesignPoint(targets[:, place], gradients[:, place], int(branches[active[place]]))
                found[active[place]] = replace(point, is_rough=bool(is_moving[place]))
            # On a flat, or where the surface has no F, it goes half of the way back.
            moves = np.where(is_lost, -last_steps[:, active] / 2, moves * np.minimum(1, _LONGEST_STEP / lengths))
            paces[active] /= 1 + ((moves * last_steps[:, active]).sum(axis=0) < 0) * ~is_lost
            last_steps[:, active] = np.where(is_lost, -moves, moves * paces[active])
            normals[:, active] += np.where(is_lost, moves, moves * paces[active])
            active = active[is_moving & moves.any(axis=0) & (np.linalg.norm(normals[:, active], axis=0) < _FARTHEST)]
            if not len(active):
                break
        return [point for point in found.values() if 0 < point.beta < _FARTHEST]

    def rivals(self) -> list[Callable[[Floats], Floats]]:
        """For problems with too many normals for design points: the margins on the few branches that are about as
        near to failure as the governing one, by their spread in some samples, and do not move with it.
        """
        if not len(self.branches) or self._size <= MOST_NORMALS or not self._fails_with_any():
            return []
        pilots = Streams(0, self._problem.names, "pilots").normals(_PILOTS)
        margins = np.array([self._margins(pilots, np.full(_PILOTS, branch)) for branch in self.branches])
        taken, chosen = [np.nanmin(margins, axis=0)], list[int]()
        betas, bar = margins.mean(axis=1) / margins.std(axis=1), taken[0].mean() / taken[0].std() + _WORTH_FOLLOWING
        for place in np.argsort(betas):
            if betas[place] < bar and not any(np.corrcoef(margins[place], own)[0, 1] > _UNRELATED for own in taken):
                taken.append(margins[place])
                chosen.append(int(self.branches[place]))
        return [partial(self._margins_on, branch) for branch in chosen[:_MOST_RIVALS]]

    def _margins_on(self, branch: int, normals: Floats) -> Floats:
        return self._margins(normals, np.full(normals.shape[1], branch))


def distinct(points: list[DesignPoint], most_alike: int) -> list[DesignPoint]:
    """Those that matter, the nearest first. A point that is still rough gives way to one like it that is not."""
    least, kept = min((point.beta for point in points if not point.is_rough), default=np.inf), list[DesignPoint]()
    for point in sorted(points, key=lambda point: point.beta + 0.5 * point.is_rough):
        if point.beta < least + _WORTH_FOLLOWING and sum(point.alpha @ own.alpha > ALIKE for own in kept) < most_alike:
            kept.append(point)
    return sorted(kept, key=lambda point: point.beta)


def beyond_planes(points: list[DesignPoint]) -> Callable[[Floats], Floats]:
    """The distance to the nearest of their tangent planes."""
    betas, alphas = np.array([point.beta for point in points]), np.array([point.alpha for point in points])
    return lambda normals: np.asarray((betas[:, None] - np.einsum("pi,in->pn", alphas, normals)).min(axis=0))
