"""The probability of failure of a system whose every comparison has been replaced by a plane."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from slopedsl.probability import gaussian
from slopedsl.probability.gaussian import Floats
from slopedsl.probability.streams import Streams
from slopedsl.reliability.importance import importance_sampling
from slopedsl.reliability.indices import probability_of
from slopedsl.reliability.problem import NoCrossingError, Response

_COV, _POINTS = 0.003, 8192


@dataclass
class _Planes:
    betas: Floats
    directions: Floats
    join: Callable[[Sequence[Floats]], Floats]
    batch_size = 2**17

    @property
    def names(self) -> list[str]:
        return [str(axis) for axis in range(self.directions.shape[1])]

    def __call__(self, normals: Floats) -> Response:
        parts = list(self.betas[:, None] - np.einsum("pi,in->pn", self.directions, normals))
        return Response(self.join(parts), parts)


def system_probability(betas: Floats, correlations: Floats, join: Callable[[Sequence[Floats]], Floats]) -> float:
    """The multinormal integral, to 0.3 %. Sampling serves any mix of `and` and `or`. A beta may be infinite."""
    variances, axes = np.linalg.eigh(correlations)
    directions = (axes * np.sqrt(np.maximum(variances, 0)))[:, variances > 1e-10]
    planes, is_open = _Planes(betas, directions, join), np.isfinite(betas)
    if is_open.sum() <= 1:
        # The whole fails on one side of that plane, on both, or on neither.
        safe, beyond = (
            join([np.array([1.0, -1.0]) if own else np.full(2, beta) for beta, own in zip(betas, is_open, strict=True)])
            < 0
        )
        beta = float(betas[is_open].sum())
        return float(safe) if safe == beyond else probability_of(beta if beyond else -beta)
    try:
        return importance_sampling(planes, _COV, 0, 2_000_000).pf
    except NoCrossingError as error:
        return error.pf


def union_shares(betas: Floats, alphas: Floats) -> Floats:
    """The probability beyond any of the planes, shared out among them, to about 0.3 %.

    Points are drawn beyond each plane, and one that is beyond several counts for each in equal parts.
    """
    names, shares = [str(axis) for axis in range(alphas.shape[1])], []
    normals, tails = Streams(0, names, "planes").normals(_POINTS), (np.arange(_POINTS) + 0.5) / _POINTS
    for beta, alpha in zip(betas, alphas, strict=True):
        chance = probability_of(beta)
        points = normals - np.outer(alpha, alpha @ normals + gaussian.quantile(tails * max(chance, 1e-300)))
        shares.append(chance * np.mean(1 / np.maximum((alphas @ points > betas[:, None]).sum(axis=0), 1)))
    return np.array(shares)
