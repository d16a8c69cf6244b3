"""One input's distribution, in the form that the rest of the library works with."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from .._support.checks import whole_number
from .._support.types import Distribution, Floats
from .recurrence import Polynomials

MAX_NODES = 1000
_TAIL = 1e-6  # the probability beyond the usual range of an unbounded input, on each side


class Law(ABC):
    """An input's name, its bounds, its quantiles and its orthonormal polynomials."""

    def __init__(self, name: str, lower: float, upper: float) -> None:
        self.name, self.lower, self.upper = name, lower, upper
        self._known: dict[int, Polynomials] = {}

    @abstractmethod
    def ppf(self, u: Floats) -> Floats: ...

    @abstractmethod
    def cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _recurrence(self, count: int) -> Polynomials: ...

    def usual_range(self, count: int) -> tuple[float, float]:
        """The bounds. Where there is none, far enough out to hold a Gauss rule of `count` nodes."""
        nodes = self.polynomials(count).gauss_rule()[0]
        far = np.append(self.ppf(np.array([_TAIL, 1 - _TAIL])), nodes)
        lower = self.lower if np.isfinite(self.lower) else float(far.min())
        return lower, self.upper if np.isfinite(self.upper) else float(far.max())

    def polynomials(self, count: int) -> Polynomials:
        """The first `count` of them."""
        if count > MAX_NODES:
            raise ValueError(
                f"Input {self.name!r} would need {count:,} nodes, and the limit is {MAX_NODES:,}. "
                "Lower the degree or the number of nodes."
            )
        if count not in self._known:
            try:
                # Probing a density's far tails overflows by design; the result is checked instead.
                with np.errstate(all="ignore"):
                    self._known[count] = _checked(self._recurrence(count))
            except (ValueError, ArithmeticError) as error:
                raise ValueError(f"Input {self.name!r}: {str(error).rstrip('.')}.") from None
        return self._known[count]


def laws_of(inputs: Mapping[str, Distribution]) -> tuple[Law, ...]:
    from .continuous import Continuous  # SciPy's statistics are slow to import

    if not (isinstance(inputs, Mapping) and inputs and all(isinstance(k, str) for k in inputs)):
        raise ValueError(
            "inputs must map at least one name to a SciPy distribution, "
            'as in {"mass": scipy.stats.uniform(30, 30)}.'
        )
    return tuple(Continuous(name, distribution) for name, distribution in inputs.items())


def gauss_rule(distribution: Distribution, nodes: int) -> tuple[Floats, Floats]:
    """The Gauss rule of one distribution.

    Parameters
    ----------
    distribution : SciPy distribution
        It must have finite moments up to order 2 `nodes` - 1.
    nodes : int
        The number of points, at most 1,000.

    Returns
    -------
    points, weights : ndarray of shape (nodes,)
        The points ascend, and the weights sum to 1. The rule is exact for polynomials up to
        degree 2 `nodes` - 1.

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> esquad.gauss_rule(stats.norm(10, 2), 2)
    (array([ 8., 12.]), array([0.5, 0.5]))
    """
    count = whole_number("nodes", nodes, 1)
    return laws_of({"distribution": distribution})[0].polynomials(count).gauss_rule()[:2]


def _checked(polynomials: Polynomials) -> Polynomials:
    count = len(polynomials.diagonal)
    numbers = [polynomials.centre, polynomials.scale, *polynomials.diagonal]
    if np.isfinite([*numbers, *polynomials.off_diagonal]).all():
        points, _, table = polynomials.gauss_rule()
        if not (np.diff(points) > 0).all():
            raise ValueError(
                "its nodes coincide in double precision. Measure it from its mean, lower the "
                "degree, or treat it as a constant"
            )
        if np.abs(table.T @ table - np.eye(count)).max() < 1e-8:
            return polynomials
    raise ValueError(
        f"its polynomials up to degree {count - 1} cannot be computed in double precision. "
        "Lower the degree or the number of nodes, or truncate the distribution"
    )
