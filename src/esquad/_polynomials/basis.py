"""Multivariate orthonormal bases."""

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .._support.checks import finite_array, require_memory, whole_number
from .._support.types import Distribution, Floats, Ints
from . import index_sets
from .marginals import polynomials_of
from .recurrence import Polynomials


@dataclass(frozen=True, eq=False, repr=False)
class Basis:
    """Products of orthonormal polynomials of independent inputs. Make one with a class method.

    `indices` is (n, d): the degree of each term in each input. Terms are ordered by total
    degree, and within a degree those of the earlier inputs come first.
    """

    names: tuple[str, ...]
    indices: Ints
    _distributions: tuple[Distribution, ...] = field(repr=False)
    _polynomials: tuple[Polynomials, ...] = field(repr=False)

    def __post_init__(self) -> None:
        self.indices.setflags(write=False)

    @classmethod
    def total_order(cls, inputs: Mapping[str, Distribution], degree: int) -> "Basis":
        """Terms whose degrees sum to at most `degree`."""
        return cls.hyperbolic(inputs, degree, 1.0)

    @classmethod
    def hyperbolic(cls, inputs: Mapping[str, Distribution], degree: int, q: float) -> "Basis":
        """Terms whose degrees have a q-norm of at most `degree`: fewer interactions at low q."""
        if isinstance(q, bool) or not isinstance(q, numbers.Real) or not 0 < float(q) <= 1:
            raise ValueError(f"q must be above 0 and at most 1, not {q!r}.")
        parts = _univariate(inputs, degree)
        return cls(tuple(inputs), index_sets.hyperbolic(len(inputs), degree, q), *parts)

    @classmethod
    def hyperbolic_cross(cls, inputs: Mapping[str, Distribution], degree: int) -> "Basis":
        """Terms for which the product of (degree in an input + 1) is at most `degree` + 1."""
        parts = _univariate(inputs, degree)
        return cls(tuple(inputs), index_sets.hyperbolic_cross(len(inputs), degree), *parts)

    @classmethod
    def tensor(cls, inputs: Mapping[str, Distribution], degree: int) -> "Basis":
        """Terms of at most `degree` in each input."""
        parts = _univariate(inputs, degree)
        return cls(tuple(inputs), index_sets.tensor(len(inputs), degree), *parts)

    def __len__(self) -> int:
        return len(self.indices)

    def __repr__(self) -> str:
        return f"<Basis of {len(self)} terms in {', '.join(self.names)}>"

    def __call__(self, points: ArrayLike) -> Floats:
        """The terms at points in the inputs' own units: (N, d) -> (N, n)."""
        array = checked_points(self, points)
        require_memory(
            2 * len(array) * len(self), "The matrix of terms", "Evaluate fewer points at a time."
        )
        return evaluate_terms(self._polynomials, self.indices, array)

    def _subset(self, terms: Ints) -> "Basis":
        return replace(self, indices=self.indices[terms])


def evaluate_terms(polynomials: Sequence[Polynomials], indices: Ints, points: Floats) -> Floats:
    values = np.ones((len(indices), len(points)))
    for family, degrees, x in zip(polynomials, indices.T, points.T, strict=True):
        active = np.flatnonzero(degrees)  # with many inputs, most factors are psi_0 = 1
        values[active] *= family(x).T[degrees[active]]
    return values.T


def checked_points(basis: Basis, points: ArrayLike) -> Floats:
    """Points as a finite (N, d) array. A table with named columns is read by name."""
    if hasattr(points, "columns") and any(name in points.columns for name in basis.names):
        if missing := [name for name in basis.names if name not in points.columns]:
            raise ValueError(f"points has no column for {', '.join(missing)}. Add or rename it.")
        points = points[list(basis.names)]  # type: ignore[index]
    array = finite_array("points", points)
    if array.ndim != 2 or array.shape[1] != len(basis.names):
        raise ValueError(
            f"points must have shape (N, {len(basis.names)}), with a column for each of "
            f"{', '.join(basis.names)}, not {array.shape}."
        )
    return array


def _univariate(
    inputs: Mapping[str, Distribution], degree: int
) -> tuple[tuple[Distribution, ...], tuple[Polynomials, ...]]:
    if not (isinstance(inputs, Mapping) and inputs and all(isinstance(k, str) for k in inputs)):
        raise ValueError(
            "inputs must map at least one name to a SciPy distribution, "
            'as in {"mass": scipy.stats.uniform(30, 30)}.'
        )
    count = whole_number("degree", degree, 0) + 1
    polynomials = tuple(polynomials_of(name, law, count) for name, law in inputs.items())
    return tuple(inputs.values()), polynomials
