"""A quadratic forecast of every pooled surface's F, which spares solving most of them for most samples.

On one surface F is nearly linear in the strengths, and smooth in everything else. Neighbouring surfaces err
together, so the forecast of their difference is far better than that of either.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers, Singles
from slopedsl.mechanics.runtime.packing import Samples

# A surface is skipped only if it loses by this many standard errors of the forecast.
_STANDARD_ERRORS = 5.0
_MOST_AXES, _MOST_AXES_WITH_SQUARES = 80, 50
_LEAST_AXES_WITH_PRODUCTS, _MOST_AXES_WITH_PRODUCTS = 6, 22
_SAMPLES_FOR_AXES = 4096
# It is fitted to about this share of the batch, and to at least so many samples a term.
_SHARE_FITTED, _SAMPLES_A_TERM = 1 / 160, 2
# With fewer degrees of freedom than this, a surface never leads and is always solved.
_LEAST_FREEDOM, _UNKNOWN = 10, 1e6
LEAST_FACTOR = 1e-3

Table = Callable[[Samples, int], Floats]
"""F by sample and surface, from the surface of that number on; infinite where there is none."""


class Outlook(NamedTuple):
    """The forecast for some samples, of F or of its logarithm."""

    expected: Singles
    """By sample and surface."""
    spreads: Singles
    """By sample, how many times the margins it needs."""
    margins: Singles
    """For two surfaces, how far the forecast of their difference may be out."""
    own_margins: Floats
    is_logarithm: bool


def whitening(values: Floats) -> tuple[Floats, Floats]:
    """The centre of the samples, and the matrix that takes them to independent axes of unit spread."""
    values = values[:_SAMPLES_FOR_AXES].T
    center, spread = values.mean(axis=1), values.std(axis=1)
    scale = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 1e-12 * np.abs(center))
    scaled = (values - center[:, None]) * scale[:, None]
    variances, axes = np.linalg.eigh(scaled @ scaled.T / values.shape[1])
    kept = np.flatnonzero(variances > 1e-8)[-_MOST_AXES:]
    return center, np.ascontiguousarray((axes[:, kept] / np.sqrt(variances[kept])).T * scale)


class Forecast:
    """For one batch, and a pool that only grows. It has all squares, and the products of the axes that move F most."""

    def __init__(self, samples: Samples, odd: Integers, table: Table) -> None:
        self._center, self._whitening = whitening(samples.values)
        axes, self._table = len(self._whitening), table
        spreads = samples.values[:_SAMPLES_FOR_AXES].std(axis=0)[:, None]
        self._per_spread = np.divide(
            1, spreads, out=np.zeros_like(spreads), where=spreads > 1e-12 * np.abs(self._center)[:, None]
        )
        self._usual_farthest = math.sqrt(1 + math.log(max(axes, 1)))
        self._squared = axes if axes <= _MOST_AXES_WITH_SQUARES else 0
        affordable = math.isqrt(int(2 * _SHARE_FITTED * len(samples) / _SAMPLES_A_TERM))
        self._mixed = min(axes, max(_LEAST_AXES_WITH_PRODUCTS, min(affordable, _MOST_AXES_WITH_PRODUCTS)))
        self._term_count = 1 + axes + self._squared + self._mixed * (self._mixed - 1) // 2
        needed = max(_SAMPLES_A_TERM * self._term_count + 60, min(3 * self._term_count + 40, 200))
        self._fitted = samples.take(np.union1d(np.arange(min(len(samples), needed * 2 // 3)), odd[: needed // 3]))
        factors = table(self._fitted, 0)
        self._turn_axes(factors)
        terms, spreads = self._terms(self._fitted.values)
        self._weights = 1 / spreads.astype(float)[:, None]
        self._inverse = np.linalg.pinv(terms.T * self._weights, rcond=1e-6)
        self._hat = terms.T * self._weights @ self._inverse
        self._is_logarithm = self._relative_error(factors, True) < self._relative_error(factors, False)
        self._coefficients, self._errors = np.zeros((self._term_count, 0), np.float32), np.zeros((len(factors), 0))
        self._margins, self._own_margins = np.zeros((0, 0), np.float32), np.zeros(0)
        self._add(factors)

    def __len__(self) -> int:
        return len(self._own_margins)

    def catch_up(self, surfaces: int) -> None:
        if surfaces > len(self):
            self._add(self._table(self._fitted, len(self)))

    def outlook(self, values: Floats) -> Outlook:
        terms, spreads = self._terms(values)
        return Outlook(terms.T @ self._coefficients, spreads, self._margins, self._own_margins, self._is_logarithm)

    def factors(self, values: Floats) -> Singles:
        """By sample and surface."""
        expected = self.outlook(values).expected
        return np.exp(np.minimum(expected, 50)) if self._is_logarithm else expected

    def _terms(self, values: Floats) -> tuple[Singles, Singles]:
        """A row a term; and how the error of a quadratic grows with each sample's distance from the middle."""
        axes, terms = len(self._whitening), np.empty((self._term_count, len(values)), np.float32)
        terms[0], whitened, row = 1, terms[1 : 1 + axes], 1 + axes + self._squared
        whitened[:] = self._whitening @ (offsets := np.ascontiguousarray((values - self._center).T))
        squares = whitened**2
        terms[1 + axes : row] = squares[: self._squared]
        for axis in range(1, self._mixed):
            np.multiply(whitened[:axis], whitened[axis], out=terms[row : (row := row + axis)])
        # One input far out counts for much, as F may have a kink there that few of the fitted samples have passed.
        farthest = (np.abs(offsets) * self._per_spread).max(axis=0, initial=0).astype(np.float32)
        ratios = np.maximum(squares.sum(axis=0) / max(axes, 1), (farthest / self._usual_farthest) ** 2)
        return terms, (1 + ratios * np.sqrt(ratios)) / 2

    def _turn_axes(self, factors: Floats) -> None:
        """So that the first are those along which F changes most, on the surfaces that come near to governing."""
        logarithms = _targets(_contenders(factors), True)
        if logarithms.size and len(self._whitening) > self._mixed:
            whitened = (self._fitted.values - self._center) @ self._whitening.T
            slopes = np.linalg.lstsq(whitened - whitened.mean(axis=0), logarithms - logarithms.mean(axis=0))[0]
            self._whitening = np.linalg.svd(slopes)[0].T @ self._whitening

    def _relative_error(self, factors: Floats, is_logarithm: bool) -> float:
        """Of the differences between the surfaces that come near to governing."""
        if not (factors := _contenders(factors)).size:
            return 0.0
        targets = _targets(factors, is_logarithm) * self._weights
        errors = (targets - self._hat @ targets) / (
            1 if is_logarithm else max(np.median(factors.min(axis=1)), LEAST_FACTOR)
        )
        return float(np.median((errors - np.median(errors, axis=1, keepdims=True)).std(axis=0)))

    def _add(self, factors: Floats) -> None:
        is_solved = np.isfinite(factors)
        targets = np.where(is_solved, _targets(factors, self._is_logarithm), 0) * self._weights
        freedom = is_solved.sum(axis=0) - np.trace(self._hat)
        for surface in np.flatnonzero(~is_solved.all(axis=0) & (freedom >= _LEAST_FREEDOM)):
            # The fit to the solved samples alone is the fit to all, with the others put where it passes.
            gaps = ~is_solved[:, surface]
            own = (1 + 1e-9) * np.eye(gaps.sum()) - self._hat[np.ix_(gaps, gaps)]
            targets[gaps, surface] = np.linalg.solve(own, self._hat[gaps] @ targets[:, surface])
        coefficients, is_unknown = self._inverse @ targets, freedom < _LEAST_FREEDOM
        errors = (targets - self._hat @ targets) / np.sqrt(np.maximum(freedom, 1))
        coefficients[:, is_unknown], errors[:, is_unknown] = 0, 0
        coefficients[0, is_unknown] = _UNKNOWN
        self._coefficients = np.hstack([self._coefficients, coefficients.astype(np.float32)])
        self._errors, known = np.hstack([self._errors, errors]), len(self)
        variances = (self._errors**2).sum(axis=0)
        self._own_margins = _STANDARD_ERRORS * np.sqrt(variances) + 1e-5
        differences = np.maximum(variances[known:, None] + variances - 2 * errors.T @ self._errors, 0)
        is_blind = self._coefficients[0] == _UNKNOWN
        new = np.where(is_blind[known:, None] | is_blind, _UNKNOWN**2, _STANDARD_ERRORS * np.sqrt(differences))
        self._margins = np.pad(self._margins, (0, len(new)))
        self._margins[known:], self._margins[:, known:] = new, new.T


def _targets(factors: Floats, is_logarithm: bool) -> Floats:
    return np.log(np.maximum(factors, LEAST_FACTOR)) if is_logarithm else factors


def _contenders(factors: Floats) -> Floats:
    """The columns of the surfaces that are always solved, and somewhere within a few per cent of the least."""
    is_near = (factors <= 1.05 * factors.min(axis=1, keepdims=True)).any(axis=0)
    return np.compress(is_near & np.isfinite(factors).all(axis=0), factors, axis=1)
