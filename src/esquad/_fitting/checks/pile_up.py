"""Results that pile up at the lowest or the highest value, as they do on an undeclared bound."""

from dataclasses import replace

import numpy as np

from ..._support.findings import Kind, Severity
from ..._surrogate.fitted import Fitted
from .failure_codes import FAILURE_CODE

_FEWEST_RUNS, _LEAST_SHARE = 3, 0.05  # of the distinct runs, in a pile
_LEAST_SHARE_ON_A_GRID = 0.2  # where symmetry can make a few results equal
_UNDERFLOW = 1e-30  # of the range: results that come this near to a pile only die away
# A pile is at least this many times as large as any tie between the ends. Counts, rounded results
# and runs on a grid have ties everywhere.
_TIMES_OTHER_TIES = 3
_HARMLESS_ERROR = 1e-3  # a fit that is this good has met no kink

PILE_UP = Kind(
    "{count:,} of the {runs:,} runs give exactly {value:.10g}, the {end} result, and a smooth fit "
    "cannot follow that. If the output cannot pass it, declare it: bounds={pair} in Python, or "
    "OUTPUT = {{ {key} = {value:.10g} }} below [bounds] in the study file.",
    Severity.INPUTS,
)


def with_pile_up(fit: Fitted) -> Fitted:
    """The fit, with a warning for each end at which its results pile up and it has no bound."""
    values, counts = np.unique(fit.record.values, return_counts=True)
    is_exact = fit.seen_error is not None and fit.seen_error < _HARMLESS_ERROR
    if len(values) < 3 or is_exact or any(each.kind == FAILURE_CODE for each in fit.findings):
        return fit
    runs = int(counts.sum())
    is_a_grid = all(2 * len(np.unique(x)) < runs for x in fit.record.points.T)
    share = _LEAST_SHARE_ON_A_GRID if is_a_grid else _LEAST_SHARE
    steps = np.diff(values) / np.ptp(values)
    least = max(_FEWEST_RUNS, share * runs, _TIMES_OTHER_TIES * counts[1:-1].max())
    ends = (0, "lowest", "lower", "({:.10g}, None)"), (-1, "highest", "upper", "(None, {:.10g})")
    piles = [
        PILE_UP(count=counts[at], runs=runs, value=x, end=end, key=key, pair=pair.format(x))
        for at, end, key, pair in ends
        if counts[at] >= least and steps[at] > _UNDERFLOW and (x := values[at]) not in fit.bounds
    ]
    return replace(fit, findings=(*piles, *fit.findings))
