"""The warnings about a quantile or a probability: what is doubtful, and what would help.

There are three cases.

- The interval is too wide to use, or cannot be trusted. Runs near the value would help.
- The interval is wide only because the surrogate was sampled at few points. Runs would not help.
- The limit is out of the fit's reach, so that there is no place for runs near it.
"""

import math
from collections.abc import Iterator
from functools import reduce

import numpy as np
from scipy import special

from .._support.findings import Finding, Kind, Plural, Severity
from .fitted import Fitted

Ends = tuple[float, float]  # of an interval: low and high

RUNS_NEAR = 10  # the size of the batch that the command suggests, to settle an answer
NEGLIGIBLE = 1e-9  # a probability under which the width of its interval does not matter

# An interval on a probability is too wide if one end is this many times the other, which leaves
# the order of magnitude open.
_WIDE_RATIO = 10.0
# An interval on a quantile is too wide at this share of the quantile's distance from the median.
# For the 99% quantile of a normal distribution, that matches `_WIDE_RATIO`.
_WIDE_SHARE = 0.35
_LEAST_DISTANCE = 2  # standard deviations that stand in for that distance, near the median
_TRUSTED_MARGIN = 0.5  # an interval is believed this share of the results' range beyond them
_ERRORS_AWAY = 10  # a limit this many of the fit's RMS errors beyond its band is out of reach
_SIGNIFICANCE = 1e-3  # of the binomial test of how many runs lie on each side of a value

_ADD_RUNS = (
    "is uncertain: {reasons}. Add runs there, with design --after --near {near:.10g} or "
    "plan(after=..., near={near:.10g})."
)
_OTHER_LIMITS = Plural("{first} Likewise for the probability {others}.", "{side} {near:.10g}")
UNCERTAIN_QUANTILE = Kind(
    "The {percent:.10g}% quantile " + _ADD_RUNS,
    plural=Plural("{first} Likewise for the quantile at {others}.", "{percent:.10g}%"),
)
UNCERTAIN_PROBABILITY = Kind(
    "The probability {side} {near:.10g} " + _ADD_RUNS, plural=_OTHER_LIMITS
)
THINLY_SAMPLED = Kind(
    "The probability {side} {near:.10g} is uncertain: {reasons}. So many outputs share one small "
    "sample of the fit. For a closer answer, name the output in the limit, as in "
    "--{side} OUTPUT={near:.10g}.",
    plural=_OTHER_LIMITS,
)
OUT_OF_REACH = Kind(
    "The limit {near:.10g} lies beyond all that was sampled of the fit{seen}. The probability "
    "{side} it is right unless the model does something that no run has shown.",
    Severity.NOTE,
    Plural("{first} Likewise for the limit {others}.", "{near:.10g}"),
)
UNCERTAIN_YIELD = Kind(
    "The chance of meeting the limits is uncertain: {reasons}. Add runs near them, with design "
    "--after --near or plan(after=..., near=...)."
)
CERTAIN_YIELD = Kind(
    "Nothing that was sampled of the fit {verb} the limits. That is right unless the model does "
    "something that no run has shown.",
    Severity.NOTE,
)
# The kinds of doubt that more runs would settle.
NEEDS_RUNS = UNCERTAIN_QUANTILE, UNCERTAIN_PROBABILITY
NOT_REACHED = OUT_OF_REACH, CERTAIN_YIELD  # and those for a probability of 0 or 1

_RANGE_SEEN = Kind(", and the runs gave {low:.4g} to {high:.4g}")
_BOTH = Kind("{one}, and {other}")
_TOO_WIDE = Kind("the errors of the fit and the sampling leave it anywhere from {low} to {high}")
_BEYOND_THE_RUNS = Kind("it is far beyond what the runs have seen ({low:.4g} to {high:.4g})")
_RUNS_DIFFER = Kind("{above:,} of the {runs:,} runs lie above that value, which does not agree")
_NONE_SAMPLED = Kind("no sampled point lies beyond that value")
_UNCHECKED = Kind("the runs cannot check the fit's error")
_NO_INTERVAL = Kind("the fit's error is not known, so it has no interval")


def of_quantile(
    fit: Fitted, level: float, value: float, ends: Ends | None, median: float, above: float
) -> Finding | None:
    """The doubt about the quantile `value` at `level`, or None if it can be used.

    `ends` is its interval if it has one, `median` is the output's, and `above` is the fit's
    probability of a result above the value.
    """
    step = fit.noise.lattice.step if fit.noise.lattice else 0  # between whole-number results
    usable_width = _WIDE_SHARE * max(abs(value - median), _LEAST_DISTANCE * fit.run_std) + step
    digits = 3  # and more for a value far from zero, so that the two ends read differently
    if value and usable_width:
        digits += max(0, int(math.log10(abs(value) / usable_width)))
    reasons = [] if ends else [_NO_INTERVAL()]
    if ends and ends[1] - ends[0] > usable_width > 0:
        reasons.append(_TOO_WIDE(low=f"{ends[0]:.{digits}g}", high=f"{ends[1]:.{digits}g}"))
    reasons += _reasons_to_distrust(fit, value, above)
    if not reasons:
        return None
    near = float(f"{value:.{digits + 1}g}")
    return UNCERTAIN_QUANTILE(percent=100 * level, near=near, reasons=_joined(reasons))


def of_probability(
    fit: Fitted, limit: float, side: int, ends: Ends | None, above: float, thinly_sampled: bool
) -> Finding | None:
    """The doubt about the probability above `limit` (`side` 1) or below it (-1), or None.

    `ends` is its interval if it has one, and `above` is the fit's probability of a result above
    the limit. `thinly_sampled` says that too few sampled points lie beyond the limit for any
    number of runs to narrow the interval.
    """
    reasons = [*_faults_of_an_interval(ends), *_reasons_to_distrust(fit, limit, above)]
    if not reasons and above in (0, 1):
        reasons.append(_NONE_SAMPLED())
    if not reasons:
        return None
    kind = THINLY_SAMPLED if thinly_sampled else UNCERTAIN_PROBABILITY
    return kind(side=_side_name(side), near=limit, reasons=_joined(reasons))


def of_yield(ends: Ends | None, checked: bool) -> Finding | None:
    """The doubt about the chance of meeting limits, from its interval and whether to trust that."""
    reasons = [*_faults_of_an_interval(ends), *([_UNCHECKED()] if ends and not checked else [])]
    return UNCERTAIN_YIELD(reasons=_joined(reasons)) if reasons else None


def _faults_of_an_interval(ends: Ends | None) -> Iterator[Finding]:
    """The reason to doubt a probability that has no interval, or one that is too wide."""
    if not ends:
        yield _NO_INTERVAL()
    elif _is_too_wide(*ends):
        low, high = (f"{end:.2g}" if end < 0.9 else f"{end:.10g}" for end in ends)
        yield _TOO_WIDE(low=low, high=high)


def out_of_reach(fit: Fitted, limit: float, side: int, gap: float) -> Finding | None:
    """The note for a limit that the output does not come near, or None if it may.

    `gap` is the distance to the limit from the furthest that the fit's 95% band goes towards it,
    and is negative if the band passes it. A band from few runs can be too narrow, so the limit
    must also lie far beyond the results, or many times the fit's error beyond the band.
    """
    error = fit.error_without_noise if fit.record.checked else None
    beyond_the_error = error is not None and gap >= _ERRORS_AWAY * error
    if gap < 0 or not (beyond_the_error or _is_far_beyond_the_runs(fit, limit)):
        return None
    observed = fit.record.observed
    seen = _RANGE_SEEN(low=observed[0], high=observed[1]) if observed else ""
    return OUT_OF_REACH(side=_side_name(side), near=limit, seen=seen)


def _side_name(side: int) -> str:
    """The word for a side of 1 or -1."""
    return "above" if side > 0 else "below"


def _joined(reasons: list[Finding]) -> Finding:
    """The reasons as one, with "and" between them."""
    return reduce(lambda one, other: _BOTH(one=one, other=other), reasons)


def _is_too_wide(low: float, high: float) -> bool:
    """Whether an interval leaves open the order of magnitude of a probability p, or of 1 - p."""
    tails = (low, high), (1 - high, 1 - low)
    return any(most > max(_WIDE_RATIO * least, NEGLIGIBLE) for least, most in tails)


def _is_far_beyond_the_runs(fit: Fitted, value: float) -> bool:
    """Whether the value lies outside the results by more than `_TRUSTED_MARGIN` of their range."""
    if fit.record.observed is None:
        return False
    lowest, highest = fit.record.observed
    margin = _TRUSTED_MARGIN * (highest - lowest)
    return not lowest - margin <= value <= highest + margin


def _reasons_to_distrust(fit: Fitted, value: float, above: float) -> Iterator[Finding]:
    """Why an interval may be wrong, however narrow. `above` is the fit's P(result > value)."""
    record = fit.record
    if not record.checked and (fit.intervals or record.checked_where_run):
        yield _UNCHECKED()
    if record.observed and _is_far_beyond_the_runs(fit, value):
        yield _BEYOND_THE_RUNS(low=record.observed[0], high=record.observed[1])
    if record.is_sample and _runs_contradict(fit, value, above):
        yield _RUNS_DIFFER(above=int(np.sum(record.results > value)), runs=len(record.results))


def _runs_contradict(fit: Fitted, value: float, above: float) -> bool:
    """A two-sided binomial test of the number of runs above `value`, against the chance `above`.

    Repeats of a run count once. Runs that were aimed at the value pass it more often than the
    inputs would, but then the fit predicts that they do. So any chance between `above` and the
    share of leave-one-out predictions above the value is accepted.
    """
    record = fit.record
    count = np.mean(record.results > value) * record.runs
    least, most = sorted([above, float(np.mean(record.held_out > value))])
    chance_of_so_few = special.bdtr(math.ceil(count), record.runs, least)
    chance_of_so_many = special.bdtrc(math.floor(count) - 1, record.runs, most)
    return bool(min(chance_of_so_few, chance_of_so_many) < _SIGNIFICANCE)
