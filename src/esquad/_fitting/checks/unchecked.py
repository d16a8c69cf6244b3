"""Reasons why the runs cannot check a fit's error estimate, and how many more runs would.

Cross-validation sees only what the runs can show. On three values of an input a cubic looks like a
line, so a wrong fit predicts every run exactly. Such an estimate is called *unchecked*. A run is
*spare* if the fit could do without it, as those beyond the number of its terms are.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ..._distributions.levels import levels
from ..._polynomials.basis import total_degrees
from ..._polynomials.grid import Grid
from ..._support.findings import Finding, Kind
from ..._surrogate.fitted import EXACT_FIT_ERROR, HARMLESS_ERROR, Fitted
from ..._surrogate.record import Aliasing
from ..runs import Runs
from .blindness import aliasing_of_a_plane, few_levels
from .undetermined import FIXED_SUM, undetermined

LEARNED_DEGREE = 2  # a learned fit has no degree, and is taken to need the runs that this one does

_MISLEADING_UNDERSTATEMENT = 3.0  # a ratio of the true error to the estimate

# A learned fit's error between the inputs' levels is extrapolated, as no run can show it. It leaves
# the estimate unchecked if it is this share of the mean square error, unless it is so small that
# several times as much would do no harm.
_DOMINANT_SHARE, _NEGLIGIBLE_BETWEEN_LEVELS = 0.5, 0.005
_LEAST_SHARE_NAMED = 0.1  # of the largest input's part of that error, for an input to be named

# A warning asks for a quarter as many runs again, but within these bounds.
_RUNS_PER_CHECKING_RUN, _FEWEST_CHECKING_RUNS, _MOST_CHECKING_RUNS = 4, 6, 20

UNCHECKED = Kind(
    "The error is unchecked: {reason}. Add {add} runs, with design --after or "
    "plan(after=...){alternative}."
)
_NO_SPARE_RUN = Kind("no run is spare")
_ONE_SPARE_RUN = Kind("its estimate rests on only one spare run")
_FEW_LEVELS = Kind(
    "{names} {take} only {count} values in the runs, which cannot show an effect of degree "
    "{count} or more"
)
_BETWEEN_LEVELS = Kind(
    "the runs keep to only {count} values of {names}, and cannot show what lies between those"
)
_HIDDEN_PRODUCT = Kind(
    "the runs never move {names} together in a way that would show their product"
)
NEXT_DEGREE_HIDDEN = Kind(
    "the runs show only about 1/{factor:.0f} of the error that terms of the next degree would cause"
)


def checking_runs(made: int) -> int:
    """How many further runs a warning asks for, to check a fit to `made` runs."""
    wanted = math.ceil(made / _RUNS_PER_CHECKING_RUN)
    return min(_MOST_CHECKING_RUNS, max(_FEWEST_CHECKING_RUNS, wanted))


def runs_asked_for(fits: Iterable[Fitted]) -> tuple[int, bool]:
    """The most runs that any warning on these fits asks for, or 0, and whether one is UNCHECKED."""
    findings = [finding for fit in fits for finding in fit.findings]
    count = max((finding.facts.get("add", 0) for finding in findings), default=0)
    return count, any(finding.kind == UNCHECKED for finding in findings)


class BlindSpots:
    """What one set of distinct runs cannot show of the error of any fit to them.

    `grid` is that of the basis, for fits with a degree, and None for learned ones. `on_grid` says
    whether every run lies on it.

    Attributes
    ----------
    inputs_with_few_levels : dict
        The levels of each input that has no more of them than the fit can pass through, by name.
    degree : int
        The highest total degree of a fit.
    undetermined : Finding or None
        The equation that all the runs satisfy, if there is one and they are not on the grid.
    """

    def __init__(self, runs: Runs, grid: Grid | None, on_grid: bool) -> None:
        self._runs, self._has_a_degree, self._on_grid = runs, grid is not None, on_grid
        inputs = len(runs.laws)
        degrees = grid.basis.indices.max(axis=0) if grid else np.full(inputs, LEARNED_DEGREE)
        self.inputs_with_few_levels = few_levels(runs, degrees.tolist())
        self.degree = int(total_degrees(grid.basis).max()) if grid else LEARNED_DEGREE
        self.undetermined = None if on_grid else undetermined(runs)

    @property
    def is_exhaustive(self) -> bool:
        """Whether the inputs are all discrete, and every combination of their values was run."""
        sizes = (law.most if law.atoms is not None else math.inf for law in self._runs.laws)
        return len(self._runs) >= math.prod(sizes)

    def unchecked(self, fit: Fitted) -> Finding | None:
        """The warning that a fit's error is unchecked, with the first reason. None if it is not."""
        if self.is_exhaustive or not (reason := next(self._reasons(fit), None)):
            return None
        if reason.kind == FIXED_SUM:  # which has a remedy of its own
            return reason
        alternative = ""
        # A grid has few levels by design.
        if self.inputs_with_few_levels and not (self._on_grid or self.undetermined):
            alternative = ", or declare an input discrete if it can take no other values"
        return UNCHECKED(reason=reason, add=checking_runs(len(self._runs)), alternative=alternative)

    def _reasons(self, fit: Fitted) -> Iterator[Finding]:
        """Each reason why the runs cannot check this fit's error, the plainest first."""
        if self.undetermined:
            yield self.undetermined
        if fit.loo_error is None:
            yield _NO_SPARE_RUN()
        if few := self.inputs_with_few_levels:
            most = max(map(len, few.values()))
            yield _FEW_LEVELS(names=list(few), take="take" if len(few) > 1 else "takes", count=most)
        if names := _unsure_between_levels(fit):
            yield _BETWEEN_LEVELS(names=names, count=self._level_counts(names))

        error, aliasing = fit.loo_error or 0, fit.record.aliasing or self._aliasing_of_a_plane
        if aliasing.hidden_product:
            yield _HIDDEN_PRODUCT(names=" and ".join(aliasing.hidden_product))
        has_one_spare_run = self._has_a_degree and len(self._runs) == len(fit.basis) + 1
        if has_one_spare_run and error > EXACT_FIT_ERROR:  # which no fit reaches by luck
            yield _ONE_SPARE_RUN()
        factor = aliasing.understatement
        if factor > _MISLEADING_UNDERSTATEMENT and factor * error > HARMLESS_ERROR:
            yield NEXT_DEGREE_HIDDEN(factor=factor)

    def _level_counts(self, names: list[str]) -> str:
        """How many levels these inputs have in the runs, as "4", or as "4 to 6" if they differ."""
        columns = zip(self._runs.laws, self._runs.points.T, strict=True)
        counts = [len(levels(law, x)[0]) for law, x in columns if law.name in names]
        fewest, most = min(counts), max(counts)
        return str(most) if fewest == most else f"{fewest} to {most}"

    @cached_property
    def _aliasing_of_a_plane(self) -> Aliasing:
        """The aliasing by which learned fits are judged, as they record none."""
        return aliasing_of_a_plane(self._runs)


def _unsure_between_levels(fit: Fitted) -> list[str]:
    """The inputs between whose levels a learned fit's error mostly lies, if that error matters."""
    shares = fit.record.between_levels
    total = sum(shares.values())
    error_between_levels = (fit.loo_error or 0) * math.sqrt(total)
    if total < _DOMINANT_SHARE or error_between_levels < _NEGLIGIBLE_BETWEEN_LEVELS:
        return []
    least = _LEAST_SHARE_NAMED * max(shares.values())
    return [name for name, share in shares.items() if share > least]
