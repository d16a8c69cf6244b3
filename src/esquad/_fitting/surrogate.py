"""A fitted polynomial, and the statistics that its coefficients give (the paper's appendix)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._polynomials.basis import Basis
from .._polynomials.points import checked_points
from .._support.types import Floats
from .checks.blindness import Sight
from .prediction import Exponential, evaluate


@dataclass(frozen=True, eq=False)
class Record:
    """The runs behind a fit. A saved surrogate keeps only their number."""

    runs: int
    points: Floats = field(default_factory=lambda: np.empty((0, 0)))
    values: Floats = field(default_factory=lambda: np.empty(0))
    # Each run as the others predict it, or NaN if they cannot.
    held_out: Floats = field(default_factory=lambda: np.empty(0))
    sight: Sight | None = None
    checked: bool = True  # whether the runs could have shown a larger error than the estimate


@dataclass(frozen=True)
class Intervals:
    """95% intervals, each a pair (low, high). Those of the indices are by the inputs' names."""

    mean: tuple[float, float]
    sobol_first: dict[str, tuple[float, float]]
    sobol_total: dict[str, tuple[float, float]]


@dataclass(frozen=True, eq=False, repr=False)
class Surrogate:
    """A polynomial that stands in for one output. Get one from `fit`, `learn`, `project` or `load`.

    Call it with points of shape (N, d), in the inputs' own units, for N predictions.

    Attributes
    ----------
    basis : Basis
        The terms that were kept.
    coefficients : ndarray
        One for each term.
    condition_number : float
        Of the weighted matrix that was solved, after pruning.
    loo_error : float or None
        An estimate of the RMS error over the output's standard deviation. It is None when no run
        was spare.
    warnings : tuple of str
        The reasons to doubt the fit, each with a remedy. It is empty if none was found.
    intervals : object or None
        95% intervals from `learn`, as pairs (low, high): `intervals.mean`,
        `intervals.sobol_first[name]` and `intervals.sobol_total[name]`.
    changes : tuple of str
        The changes of variable that `learn` chose. The statistics are of the output itself.

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> basis = esquad.Basis.total_order({"a": stats.norm(), "b": stats.norm()}, 2)
    >>> surrogate = esquad.project(basis, lambda x: 5 + x[:, 0] * (1 + x[:, 1]))
    >>> round(surrogate.mean, 6), round(surrogate.variance, 6)
    (5.0, 2.0)
    >>> {name: round(share, 6) for name, share in surrogate.sobol_total.items()}
    {'a': 1.0, 'b': 0.5}
    >>> surrogate([[1, 2]]).round(6)
    array([8.])
    """

    basis: Basis
    coefficients: Floats
    condition_number: float
    loo_error: float | None
    warnings: tuple[str, ...] = ()
    intervals: Intervals | None = None
    changes: tuple[str, ...] = ()
    # If set, it makes the predictions, and the polynomial is its expansion, for the statistics.
    _predictor: Exponential | None = field(default=None, kw_only=True)
    _record: Record = field(default=Record(0), kw_only=True)
    # Every input as the study file gives it, the constant ones too.
    _declared: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, kw_only=True)

    def __post_init__(self) -> None:
        self.coefficients.setflags(write=False)

    def __repr__(self) -> str:
        return f"<Surrogate of {len(self.basis)} terms, mean {self.mean:g}>"

    def __call__(self, points: ArrayLike) -> Floats:
        """Predictions at points in the inputs' own units: (N, d) -> (N,)."""
        return self._at(checked_points(self.basis._laws, points))

    def _at(self, points: Floats) -> Floats:
        if (inner := self._predictor) is None:
            return evaluate(self.basis, self.coefficients, points)
        return inner.finish(evaluate(inner.basis, inner.coefficients, points))

    @property
    def mean(self) -> float:
        """The mean under the inputs' distributions."""
        return float(self.coefficients[0])

    @property
    def variance(self) -> float:
        """The variance under the inputs' distributions."""
        return float(np.sum(self.coefficients[1:] ** 2))

    @property
    def sobol_first(self) -> dict[str, float]:
        """Each input's share of the variance, acting alone. NaN if the output does not vary."""
        active = self.basis.indices > 0
        shares = (self._shares * (active.sum(axis=1) == 1)) @ active
        return dict(zip(self.basis.names, shares.tolist(), strict=True))

    @property
    def sobol_total(self) -> dict[str, float]:
        """Each input's share of the variance, with all of its interactions."""
        shares = self._shares @ (self.basis.indices > 0)
        return dict(zip(self.basis.names, shares.tolist(), strict=True))

    def sobol(self, *names: str) -> float:
        """The share of the variance in the terms that involve exactly these inputs.

        Parameters
        ----------
        *names : str
            One input for its first-order index, two for that of their pair, and so on.

        Returns
        -------
        float

        Examples
        --------
        >>> import esquad
        >>> from scipy import stats
        >>> basis = esquad.Basis.total_order({"a": stats.norm(), "b": stats.norm()}, 2)
        >>> round(esquad.project(basis, lambda x: x[:, 0] * (1 + x[:, 1])).sobol("a", "b"), 6)
        0.5
        """
        known = self.basis.names
        if not names or any(name not in known for name in names) or len(set(names)) < len(names):
            raise ValueError(
                f"sobol takes one or more different names from {', '.join(known)}, not {names}."
            )
        wanted = np.array([name in names for name in known])
        return float(self._shares @ ((self.basis.indices > 0) == wanted).all(axis=1))

    @cached_property
    def _shares(self) -> Floats:
        """Each term's share of the variance."""
        sizes = np.append(0, np.abs(self.coefficients[1:]))
        squares = (sizes / (sizes.max() or np.nan)) ** 2  # scaled, so that none over- or underflows
        return squares / squares.sum()
