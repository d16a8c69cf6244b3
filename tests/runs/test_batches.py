"""`analyse(error=...)`, which adds batches until the fit is good enough."""

import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import esquad
from esquad._runs import stopping

pytestmark = pytest.mark.usefixtures("scratch")

BOX = {"a": (0, 1), "b": (0, 1)}


def waves(a, b):
    return np.sin(9 * a) * np.cos(5 * b) + a * b


def test_batches_stop_once_the_error_is_met_and_the_same_call_makes_no_more(capsys):
    with warnings.catch_warnings(action="error"):
        fit = esquad.analyse(waves, BOX, 200, error=0.02, file="runs.csv")
    runs = len(fit.values)
    assert 20 < runs < 100
    assert f"After {runs} runs, the error estimate is within the 2%" in capsys.readouterr().err
    assert fit.checked
    fresh = np.random.default_rng(0).random((2000, 2))
    assert np.std(fit(fresh) - waves(*fresh.T)) < 0.04 * fit.std

    again = esquad.analyse(lambda a, b: pytest.fail("run"), BOX, 200, error=0.02, file="runs.csv")
    assert np.array_equal(again.coefficients, fit.coefficients)


def test_spent_budget_is_a_warning_that_names_a_file_to_go_on_from():
    def model(a, b):
        return {"easy": a, "fixed": 1, "curve": [0, waves(a, b)]}

    with pytest.warns(esquad.FitWarning, match="budget of 17 runs is spent.*not yet") as caught:
        fits = esquad.analyse(model, BOX, 17, error=0.02)
    assert len(fits["easy"].values) == 17
    assert "budget of 17 runs is spent" in fits.summary()
    file = Path(re.search("file='(.+)'", str(caught[-1].message))[1])
    more = esquad.analyse(model, BOX, 200, error=0.02, file=file)
    assert np.array_equal(more["easy"].points[:17], fits["easy"].points)
    assert (more["curve"].loo_error <= 0.02, len(more["easy"].values) < 100) == (True, True)


def test_output_that_has_never_varied_is_no_reason_to_stop():
    with pytest.warns(esquad.FitWarning, match="cannot show that the error is within"):
        assert len(esquad.analyse(lambda a, b: 0, BOX, 12, error=0.5).values) == 12


def test_batch_has_a_run_for_each_worker():
    with ThreadPoolExecutor(24) as pool:
        assert len(esquad.analyse(lambda a, b: a, BOX, 99, error=0.1, executor=pool).values) == 24


@pytest.mark.parametrize(
    ("other", "expected"),
    [((0.02, True), True), ((0.03, True), False), ((0.0, False), False), ((None, True), False)],
)
def test_every_estimate_must_be_checked_and_small(other, expected):
    assert stopping.is_accurate([(0.01, True), other], 0.02) == expected


@pytest.mark.parametrize("error", [0, 2, -0.1, True, "2%", np.nan, [0.1]])
def test_bad_error_is_refused_before_any_run(error):
    with pytest.raises(ValueError, match=r"such as 0\.02"):
        esquad.analyse(lambda a, b: pytest.fail("run"), BOX, 20, error=error)
