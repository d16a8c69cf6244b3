"""Whether the degree is to blame for a fit's error, by being too low or too high."""

from collections.abc import Iterator

import numpy as np

from ..._polynomials.basis import Basis, total_degrees
from ..._selection.conditioning import condition_number
from ..._support.findings import Finding, Kind, Severity
from ..._support.types import Floats, Ints
from ..._surrogate.fitted import Fitted
from ..least_squares import Factorisation
from ..sound_terms import ILL_CONDITIONED

WORTH_LOWERING = 0.15  # an error estimate below which no lower degree is tried
_CLEARLY_LOWER = 0.5  # a ratio of error estimates
_PLENTY_OF_RUNS = 2  # for each term, so that an error is not that of too few
_LEAST_RUNS_PER_TERM = 1.25  # for a leave-one-out error that is no accident

TOO_LOW = Kind(
    ", as degree {degree} cannot follow the model. Raise the degree, or remove it from the study, "
    "or use learn"
)
TOO_HIGH = Kind(
    "The degree is too high for these runs: the estimated error is {error:.0%}, and degree "
    "{degree} would give about {lower:.0%}. Lower the degree, or add runs.",
    Severity.FIT,
)


def too_low(fit: Fitted, basis: Basis) -> Finding | None:
    """The end of a warning on a large error, if the runs are plenty and it is mostly not noise.

    `basis` has all the terms that the fit could have kept.
    """
    is_smooth = fit.unexplained < (fit.loo_error or 0) ** 2 / 4
    if is_smooth and fit.record.runs >= _PLENTY_OF_RUNS * len(basis):
        return TOO_LOW(degree=int(total_degrees(basis).max()))
    return None


def lower_degrees(matrix: Floats, degrees: Ints) -> Iterator[tuple[int, Factorisation]]:
    """Each lower degree that the runs determine well, with the factors of its columns.

    `matrix` has a row for each run and a column for each term, whose total `degrees` ascend.
    """
    for degree in range(1, degrees[-1]):
        columns = matrix[:, degrees <= degree]
        is_too_large = _LEAST_RUNS_PER_TERM * columns.shape[1] > len(matrix)
        if is_too_large or condition_number(columns) > ILL_CONDITIONED:
            return
        yield degree, Factorisation(columns)


def too_high(error: float, errors_by_degree: dict[int, float]) -> list[Finding]:
    """A warning if one of the lower degrees has a far smaller error estimate than `error`."""
    degree = min(errors_by_degree, key=lambda each: errors_by_degree[each], default=0)
    lower = errors_by_degree.get(degree, np.inf)
    is_better = lower < _CLEARLY_LOWER * min(error, 1)
    return [TOO_HIGH(error=error, degree=degree, lower=lower)] if is_better else []
