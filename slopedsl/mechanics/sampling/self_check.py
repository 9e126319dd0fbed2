"""How far the pool's F has been found to lie above that of full searches."""

from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Floats

# Shares of F: the aims for 999 samples in 1,000, and for all.
TOLERANCE, NEVER_EXCEEDED = 3e-3, 1e-2
# The many small batches of a Markov chain are checked once in this many samples.
CHECKED_EVERY = 3000


@dataclass
class SelfCheck:
    samples: int = 0
    """How many were searched in full to check the pool."""
    last_error: float = 0.0
    """The most by which the pool's F exceeded a full search, in the last check of each batch."""
    late_error: float = 0.0
    """The same in any check after the first batch. What was mended then was not mended in earlier batches."""
    total_error: float = 0.0
    """Over all the samples checked, where they have fields."""

    def add(self, errors: Floats) -> None:
        self.samples += len(errors)
        self.total_error += float(errors.sum())
        self.last_error = max(self.last_error, float(errors.max()))

    def absorb(self, other: "SelfCheck") -> None:
        self.samples, self.total_error = self.samples + other.samples, self.total_error + other.total_error
        self.last_error, self.late_error = (
            max(self.last_error, other.last_error),
            max(self.late_error, other.late_error),
        )

    @property
    def worst_error(self) -> float:
        return max(self.last_error, self.late_error)


def excess(factors: Floats, least: Floats) -> Floats:
    """As a share of the least F, or of 0.1 where that is smaller; at most 1, and 0 where there is no least."""
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(np.minimum((factors - least) / np.maximum(least, 0.1), 1.0), nan=0.0, neginf=0.0)
