"""SciPy's continuous distributions, of the older kind and of the newer."""

from dataclasses import replace

import numpy as np
from scipy import stats

from .._support.types import Distribution, Floats
from .classical import CLASSICAL
from .discretise import Density, discretised_polynomials
from .laws import Law
from .recurrence import Polynomials


class Continuous(Law):
    def __init__(self, name: str, distribution: Distribution) -> None:
        if isinstance(distribution, stats.rv_continuous) and not distribution.shapes:
            distribution = distribution()
        try:
            self._given, self._density = distribution, _density(distribution)
        except ValueError as error:
            raise ValueError(f"Input {name!r}: {error}.") from None
        super().__init__(name, self._density.lower, self._density.upper)

    def ppf(self, u: Floats) -> Floats:
        return self._density.ppf(u)

    def cdf(self, x: Floats) -> Floats:
        return self._density.cdf(x)

    def _recurrence(self, count: int) -> Polynomials:
        if hasattr(self._given, "dist"):
            return _from_frozen(self._given, count)
        return discretised_polynomials(self._density, count)


def _density(law: Distribution) -> Density:
    family = getattr(law, "dist", None)
    if isinstance(family, stats.rv_continuous):
        return Density(law.logpdf, law.cdf, law.sf, law.ppf, *_support(law))
    if hasattr(law, "icdf") and not _is_discrete(law):
        return Density(law.logpdf, law.cdf, law.ccdf, law.icdf, *_support(law))
    raise ValueError(
        "expected a continuous SciPy distribution with its parameters, such as "
        f"scipy.stats.uniform(0, 1), not a {type(family or law).__name__}"
    )


def _is_discrete(distribution: Distribution) -> bool:
    # SciPy does not export this class, and a continuous distribution's pmf may not be callable.
    return any(base.__name__ == "DiscreteDistribution" for base in type(distribution).__mro__)


def _support(distribution: Distribution) -> tuple[float, float]:
    with np.errstate(all="ignore"):
        lower, upper = distribution.support()
    if np.ndim(lower) or np.ndim(upper):
        raise ValueError("its parameters are arrays. Give one distribution per input")
    if not lower < upper:
        raise ValueError(
            "its parameters are not valid. Check that they are finite, that the scale is "
            "positive, and that the lower bound is below the upper"
        )
    return float(lower), float(upper)


def _from_frozen(frozen: Distribution, count: int) -> Polynomials:
    """Build at loc = 0 and scale = 1 and then shift, so that units cost no digits."""
    family = frozen.dist
    shape_names = (family.shapes or "").replace(",", " ").split()
    given = dict(zip([*shape_names, "loc", "scale"], frozen.args, strict=False)) | frozen.kwds
    shapes = [given[name] for name in shape_names]
    if family.name in CLASSICAL and type(family) is type(getattr(stats, family.name)):
        standard = CLASSICAL[family.name](count, *map(float, shapes))
    else:
        standard = discretised_polynomials(_density(family(*shapes)), count)
    loc, scale = float(given.get("loc", 0)), float(given.get("scale", 1))
    return replace(standard, centre=loc + scale * standard.centre, scale=scale * standard.scale)
