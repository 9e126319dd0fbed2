"""A polynomial forecast of every pooled surface's F, which spares solving most of them for most samples.

On one surface F is nearly linear in the strengths, and smooth in everything else. Neighbouring surfaces err
together, so the forecast of their difference is far better than that of either.
"""

import math
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers, Singles
from slopedsl.mechanics.runtime.kernels import kernel

# A surface is skipped only if it loses by this many standard errors of the forecast.
_STANDARD_ERRORS = 5.0
_MOST_AXES_WITH_PRODUCTS, _MOST_AXES_WITH_SQUARES, _MOST_AXES = 10, 40, 80
_SAMPLES_FOR_AXES = 4096


class Forecast(NamedTuple):
    center: Floats
    """Whitened."""
    whitening: Floats
    products: Integers
    """The two whitened values that each term multiplies. The one after the last is 1."""
    coefficients: Singles
    """By term and surface."""
    margins: Singles
    """For two surfaces, how far the forecast of their difference may be out, in a sample of ordinary size."""
    own_margins: Floats


@kernel
def _spread(squared_radius: float, dimensions: int) -> float:
    """How the error of a quadratic grows with a sample's distance from the middle; 1 at the usual distance."""
    ratio = squared_radius / max(dimensions, 1)
    return (1 + ratio * math.sqrt(ratio)) / 2


@kernel
def work_out_forecast(forecast: Forecast, values: Floats, whitened: Singles, expected: Singles) -> float:
    """For one sample. Returns how many times the margins it needs."""
    dimensions, squared, coefficients = len(forecast.whitening), 0.0, forecast.coefficients
    for axis in range(dimensions):
        value = -forecast.center[axis]
        for column in range(len(values)):
            value += forecast.whitening[axis, column] * values[column]
        whitened[axis] = value
        squared += value * value
    whitened[dimensions] = 1.0
    for surface in range(len(expected)):
        expected[surface] = 0
    for term in range(len(forecast.products)):
        weight = whitened[forecast.products[term, 0]] * whitened[forecast.products[term, 1]]
        for surface in range(len(expected)):
            expected[surface] += weight * coefficients[term, surface]
    return _spread(squared, dimensions)


def whitening(values: Floats) -> tuple[Floats, Floats]:
    """The centre of the samples, and the matrix that takes them to independent axes of unit spread."""
    values = values[:_SAMPLES_FOR_AXES].T
    center, spread = values.mean(axis=1), values.std(axis=1)
    scale = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 1e-12 * np.abs(center))
    scaled = (values - center[:, None]) * scale[:, None]
    variances, axes = np.linalg.eigh(scaled @ scaled.T / values.shape[1])
    kept = np.flatnonzero(variances > 1e-8)[-_MOST_AXES:]
    return center, np.ascontiguousarray((axes[:, kept] / np.sqrt(variances[kept])).T * scale)


class ForecastFit:
    def __init__(self, values: Floats) -> None:
        self._center, self._whitening = whitening(values)
        axes = len(self._whitening)
        pairs = combinations_with_replacement(range(axes + 1), 2)
        self._products: Integers = np.array(
            [
                (a, b)
                for a, b in pairs
                if axes <= _MOST_AXES_WITH_PRODUCTS or b == axes or (b == a and axes <= _MOST_AXES_WITH_SQUARES)
            ]
        )
        self.samples_needed = 3 * len(self._products) + 40

    def fit(self, values: Floats, table: Floats) -> Forecast:
        """From the F of every surface for a few samples."""
        whitened = self._whitening @ (values - self._center).T
        spreads = np.array([_spread(squared, len(whitened)) for squared in (whitened**2).sum(axis=0)])
        whitened = np.vstack([whitened, np.ones(len(values))])
        terms = (whitened[self._products[:, 0]] * whitened[self._products[:, 1]] / spreads).T
        is_solved = np.isfinite(table)
        targets = np.where(is_solved, table, 0) / spreads[:, None]
        coefficients = np.linalg.lstsq(terms, targets, rcond=1e-9)[0]
        for surface in np.flatnonzero(~is_solved.all(axis=0) & is_solved.any(axis=0)):
            rows = is_solved[:, surface]
            coefficients[:, surface] = np.linalg.lstsq(terms[rows], targets[rows, surface], rcond=1e-9)[0]
        freedom = is_solved.sum(axis=0) - len(self._products)
        errors = np.where(is_solved, targets - terms @ coefficients, 0) / np.sqrt(np.maximum(freedom, 1))
        covariance = errors.T @ errors
        variances = np.diag(covariance)
        margins = _STANDARD_ERRORS * np.sqrt(np.maximum(variances + variances[:, None] - 2 * covariance, 0))
        # With too few solutions to judge by, a surface never leads and is always solved.
        is_unknown = freedom < 10
        coefficients[:, is_unknown] = 0
        coefficients[-1, is_unknown] = 1e6
        margins[is_unknown], margins[:, is_unknown] = 1e12, 1e12
        return Forecast(
            self._whitening @ self._center,
            self._whitening,
            self._products,
            np.ascontiguousarray(coefficients, np.float32),
            margins.astype(np.float32),
            _STANDARD_ERRORS * np.sqrt(variances) + 1e-5,
        )
