"""From a Python function to its surrogate in one call: plan, run, learn."""

from __future__ import annotations

import inspect
import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any

from numpy.typing import ArrayLike

from .._distributions.correlation import Correlation
from .._gp.design.near import limits_by_column
from .._study.study import Study, constants_as_written
from .._support.arguments import whole_number
from .._support.ends import Bounds, checked_bounds
from .._support.messages import counted, listing, warn
from .._support.run_results import UNNAMED
from .._support.types import Distribution
from .._surrogate.outputs import public_result
from .batches import FEWEST_RUNS, fill_to, fill_until_accurate, with_verdict
from .campaign import Campaign
from .execution import require_executor
from .logged_results import LoggedResults
from .problem import Problem
from .run_log import RunLog, open_log


def analyse(
    model: Callable[..., object],
    inputs: Mapping[str, Distribution] | Study,
    runs: int = 60,
    *,
    correlation: Correlation = None,
    file: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    retry: bool = False,
    near: ArrayLike | Mapping[str, ArrayLike] | None = None,
    error: float | None = None,
    bounds: Bounds | None = None,
) -> Any:
    """Plan some runs, make them, and fit a Gaussian process. Long work shows a progress bar.

    Each run is on disk as soon as it ends. If the call is interrupted or fails, a note on the
    exception names the file that has the runs. A run has failed if it raises an exception or gives
    no finite real number. It is then left out of the fit, with a `FitWarning`.

    Parameters
    ----------
    model : callable
        It takes one run's inputs as keyword arguments. It returns a number, an array of the same
        length in every run, or a dict of those. Anything else in the dict is kept in the file as
        text, and is not fitted.
    inputs : dict or Study
        Each input's name and its distribution, a SALib problem, or the result of `read_study`.
        A study's constants are passed to the model too, and its groups, correlation, bounds,
        `outputs` and `failed` are used. Its degree is not.
    runs : int, default 60
        The number of runs in all, with those that are already in `file`. With `error`, it is the
        most that there may be.
    correlation : dict, optional
        By pairs of names, as for `plan`. It replaces that of a study.
    file : str or path, optional
        A CSV file that keeps the runs. Those that it already has are used, and not made again, so
        choose a new name when the model changes. By default a temporary file is used, which is
        removed if every result was fitted. The file may be sorted or annotated between calls.
    executor : concurrent.futures.Executor, optional
        It makes the runs in parallel: a pool of threads or of processes, or Dask's
        `client.get_executor()`. It is not shut down. By default the runs are made in turn.
    retry : bool, default False
        Make the failed runs in `file` again, as after an outage.
    near : float, list of floats, or a dict of those by the outputs' names, optional
        Limits on the output. The new runs go where they best settle the probability of passing
        each, as for `plan`. If there are no runs yet, the first half are planned as usual.
    error : float, optional
        The error that is good enough, as a share of the standard deviation, such as 0.02. Batches
        are added until every output has a checked `loo_error` within it, which is then said on
        standard error. If `runs` is spent first, there is a `FitWarning`.
    bounds : (lower, upper), or a dict of such pairs by the outputs' names, optional
        Values that the output cannot pass, as for `learn`. They replace those of a study.

    Returns
    -------
    Surrogate, Curve or Outputs
        A `Surrogate` for a number, a `Curve` for an array, and for a dict, a dict of those. Each
        has the runs as `points` and `values`.

    Raises
    ------
    ValueError
        If the first five new runs all raise an exception, or return None, text or complex numbers.
        No more are made, and the model's own traceback is shown as the cause. Also if another call
        is using `file`.

    Examples
    --------
    >>> import esquad
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> inputs = {"force": (1, 5), "area": (1, 2)}
    >>> with ThreadPoolExecutor(4) as pool:
    ...     stress = esquad.analyse(lambda force, area: force / area, inputs, 20, executor=pool)
    >>> round(stress.mean, 2), stress.points.shape
    (2.08, (20, 2))
    """
    study = inputs if isinstance(inputs, Study) else None
    varying = inputs.inputs if isinstance(inputs, Study) else inputs
    constants, failure_codes = (constants_as_written(study), study.failed) if study else ({}, ())
    if study and correlation is None:
        correlation = study.correlation
    problem = Problem(varying, study, correlation, near, bounds)
    laws, count = problem.laws, whole_number("runs", runs, FEWEST_RUNS)
    _require_callable(model, [*(law.name for law in laws), *constants])
    require_executor(executor, model)
    _require_options(file, retry, near, error)
    if bounds is not None:
        checked_bounds(bounds)
    if study and study.degree is not None:
        warn("analyse does not use the study's degree. For that, call subsample and fit.")

    with open_log(file, laws) as log:
        campaign = Campaign(model, laws, log, executor, constants, failure_codes)
        problem.require_plannable(campaign.results().points, count)
        try:
            _make_runs(problem, campaign, count, error, retry)
            results = campaign.require_results()
            for text in campaign.warnings(results):
                warn(text)
            fits, is_finished = problem.fit(results), True
            if error is not None:
                fits, is_finished = with_verdict(fits, error, log)
            surrogates = public_result(fits, results.points, problem.values(results))
        except BaseException as stop:
            _note_where_the_runs_are(stop, log, executor)
            raise
        if file is None and is_finished:
            _remove_unless_needed(log, results, problem, surrogates)
    return surrogates


def _make_runs(
    problem: Problem, campaign: Campaign, count: int, error: float | None, retry: bool
) -> None:
    """Make any failed runs again that should be, and then the new runs, up to `count` in all."""
    earlier = campaign.results()
    # A file with no result at all was left by a faulty model, which has now been mended.
    starts_afresh = not (earlier.values or earlier.problems)
    if retry or starts_afresh:
        campaign.run_again(earlier.failed, stops_early=not earlier.values)
    if error is not None:
        fill_until_accurate(error, count, problem, campaign)
        return
    if problem.near is not None and not campaign.count:
        fill_to(max(count // 2, FEWEST_RUNS), problem, campaign)
    fill_to(count, problem, campaign)


def _require_callable(model: Callable[..., object], names: Sequence[str]) -> None:
    """Refuse a model that cannot be called with these keyword arguments."""
    try:
        inspect.signature(model).bind(**dict.fromkeys(names))
    except TypeError as error:
        raise ValueError(
            f"model must be a function that takes {listing(names)} by name: {error}. For one that "
            "takes an array, give lambda **x: model(numpy.array(list(x.values())))."
        ) from None
    except ValueError:
        pass  # a compiled function may not tell its arguments


def _require_options(file: object, retry: object, near: Any, error: Any) -> None:
    """Refuse options that make no sense. The names in `near` can only be checked by a run."""
    if not (file is None or isinstance(file, str | os.PathLike)):
        raise ValueError(f'file must be a name such as "runs.csv", not {file!r}.')
    if retry not in (True, False):
        raise ValueError(f"retry must be True or False, not {retry!r}.")
    if retry and file is None:
        raise ValueError("retry=True makes the failed runs in a file again. Give that as file.")
    if not (error is None or (isinstance(error, numbers.Real) and 0 < float(error) < 1)):
        raise ValueError(
            "error must be a share of the output's standard deviation, between 0 and 1, such as "
            f"0.02 for 2%, not {error!r}."
        )
    if near is not None:
        limits_by_column(near, list(near) if isinstance(near, Mapping) else [UNNAMED])


def _remove_unless_needed(
    log: RunLog, results: LoggedResults, problem: Problem, surrogates: Any
) -> None:
    """Remove a temporary file of runs, unless it holds something that the surrogates do not."""
    if results.failed or any(run.note for run in results.runs.values()):
        return  # a warning has named it
    fitted = len(surrogates) if isinstance(surrogates, dict) else 1
    if results.problems or fitted < len(problem.values(results).arrays):
        warn(f"The results that were not fitted are kept in {log.path}.")
    else:
        log.path.unlink(missing_ok=True)


def _note_where_the_runs_are(stop: BaseException, log: RunLog, executor: Executor | None) -> None:
    """Add to an exception the name of the file of runs, and how to go on from it."""
    if log.runs_on_disk:
        stop.add_note(
            f"The {counted(log.runs_on_disk, 'run')} so far can be found in {log.path}. To go on "
            f"from there, call analyse again with file={str(log.path)!r}, and with retry=True to "
            "make any failed runs again."
        )
    if executor is not None and isinstance(stop, KeyboardInterrupt):
        stop.add_note(
            f"Runs that the executor still finishes are added to {log.path}, until that is changed "
            "or used again."
        )
