"""The inputs together: each one's own distribution, joined by a Gaussian copula."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from .._support.types import Floats
from .law import Law
from .levels import probability_below

_RAREST = 1e-12  # keeps the score of a run at a bound, or beyond one, finite


@dataclass(frozen=True, eq=False)
class Joint:
    """The inputs' joint distribution, in which their normal scores are jointly normal.

    An input's normal score is the standard normal value at the same quantile: z = Phi^-1(F(x)),
    where F is the input's cdf and Phi the standard normal one. Every method takes and gives (N, d)
    arrays.
    """

    laws: tuple[Law, ...]
    correlation: Floats | None = None  # (d, d), of the normal scores; None if they are independent
    estimated_from: int | None = None  # the number of runs, unless the correlation was given

    @property
    def matrix(self) -> Floats:
        """The (d, d) correlation of the normal scores: the identity for independent inputs."""
        return np.eye(len(self.laws)) if self.correlation is None else self.correlation

    @property
    def pairs(self) -> dict[tuple[str, str], float]:
        """The correlations that are not zero, by the inputs' names."""
        matrix, names = self.matrix, [law.name for law in self.laws]
        return {
            (names[i], names[j]): float(matrix[i, j]) for i, j in np.argwhere(np.triu(matrix, 1))
        }

    @property
    def fixed(self) -> list[bool]:
        """Whether each input is held at one value."""
        return [law.lower == law.upper for law in self.laws]

    def points(self, independent: Floats) -> Floats:
        """Points with this distribution, from independent standard normal draws."""
        return self.at_scores(self.correlated(independent))

    def correlated(self, independent: Floats) -> Floats:
        """The inputs' normal scores, from independent standard normal draws e: z = e R^(1/2)."""
        return independent if self.correlation is None else independent @ self._root

    def decorrelated(self, scores: Floats) -> Floats:
        """The independent standard normal draws behind some scores z: e = z R^(-1/2)."""
        return scores if self.correlation is None else np.linalg.solve(self._root, scores.T).T

    def at_scores(self, scores: Floats) -> Floats:
        """The points at which the inputs have these normal scores."""
        return np.array([law.at_scores(z) for law, z in zip(self.laws, scores.T, strict=True)]).T

    def scores(self, points: Floats) -> Floats:
        """The normal scores of points. A discrete value gets that of the middle of its share."""
        pairs = zip(self.laws, points.T, strict=True)
        levels = [(probability_below(law, x) + law.cdf(x)) / 2 for law, x in pairs]
        return special.ndtri(np.clip(levels, _RAREST, 1 - _RAREST)).T

    def as_independent(self, points: Floats) -> Floats:
        """The points that the same draws would have given if the inputs were independent."""
        if self.correlation is None:
            return points
        return self.at_scores(self.decorrelated(self.scores(points)))

    @cached_property
    def _root(self) -> Floats:
        """R^(1/2), the symmetric root of the correlation, which favours no input."""
        eigenvalues, vectors = np.linalg.eigh(self.matrix)
        return vectors * np.sqrt(eigenvalues) @ vectors.T
