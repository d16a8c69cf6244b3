"""Model selection and averaging: which kernels predict, with what weights, and on what scale.

`learned_emulator` takes these steps:

1. It searches each kernel's hyperparameters, on a sample of the runs if they are many.
2. It decides between the output and its logarithm.
3. It tries the Matern kernel with active directions.
4. It weights the kernels by their estimated errors, and conditions them on all the runs.

The likelihood chooses within a kernel. Between kernels the estimated error does, since that is in
the output's own units and is what users will meet.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..._fitting.runs import Runs
from ..._support.types import Floats
from .. import tuned
from ..capacity import REFINED_OBSERVATIONS, SEARCHED_OBSERVATIONS, check_memory
from ..kernels.bases import BasisOptions, basis_options
from ..kernels.resolution import resolution_of
from .directions import direction_stages, extra_optimism
from .emulator import Emulator, conditioned, mixture, with_scale_from_likelihood
from .error_estimate import ErrorEstimate
from .grouping import representatives
from .observations import Observations, output_units
from .search import KernelChoice, KrigingSearch, PolynomialSearch, Search

_SEARCHED_OUTPUTS = 4  # stand for a group in the search, whose cost grows with their number
_REFINING_STEPS = 4  # on the larger sample, from the optimum on the smaller one
_NOTHING_TO_GAIN = 1e-4  # a relative error at which active directions are not tried
# Residuals this many times smaller than the posterior's error have plainly missed something.
_MOST_UNDERSTATED = 4.0
_FAVOURED_ERROR_RATIO = 2.0  # by which a logarithm that a bound favours may raise the error


def learned_emulator(runs: Runs, tick: Callable[[], None] = lambda: None) -> Emulator:
    """The fit to outputs that share their hyperparameters. It reports progress twice, by `tick`."""
    return _Selection(runs).emulator(tick)


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A kernel that may join the average, with its errors on the sample that was searched."""

    choice: KernelChoice
    effective_count: float  # of its hyperparameters
    errors: ErrorEstimate

    def log_error(self, excused: Floats | float = 0) -> float:
        """The log of its RMS error, averaged over the outputs.

        That error is the geometric mean of two: the posterior's, over the inputs' distributions,
        and that of the leave-one-out residuals. The second does not rest on the kernel being right,
        but is blind to what happens away from the runs, so it counts as at least a quarter of the
        first.

        `excused` is a mean square that is taken off the error between the inputs' levels.
        """
        between_levels = sum(self.errors.between_levels.values())
        whole = (
            self.errors.without_levels.mean_squares()
            + np.maximum(between_levels - excused, 0)
            + 1e-300
        )
        at_runs = np.maximum(self.errors.at_runs, whole / _MOST_UNDERSTATED**2)
        return float(np.mean(np.log(np.sqrt(whole)) + np.log(np.sqrt(at_runs))) / 2)


class _Selection:
    """The steps of `learned_emulator`, and the samples of the runs that they share."""

    def __init__(self, runs: Runs) -> None:
        self._copula, self._logarithm = runs.copula, runs.logarithm
        self._all = Observations.of(runs, output_units(runs))
        check_memory(len(self._all))
        self._options = _resolved_options(runs, self._all)
        self._typical = self._all.of_outputs(representatives(self._all.values, _SEARCHED_OUTPUTS))
        self._searched = self._typical.sampled(SEARCHED_OBSERVATIONS)

    def emulator(self, tick: Callable[[], None]) -> Emulator:
        candidates = self._on_the_better_scale(tick)
        tick()
        if len(self._all) > REFINED_OBSERVATIONS:  # there is memory for only one factorisation
            candidates = [candidates[_weights(candidates).argmax()]]
        else:
            candidates += self._with_directions(candidates)
        candidates, weights = _without_light_ones(candidates)
        return mixture([self._on_all_runs(candidate) for candidate in candidates], weights)

    def _on_the_better_scale(self, tick: Callable[[], None]) -> list[_Candidate]:
        """The polynomial, Matern and Gaussian kernels, for the output or for its logarithm.

        The logarithm must make the runs more probable. But the likelihood then weighs relative
        errors, so it must also lower the error in the output's own units. If it is not ahead after
        the first few steps, its searches are not finished. For an output with a bound of 0, it may
        raise that error somewhat, since it then follows the values near the bound far better.
        """
        plain = self._searches(logarithm=False)
        is_possible = self._all.has_one_sign and self._logarithm is not False
        logarithmic = self._searches(logarithm=True) if is_possible else plain
        tick()
        first_gains = [a.first_cost - b.first_cost for a, b in zip(plain, logarithmic, strict=True)]
        if not np.mean(first_gains) > tuned.LOG_OUTPUT_PENALTY:
            return self._finished(plain)
        with_log, without = self._finished(logarithmic), self._finished(plain)
        gains = [a.choice.cost - b.choice.cost for a, b in zip(without, with_log, strict=True)]
        is_likelier = np.mean(gains) > tuned.LOG_OUTPUT_PENALTY
        excess = _mean_log_error(with_log) - _mean_log_error(without)
        allowed = np.log(_FAVOURED_ERROR_RATIO) if self._logarithm else 0
        return with_log if is_likelier and excess < allowed else without

    def _searches(self, logarithm: bool) -> list[Search]:
        for_kriging = [options.for_kriging() for options in self._options]
        return [
            PolynomialSearch(self._options, self._searched, logarithm),
            KrigingSearch(for_kriging, self._searched, logarithm),
        ]

    def _finished(self, searches: Sequence[Search]) -> list[_Candidate]:
        """The best choice of each kernel in these searches, with its errors."""
        return [self._candidate(choice) for search in searches for choice in search.best()]

    def _with_directions(self, candidates: Sequence[_Candidate]) -> list[_Candidate]:
        """The Matern kernel with active directions, unless they are of no use."""
        if any((each.errors.posterior_error < _NOTHING_TO_GAIN).all() for each in candidates):
            return []
        if not self._all.is_value.all():  # a derivative along a direction would need every input's
            return []
        matern = next(each for each in candidates if each.choice.kind == "matern")
        if not (stages := direction_stages(matern.choice, self._searched)):
            return []
        # The directions count as the number of hyperparameters that would be as optimistic.
        factor = extra_optimism(matern.choice, stages, self._searched)
        count = matern.effective_count + len(self._searched) * np.log(factor) / tuned.OPTIMISM
        return [self._candidate(stages[-1], max(count, 0.0))]

    def _candidate(self, choice: KernelChoice, count: float | None = None) -> _Candidate:
        """A choice with its errors. `count` stands in for its effective hyperparameters."""
        if count is None:
            count = choice.likelihood(self._searched).effective_count(choice.hyperparameters)
        emulator = conditioned(choice, self._searched, _optimism(choice, count, self._searched))
        return _Candidate(choice, count, ErrorEstimate(emulator, self._copula))

    def _on_all_runs(self, candidate: _Candidate) -> Emulator:
        """A candidate conditioned on every observation, after a few steps on a larger sample."""
        choice = candidate.choice
        if len(self._searched) < len(self._all):
            choice = choice.optimised(self._typical.sampled(REFINED_OBSERVATIONS), _REFINING_STEPS)
        optimism = _optimism(choice, candidate.effective_count, self._all)
        return with_scale_from_likelihood(conditioned(choice, self._all, optimism))


def _resolved_options(runs: Runs, observations: Observations) -> list[BasisOptions]:
    """Each input's bases, without the degrees that its levels in the runs cannot resolve."""
    options = basis_options(runs.laws, runs.points, len(observations))
    for column, (law, x) in enumerate(zip(runs.laws, runs.points.T, strict=True)):
        derivative_share = np.count_nonzero(observations.along == column) / len(runs)
        options[column] = options[column].limited_to(resolution_of(law, x, derivative_share))
    return options


def _optimism(choice: KernelChoice, effective_count: float, observations: Observations) -> float:
    """The factor by which leave-one-out is expected to understate a kernel's error.

    It is exp(OPTIMISM p / R) for p effective hyperparameters, and more for the Gaussian kernel.
    """
    size = len(observations)
    caution = 1 + tuned.GAUSSIAN_CAUTION_RUNS / size if choice.is_gaussian else 1
    return float(np.exp(tuned.OPTIMISM * effective_count / size)) * caution


def _weights_by_error(log_errors: Sequence[float]) -> Floats:
    """Weights that sum to 1, in proportion to error^-WEIGHT_POWER."""
    weights = np.exp(tuned.WEIGHT_POWER * (min(log_errors) - np.array(log_errors)))
    return weights / weights.sum()


def _weights(candidates: Sequence[_Candidate]) -> Floats:
    """Each kernel's weight in the average.

    The error between the levels is a guess, and much the same for every kernel. It would drown what
    the runs show of their differences. So it counts only against a kernel that has far more of it.
    """
    least = np.min([each.errors.mean_squares() for each in candidates], axis=0)
    excused = tuned.BETWEEN_LEVELS_TOLERANCE**2 * least
    return _weights_by_error([each.log_error(excused) for each in candidates])


def _mean_log_error(candidates: Sequence[_Candidate]) -> float:
    """The weighted mean of the kernels' log errors, those between the levels included."""
    log_errors = [each.log_error() for each in candidates]
    return float(_weights_by_error(log_errors) @ log_errors)


def _without_light_ones(candidates: Sequence[_Candidate]) -> tuple[list[_Candidate], Floats]:
    """The kernels that have weight enough, heaviest first, and their weights.

    The best one without directions always stays, and comes first, though its weight may be 0. The
    statistics need it, since it can be expanded exactly.
    """
    weights = _weights(candidates)
    has_directions = np.array([each.choice.directions is not None for each in candidates])
    first, *others = np.lexsort([-weights, has_directions])
    weights[weights < tuned.LEAST_WEIGHT] = 0
    kept = [first, *(number for number in others if weights[number])]
    return [candidates[number] for number in kept], weights[kept] / weights.sum()
