"""Adding batches of runs until the fit is accurate enough, or the budget is spent."""

import math
import sys
import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._support.findings import VERBATIM
from .._support.messages import FitWarning, warn
from .._surrogate.fitted import Fitted
from .._surrogate.report.curves import with_curves
from .campaign import Campaign
from .problem import Problem
from .run_log import RunLog
from .stopping import Estimate, is_accurate, verdict

FEWEST_RUNS = 3  # that can be fitted
_FIRST_RUNS_PER_INPUT, _FEWEST_FIRST_RUNS = 5, 20  # unless the budget is under twice as many
_LEAST_GROWTH = 1 / 4  # of the runs in a batch, so that a long study is not fitted too often


def fill_to(count: int, problem: Problem, campaign: Campaign) -> None:
    """Plan and make as many runs as are needed to have `count` in all."""
    if (wanted := count - campaign.count) > 0:
        so_far = campaign.require_results() if campaign.count else None
        campaign.run_new(problem.plan(wanted, so_far))


def fill_until_accurate(target: float, budget: int, problem: Problem, campaign: Campaign) -> None:
    """Make a first design, and add batches until the error is within `target` or `budget` is spent.

    As in the example workflow, a batch is at least half of the first design. It also has a run for
    each worker, since those take no more time.
    """
    usual = max(_FIRST_RUNS_PER_INPUT * len(problem.laws), _FEWEST_FIRST_RUNS)
    first = max(min(usual, budget // 2), FEWEST_RUNS)
    fill_to(min(max(first, campaign.workers), budget), problem, campaign)
    while campaign.count < budget and not is_accurate(_trial(problem, campaign), target):
        size = math.ceil(max(first / 2, _LEAST_GROWTH * campaign.count, campaign.workers))
        fill_to(min(campaign.count + size, budget), problem, campaign)


def _trial(problem: Problem, campaign: Campaign) -> list[Estimate]:
    """The estimates of a fit to the runs so far. Its warnings are left to the last fit."""
    try:
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            return _estimates(problem.fit(campaign.require_results()))
    except np.linalg.LinAlgError:  # too few runs have worked
        return []


def _estimates(fits: Mapping[str, Fitted]) -> list[Estimate]:
    """The estimate of each number and of each whole curve, without those that do not vary."""
    estimates: list[Estimate] = []
    for item in with_curves(fits).values():
        if isinstance(item, Fitted):
            estimates += [(item.loo_error, item.record.checked)] if item.std else []
        elif item.stds.any():
            estimates.append((item.error, item.checked))
    return estimates


def with_verdict(
    fits: dict[str, Fitted], target: float, log: RunLog
) -> tuple[dict[str, Fitted], bool]:
    """Say whether the fits to a log's runs meet the target, and return the fits and that answer.

    If they do not, it is a warning, which the fits keep.
    """
    estimates = _estimates(fits)
    text = verdict(estimates, target, len(log))
    if is_accurate(estimates, target):
        if sys.stderr:
            print(text, file=sys.stderr)
        return fits, True
    warn(f"{text} To go on, call analyse with more runs and file={str(log.path)!r}.")
    finding = VERBATIM(text=text)
    warned = {name: replace(fit, findings=(*fit.findings, finding)) for name, fit in fits.items()}
    return warned, False
