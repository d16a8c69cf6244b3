"""The polynomials that a learned fit may use for each input: in the input, or in its logarithm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._polynomials.laws import Law
from ..._polynomials.recurrence import Polynomials
from ..._support.types import Floats, Ints

_HIGHEST_DEGREE = 48  # for one input. It falls with the square root of their number.
_LOWEST_LIMIT = 4


@dataclass(frozen=True, eq=False)
class Axis:
    """One input. The fit uses the first `size` polynomials, and the others serve to integrate."""

    law: Law
    family: Polynomials
    size: int

    @cached_property
    def fitted(self) -> Polynomials:
        return self.family.first(self.size)

    @cached_property
    def rule(self) -> tuple[Floats, Floats, Floats]:
        return self.family.gauss_rule()

    @cached_property
    def degrees(self) -> Ints:
        """Of each polynomial but the constant. Every contrast between labels counts as 1."""
        return np.arange(1, self.size).clip(max=1 if self.law.labels else self.size)

    @property
    def change(self) -> str | None:
        if (origin := self.family.origin) is None:
            return None
        shift = f" {'-' if origin > 0 else '+'} {abs(origin):g}" if origin else ""
        return f"log({self.law.name}{shift})"


def axes_of(laws: Sequence[Law], points: Floats) -> list[tuple[Axis, ...]]:
    """For each input its plain axis and then, if it has one, its logarithmic axis."""
    size = 1 + max(_LOWEST_LIMIT, round(_HIGHEST_DEGREE / len(laws) ** 0.5))
    options = []
    for law, x in zip(laws, points.T, strict=True):
        origin = _origin(law)
        usable = origin is not None and (x > origin).all()
        found = [_axis(law, size, None), _axis(law, size, origin) if usable else None]
        if not any(found):
            law.polynomials(3)  # raises, with the cause
        options.append(tuple(axis for axis in found if axis))
    return options


def _axis(law: Law, size: int, origin: float | None) -> Axis | None:
    """With as many polynomials as the tails and double precision allow."""
    count = size + size // 2 + 2
    while count >= 3:
        try:
            family = law.polynomials(count, origin)
        except ValueError:
            count = count * 2 // 3 if count > 4 else count - 1
            continue
        complete = len(family) == law.most
        return Axis(law, family, law.most if law.labels else min(size, len(family) - 1 + complete))
    return None


def is_lognormal(law: Law) -> bool:
    """Whether log(x - lower) has tails as even as a normal distribution's."""
    if not np.isfinite(law.lower) or np.isfinite(law.upper):
        return False
    low, median, high = law.ppf(np.array([1e-3, 0.5, 1 - 1e-3])) - law.lower
    return bool(low > 0 and np.log(median / low) < 1.05 * np.log(high / median))


def _origin(law: Law) -> float | None:
    if law.most <= 2 or law.labels:
        return None
    if is_lognormal(law):
        return law.lower
    if law.lower == 0 and law.atoms is None:
        # Only if the input keeps away from 0, near which its logarithm has a long tail.
        rare, median = law.ppf(np.array([1e-6, 0.5]))
        return 0.0 if rare > 2e-3 * median else None
    return 0.0 if law.lower > 0 else None
