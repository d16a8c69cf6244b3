"""The terms that a set of runs can determine, when it cannot determine them all."""

import bisect

import numpy as np

from .._selection.conditioning import condition_number
from .._support.findings import Finding, Kind
from .._support.messages import counted
from .._support.types import Floats, Ints

# Condition numbers of the weighted matrix.
ILL_CONDITIONED = 1e3  # results that are good to 0.1% would leave the coefficients with no digit
UNUSABLE = 1e5  # results with six digits would leave the coefficients with one

# A column is independent of the earlier ones if this share of its length lies outside their span.
_INDEPENDENT_SHARE = 0.01

TERMS_DROPPED = Kind(
    "{runs:,} runs {reason} {wanted:,} terms. Dropped {dropped} of degree {degree}, and fitted "
    "{kept:,}. Make more runs, or let the data choose the terms with prune auto."
)


def sound_terms(matrix: Floats, degrees: Ints) -> tuple[Ints, Finding]:
    """The columns that leave a matrix well-conditioned, and a warning about those that go.

    `matrix` has a row for each run and a column for each term, and `degrees` has the terms' total
    degrees, in ascending order. Terms of the highest degree go first. The constant and the linear
    terms must be usable, and always stay.
    """
    runs, wanted = matrix.shape
    linear = int(np.sum(degrees <= 1))
    terms = _independent_terms(matrix, degrees)
    # A further column never lowers the condition number, so the longest sound set can be bisected.
    extra = bisect.bisect(
        range(linear + 1, len(terms) + 1),
        ILL_CONDITIONED,
        key=lambda count: condition_number(matrix[:, terms[:count]]),
    )
    terms = terms[: linear + extra]
    lowest_dropped = np.delete(degrees, terms).min()
    reason = "are too few for" if runs < wanted else "give an ill-conditioned fit of"
    return terms, TERMS_DROPPED(
        runs=runs,
        reason=reason,
        wanted=wanted,
        dropped=counted(wanted - len(terms), "term"),
        degree=f"{lowest_dropped} or more" if lowest_dropped < degrees[-1] else lowest_dropped,
        kept=len(terms),
    )


def _independent_terms(matrix: Floats, degrees: Ints) -> Ints:
    """The columns that are independent of those before them, found by Gram-Schmidt.

    The search ends with the first degree that has a dependent column, since a term of a higher
    degree would only stand in for the one that was lost. The linear terms are always kept.
    """
    kept: list[int] = []
    directions = np.empty((min(matrix.shape), len(matrix)))  # orthonormal rows: the kept span
    last_degree = degrees[-1]
    shortest = np.linalg.norm(matrix[:, 0]) / ILL_CONDITIONED
    for term, column in enumerate(matrix.T):
        if degrees[term] > last_degree or len(kept) == len(directions):
            break
        remainder, span = column, directions[: len(kept)]
        for _ in range(2):  # the second pass removes the round-off of the first
            remainder = remainder - (span @ remainder) @ span
        length = np.linalg.norm(remainder)
        if degrees[term] <= 1 or length > max(
            _INDEPENDENT_SHARE * np.linalg.norm(column), shortest
        ):
            directions[len(kept)] = remainder / length
            kept.append(term)
        else:
            last_degree = degrees[term]
    return np.array(kept)
