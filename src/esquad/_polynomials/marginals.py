"""From a SciPy distribution to its orthonormal polynomials."""

import warnings
from dataclasses import replace

import numpy as np
from scipy import stats

from .._support.checks import whole_number
from .._support.types import Distribution, Floats
from .classical import CLASSICAL
from .discretise import Density, discretised_polynomials
from .recurrence import Polynomials

MAX_NODES = 1000


def gauss_rule(distribution: Distribution, nodes: int) -> tuple[Floats, Floats]:
    """The points, ascending, and the weights of a distribution's Gauss rule.

    The weights sum to 1, and the rule is exact for polynomials up to degree 2 nodes - 1.
    """
    count = whole_number("nodes", nodes, 1)
    points, weights, _ = polynomials_of("distribution", distribution, count).gauss_rule()
    return points, weights


def polynomials_of(name: str, distribution: Distribution, count: int) -> Polynomials:
    """The first `count` polynomials of the input called `name`."""
    if count > MAX_NODES:
        raise ValueError(
            f"Input {name!r} would need {count:,} nodes, and the limit is {MAX_NODES:,}. "
            "Lower the degree or the number of nodes."
        )
    try:
        # Probing a density's far tails overflows by design; the result is checked instead.
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            polynomials = _build(distribution, count)
            _check_accuracy(polynomials)
    except (ValueError, ArithmeticError) as error:
        raise ValueError(f"Input {name!r}: {str(error).rstrip('.')}.") from None
    return polynomials


def _build(distribution: Distribution, count: int) -> Polynomials:
    if isinstance(distribution, stats.rv_continuous) and not distribution.shapes:
        distribution = distribution()
    family = getattr(distribution, "dist", None)
    if isinstance(family, stats.rv_continuous):
        _support(distribution)
        return _from_frozen(distribution, count)
    if hasattr(distribution, "icdf") and not _is_discrete(distribution):
        functions = distribution.logpdf, distribution.cdf, distribution.ccdf, distribution.icdf
        return discretised_polynomials(Density(*functions, *_support(distribution)), count)
    raise ValueError(
        "expected a continuous SciPy distribution with its parameters, such as "
        f"scipy.stats.uniform(0, 1), not a {type(family or distribution).__name__}"
    )


def _is_discrete(distribution: Distribution) -> bool:
    # SciPy does not export this class, and a continuous distribution's pmf may not be callable.
    return any(base.__name__ == "DiscreteDistribution" for base in type(distribution).__mro__)


def _support(distribution: Distribution) -> tuple[float, float]:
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
        unit = family(*shapes)
        density = Density(unit.logpdf, unit.cdf, unit.sf, unit.ppf, *_support(unit))
        standard = discretised_polynomials(density, count)
    loc, scale = float(given.get("loc", 0)), float(given.get("scale", 1))
    return replace(standard, centre=loc + scale * standard.centre, scale=scale * standard.scale)


def _check_accuracy(polynomials: Polynomials) -> None:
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
            return
    raise ValueError(
        f"its polynomials up to degree {count - 1} cannot be computed in double precision. "
        "Lower the degree or the number of nodes, or truncate the distribution"
    )
