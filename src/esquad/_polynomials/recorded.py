"""A distribution as a saved surrogate keeps it, whatever SciPy class it came from."""

from dataclasses import replace

import numpy as np

from .._support.types import Floats
from .laws import Law
from .recurrence import Polynomials


class Recorded(Law):
    def __init__(self, name: str, bounds: Floats, known: Polynomials) -> None:
        super().__init__(name, float(bounds[0]), float(bounds[1]))
        self._recorded = known

    def ppf(self, u: Floats) -> Floats:
        return np.interp(u, *self._steps())

    def cdf(self, x: Floats) -> Floats:
        return np.interp(x, *self._steps()[::-1])

    def _steps(self) -> tuple[Floats, Floats]:
        nodes, weights, _ = self._recorded.gauss_rule()
        return np.r_[0, weights.cumsum() - weights / 2, 1], np.r_[self.lower, nodes, self.upper]

    def _recurrence(self, count: int) -> Polynomials:
        known = self._recorded
        if count > len(known.diagonal):
            raise ValueError(
                f"a saved surrogate has its polynomials up to degree {len(known.diagonal) - 1} "
                "only. For more, make a basis from the inputs' distributions"
            )
        return replace(
            known, diagonal=known.diagonal[:count], off_diagonal=known.off_diagonal[: count - 1]
        )
