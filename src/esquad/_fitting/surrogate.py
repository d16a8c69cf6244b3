"""A fitted polynomial, and the statistics that its coefficients give (the paper's appendix)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._polynomials.basis import Basis, checked_points, evaluate_terms
from .._polynomials.recurrence import Polynomials
from .._support.types import Floats, Ints

_BLOCK = 2**20  # floats in the matrix of terms at one time


@dataclass(frozen=True, eq=False, repr=False)
class Surrogate:
    """sum_j coefficients[j] * basis term j. Make one with `fit` or `project`.

    `condition_number` is that of the weighted matrix that was solved, after pruning.
    `loo_error` estimates the RMS error over the output's standard deviation, and is None when
    no run was spare. Sobol indices are NaN for an output that does not vary.
    """

    basis: Basis
    coefficients: Floats
    condition_number: float
    loo_error: float | None

    def __post_init__(self) -> None:
        self.coefficients.setflags(write=False)

    def __repr__(self) -> str:
        return f"<Surrogate of {len(self.basis)} terms, mean {self.mean:g}>"

    def __call__(self, points: ArrayLike) -> Floats:
        """Predictions at points in the inputs' own units: (N, d) -> (N,)."""
        basis, array = self.basis, checked_points(self.basis, points)
        return evaluate_expansion(basis._polynomials, basis.indices, self.coefficients, array)

    @property
    def mean(self) -> float:
        return float(self.coefficients[0])

    @property
    def variance(self) -> float:
        return float(np.sum(self.coefficients[1:] ** 2))

    @property
    def sobol_first(self) -> dict[str, float]:
        """Each input's share of the variance, acting alone."""
        return {name: self.sobol(name) for name in self.basis.names}

    @property
    def sobol_total(self) -> dict[str, float]:
        """Each input's share of the variance, with all of its interactions."""
        columns = zip(self.basis.names, self.basis.indices.T, strict=True)
        return {name: self._share(degrees > 0) for name, degrees in columns}

    def sobol(self, *names: str) -> float:
        """The share of the terms that involve exactly these inputs."""
        known = self.basis.names
        if not names or any(name not in known for name in names) or len(set(names)) < len(names):
            raise ValueError(
                f"sobol takes one or more different names from {', '.join(known)}, not {names}."
            )
        wanted = np.array([name in names for name in known])
        return self._share(((self.basis.indices > 0) == wanted).all(axis=1))

    def _share(self, terms: NDArray[np.bool_]) -> float:
        largest = np.abs(self.coefficients[1:]).max(initial=0)
        if largest == 0:
            return np.nan
        squares = (self.coefficients[1:] / largest) ** 2  # scaled, so that none over- or underflows
        return float(squares[terms[1:]].sum() / squares.sum())


def evaluate_expansion(
    polynomials: Sequence[Polynomials], indices: Ints, coefficients: Floats, points: Floats
) -> Floats:
    values = np.empty(len(points))
    step = max(1, _BLOCK // len(indices))
    for start in range(0, len(points), step):
        block = slice(start, start + step)
        values[block] = evaluate_terms(polynomials, indices, points[block]) @ coefficients
    return values


def split_level(values: Floats) -> tuple[float, float, Floats]:
    """(level, size, rest) with values = level + size * rest, and |rest| <= 1.

    Fitting `rest` keeps the digits of an output far from zero. It is exactly 0 for an output
    that varies only by round-off, whose Sobol indices would otherwise be noise.
    """
    level = float(np.sort(values)[len(values) // 2])
    size = float(np.abs(values - level).max())
    if size <= 4 * np.finfo(float).eps * abs(level):
        return level, 0.0, np.zeros_like(values)
    return level, size, (values - level) / size
