"""What a design leaves undetermined: an equation of low degree that all of its runs satisfy.

If p(x) = 0 in every run, then the model plus any multiple of p gives the very same results. No fit
can tell the two apart, and no cross-validation shows the difference. Users meet three such p:

    (a - a0) (b - b0)    if one input is moved at a time, from the base a0, b0, ...
    a curve through the specimens' values    if a few specimens are run under many conditions
    a + b + c - 1    if the inputs are shares of a whole

`blindness.py` finds any other product that the runs hide, and too few values of one input.
"""

import itertools
from collections.abc import Iterator

import numpy as np
from scipy import linalg, special

from ..._distributions.levels import levels
from ..._support.findings import Finding, Kind, Severity
from ..._support.types import Floats, Ints
from ..runs import Runs
from .coverage import CHANCE

_SPECIMENS_PER_INPUT = 10  # the usual rule for the runs of a design, from which they are enough
_FEWEST_LONE_RUNS = 3  # with values of their own, whose residuals show the error between specimens
# Shares of an input's standard deviation: what rounding to whole percentages can leave of a sum,
# and what round-off does.
_ROUNDING, _ROUND_OFF = 0.05, 1e-6
_NEARLY_ONE = 0.03  # a coefficient so close to 1 is written as 1

ONE_AT_A_TIME = Kind("no two inputs move together in the runs, which cannot show an interaction")
FEW_SPECIMENS = Kind(
    "{names} take only {count} combinations of values in the runs, which cannot show what lies "
    "between those"
)
FIXED_SUM = Kind(
    "{sum} is {total:.3g} in every run, so the effects of those inputs cannot be told apart. If "
    "that always holds, drop one of them from the inputs, such as {last}. If not, add runs that "
    "vary them apart.",
    Severity.INPUTS,
)


def undetermined(runs: Runs) -> Finding | None:
    """The plainest equation that the runs satisfy, or None if there is none.

    A `FIXED_SUM` is a whole warning, and the other kinds are reasons within one.
    """
    codes = np.array([levels(law, x)[1] for law, x in zip(runs.laws, runs.points.T, strict=True)])
    if _moves_one_at_a_time(codes):
        return ONE_AT_A_TIME()
    for columns, count in _specimens(codes):
        if count < _SPECIMENS_PER_INPUT * len(columns):
            return FEW_SPECIMENS(names=[runs.laws[i].name for i in columns], count=count)
    return None if runs.copula else _fixed_sum(runs)


def _moves_one_at_a_time(codes: Ints) -> bool:
    """Whether no run has two inputs off their commonest levels, numbered in `codes` (d, N)."""
    moved = np.array([row != np.bincount(row).argmax() for row in codes])
    return bool(moved.any(axis=1).sum() > 1 and moved.sum(axis=0).max() == 1)


def _specimens(codes: Ints) -> Iterator[tuple[list[int], int]]:
    """Each set of inputs that change only together, with the number of its combinations.

    A pair does so if it has at most half of the combinations that its levels allow, and hardly a
    run is alone at one. The inputs that the pair then fixes join it.
    """
    sizes = codes.max(axis=1) + 1
    shared = np.flatnonzero((sizes > 1) & (2 * sizes <= codes.shape[1])).tolist()
    for one, other in itertools.combinations(shared, 2):
        pair = codes[one] * sizes[other] + codes[other]
        counts = np.unique(pair, return_counts=True)[1]
        is_tied = 2 * len(counts) <= min(sizes[one] * sizes[other], len(pair))
        if is_tied and np.sum(counts == 1) < _FEWEST_LONE_RUNS:
            fixed = [i for i in shared if len(np.unique(pair * sizes[i] + codes[i])) == len(counts)]
            yield fixed, len(counts)


def _fixed_sum(runs: Runs) -> Finding | None:
    """A warning if an input is a linear function of earlier ones, more nearly than by chance.

    With Q R the inputs as centred columns of length 1, the k earlier inputs leave the share R_kk^2
    of the next one's variance. For independent normal inputs, that share has a beta distribution
    with the parameters (N - 1 - k) / 2 and k / 2.
    """
    usable = [i for i, law in enumerate(runs.laws) if not law.labels and np.ptp(runs.points[:, i])]
    if len(usable := usable[: len(runs) - 1]) < 2:
        return None
    points = runs.points[:, usable]
    stds = points.std(axis=0)
    r = linalg.qr((points - points.mean(axis=0)) / stds / len(runs) ** 0.5, mode="r")[0]
    left = np.abs(r.diagonal()).clip(_ROUND_OFF)
    k = int(left.argmin())
    chance = special.betainc((len(runs) - 1 - k) / 2, k / 2, left[k] ** 2)
    if left[k] > _ROUNDING or chance > CHANCE / len(usable):
        return None
    weights = np.append(np.linalg.solve(r[:k, :k], r[:k, k]), -1)
    involved = np.flatnonzero(np.abs(weights) > left[k])
    names = [runs.laws[usable[i]].name for i in involved]
    return _worded_sum(names, weights[involved] / stds[involved], points[:, involved])


def _worded_sum(names: list[str], coefficients: Floats, points: Floats) -> Finding:
    """The warning that these inputs, times their coefficients, have one sum in all the runs."""
    coefficients = coefficients / coefficients[0]
    is_one = np.abs(np.abs(coefficients) - 1) < _NEARLY_ONE
    terms = [
        f"{'+' if c > 0 else '-'} {'' if one else f'{abs(c):.3g} '}{name}"
        for name, c, one in zip(names, coefficients, is_one, strict=True)
    ]
    sums = points @ np.where(is_one, np.sign(coefficients), coefficients)
    is_zero = abs(sums.mean()) < np.ptp(sums) + _ROUND_OFF * points[:, 0].std()
    total = 0 if is_zero else sums.mean()
    return FIXED_SUM(sum=" ".join(terms).removeprefix("+ "), total=total, last=names[-1])
