"""The seepage of many samples, interpolated between a few solutions.

Each new solution is first predicted from those before it. Solutions are added, where the samples are farthest from any
and where the interpolation is least sure, until several predictions in a row have held.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist

from slopedsl.mechanics.arrays import Floats, Integers, Values
from slopedsl.mechanics.runtime.threads import one_blas_thread
from slopedsl.mechanics.seepage.flow import Flow
from slopedsl.mechanics.seepage.problem import TIGHTEST, Conditions
from slopedsl.mechanics.water.mesh import MOST_MODES, Pressures

# Pressure (its root mean square) and elevation are shares of the slope's height; the others, of their own value.
TOLERANCES = {"pressure": 0.002, "discharge": 0.01, "exit_elevation": 0.02, "exit_gradient": 0.02}
_SCALARS = ("discharge", "exit_elevation", "exit_gradient")
_SOLVED_DIRECTLY = MOST_MODES - 3
_SOLVES_AN_INPUT, _MOST_SOLVES = 29, 150
_CANDIDATES, _CHUNK = 1500, 8192


@dataclass(frozen=True)
class Flows:
    values: dict[str, Values]
    pressures: Pressures | None


def _distances(these: Floats, those: Floats) -> Floats:
    return np.asarray(cdist(these, those))


def _interpolant(nodes: Floats, values: Floats, power: int = 3) -> Callable[[Floats], Floats]:
    """Radial, with a linear part. Least squares lets inputs be constant, or move together."""
    center = nodes.mean(axis=0)

    def terms(points: Floats) -> Floats:
        return np.column_stack([_distances(points, nodes) ** power, np.ones(len(points)), points - center])

    upper, extra = terms(nodes), 1 + nodes.shape[1]
    system = np.vstack([upper, np.hstack([upper[:, -extra:].T, np.zeros((extra, extra))])])
    coefficients = np.linalg.pinv(system, rcond=1e-13)[:, : len(nodes)] @ values
    return lambda points: np.vstack(
        [terms(points[at : at + _CHUNK]) @ coefficients for at in range(0, len(points), _CHUNK)]
    )


class FlowTable:
    """`wanted` names the keys of TOLERANCES that the analysis uses. Without pressure, the meshes may differ."""

    def __init__(self, nominal: Flow, conditions: Conditions, geometry: list[Values], wanted: Collection[str]) -> None:
        self._nominal, self._wanted = nominal, [key for key in TOLERANCES if key in wanted]
        self._soil = max(conditions.media, key=lambda name: float(conditions.media[name].permeability))
        scale, tightest = self._scale(conditions), min(float(one.permeability) for one in conditions.media.values())
        self._rain = float(conditions.rain / scale) / 2 or 1e-3
        self._discharge = float(
            (nominal.discharge / 10 or max(tightest, TIGHTEST * scale) * nominal.mesh.height / 100) / scale
        )
        self._nodes = self._features(conditions, geometry, 1)
        self._rows = [self._row(nominal, float(scale))]
        self._reach = 0.0
        self.errors: dict[str, float] = {}
        """The worst in the last predictions."""
        self.imbalance = nominal.imbalance

    @property
    def solves(self) -> int:
        return len(self._rows)

    def _scale(self, conditions: Conditions) -> Values:
        """Pressures depend only on ratios to this permeability, and the discharge is in proportion to it."""
        loosest = np.max(np.broadcast_arrays(*(medium.permeability for medium in conditions.media.values())), axis=0)
        return np.asarray(np.maximum(conditions.media[self._soil].permeability, TIGHTEST * loosest))

    def _features(self, conditions: Conditions, geometry: list[Values], count: int) -> Floats:
        """Scaled so that a step of 1 in any changes the flow markedly."""
        scale, height = self._scale(conditions), self._nominal.mesh.height
        lengths = [level for level in (conditions.left, conditions.right, *geometry) if level is not None]
        features = [3 * length / height for length in lengths]
        features.append(np.arcsinh(conditions.rain / scale / self._rain) / 2)
        for medium in conditions.media.values():
            ratios = [np.maximum(medium.permeability / scale, TIGHTEST), medium.ratio]
            ratios += [medium.retention[0], medium.retention[1] - 1] if medium.retention else []
            features += map(np.log10, ratios)
        return np.asarray(np.round(np.column_stack([np.broadcast_to(feature, count) for feature in features]), 11))

    def _row(self, flow: Flow, scale: float) -> Floats:
        scalars = [np.arcsinh(flow.discharge / scale / self._discharge), flow.exit_elevation, flow.exit_gradient]
        return np.append(scalars, flow.mode() if "pressure" in self._wanted else [])

    def _misses(self, guessed: Floats, true: Floats) -> Floats:
        """A column for each that is wanted. Suction counts only as deep as it commonly is."""
        height, nodes, apart = self._nominal.mesh.height, len(self._nominal.pressures), np.abs(guessed - true)
        misses = {
            "discharge": apart[:, 0],
            "exit_elevation": apart[:, 1] / height,
            "exit_gradient": apart[:, 2] / np.maximum(true[:, 2], max(self._nominal.exit_gradient / 2, 0.05)),
        }
        if "pressure" in self._wanted:
            one, other = (np.maximum(rows[:, 3 : 3 + nodes], -height / 10) for rows in (guessed, true))
            misses["pressure"] = np.sqrt(np.mean((one - other) ** 2, axis=1)) / height
        return np.column_stack([misses[key] for key in self._wanted])

    def __call__(
        self, conditions: Conditions, geometry: list[Values], count: int, solve: Callable[[int], Flow], are_few: bool
    ) -> Flows:
        """`solve` gives the flow of one sample. A sample whose inputs have no value gets NaN."""
        features, scales = self._features(conditions, geometry, count), np.broadcast_to(self._scale(conditions), count)
        sound = np.flatnonzero(np.isfinite(features).all(axis=1))
        if len(sound) == count and not np.any(features != self._nodes[0]):
            return self._flows(self._rows[0][:3], scales, self._nominal.as_pressures())

        def add(sample: int) -> None:
            flow = solve(sample)
            self.imbalance = max(self.imbalance, flow.imbalance)
            self._nodes = np.vstack([self._nodes, features[sample]])
            self._rows.append(self._row(flow, float(scales[sample])))

        directly = _MOST_SOLVES if are_few else _SOLVED_DIRECTLY
        with one_blas_thread():
            is_few = len(np.unique(features[sound[:1000]], axis=0)) <= directly
            if is_few and len(firsts := np.unique(features[sound], axis=0, return_index=True)[1]) <= directly:
                for sample in sound[np.sort(firsts)]:
                    if _distances(features[[sample]], self._nodes).min() > 0:
                        add(int(sample))
                used, places = np.unique(_distances(features, self._nodes).argmin(axis=1), return_inverse=True)
                values, modes = self._compressed(np.array(self._rows)[used], 1e-9)
                values = np.where(np.isfinite(features).all(axis=1, keepdims=True), values[places], np.nan)
            else:
                self._grow(features, sound, add)
                values, modes = self._compressed(np.array(self._rows), TOLERANCES["pressure"] / 10)
                values = _interpolant(self._nodes, values)(features)
        return self._flows(
            values.T[:3], scales, replace(self._nominal.as_pressures(), modes=modes, weights=list(values.T[3:]))
        )

    def _flows(self, scalars: Floats, scales: Floats, pressures: Pressures) -> Flows:
        values = (np.sinh(np.maximum(scalars[0], 0)) * self._discharge * scales, scalars[1], np.maximum(scalars[2], 0))
        return Flows(dict(zip(_SCALARS, values, strict=True)), pressures if "pressure" in self._wanted else None)

    def _compressed(self, rows: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """The scalars and the weights of each row, and the fewest modes that give its pressures."""
        mean = rows[:, 3:].mean(axis=0)
        if not len(mean):
            return rows, mean
        left, sizes, modes = np.linalg.svd(rows[:, 3:] - mean, full_matrices=False)
        left_out = np.sqrt(np.cumsum(((left * sizes) ** 2)[:, ::-1], axis=1)[:, ::-1].max(axis=0) / len(mean))
        kept = min(MOST_MODES, int((left_out > tolerance * self._nominal.mesh.height).sum()))
        return np.hstack([rows[:, :3], left[:, :kept] * sizes[:kept]]), np.vstack([mean, modes[:kept]])

    def _grow(self, features: Floats, sound: Integers, add: Callable[[int], None]) -> None:
        spread = features[sound] - features[sound].mean(axis=0)
        outermost = np.argsort(-(spread**2).sum(axis=1), kind="stable")[:_CANDIDATES]
        candidates = sound[
            np.unique(
                [*spread.argmin(axis=0), *spread.argmax(axis=0), *outermost, *range(min(len(sound), _CANDIDATES))]
            )
        ]
        inputs, points = np.linalg.matrix_rank(spread[:_CANDIDATES], tol=1e-7), features[candidates]
        is_first, needed, misses = not self._reach, 3 + inputs, list[Floats]()
        most = min(_SOLVES_AN_INPUT * max(inputs, 1), _MOST_SOLVES)
        tolerances = [TOLERANCES[key] for key in self._wanted]
        for turn in range(most):
            gaps = _distances(points, self._nodes).min(axis=1)
            if (
                len(misses) >= needed and np.all(np.array(misses[-needed:]) <= tolerances)
            ) or gaps.max() <= 1.5 * self._reach:
                break
            rows, chosen = np.array(self._rows), int(gaps.argmax())
            if is_first and turn > 2 * inputs and turn % 2:
                chosen = self._least_sure(points, gaps, rows)
            guessed = _interpolant(self._nodes, rows)(points[[chosen]])
            add(int(candidates[chosen]))
            misses.append(self._misses(guessed, self._rows[-1][None])[0])
        if is_first or len(misses) >= needed:
            self._reach = max(self._reach, float(_distances(points, self._nodes).min(axis=1).max()))
            for key, worst in zip(self._wanted, np.max(misses[-needed:], axis=0, initial=0), strict=True):
                self.errors[key] = max(float(worst), self.errors.get(key, 0.0))

    def _least_sure(self, points: Floats, gaps: Floats, rows: Floats) -> int:
        """Of some samples in the gaps, that at which a smooth and a straight interpolation differ most."""
        tried = np.flatnonzero(gaps > gaps.max() / 10)[:200]
        smooth, straight = (_interpolant(self._nodes, rows, power)(points[tried]) for power in (3, 1))
        doubts = (self._misses(smooth, straight) / [TOLERANCES[key] for key in self._wanted]).max(axis=1)
        return int(tried[(doubts * np.sqrt(gaps[tried])).argmax()])
