"""Columns that say how each run ended, and the failures that a study declares."""

import re

import numpy as np
import pytest
from tables.twelve_runs import RUNS, assert_clean, in_run_5


@pytest.fixture(autouse=True)
def study(user):
    user.study(1)


@pytest.mark.parametrize(
    ("name", "usual", "odd", "result"),
    [
        ("status", "ok", "FAILED", 0),
        ("Zustand", "fertig", "Abbruch", 11),
        ("notes", "", "no mesh", 0),
        ("notes", "", "diverged", 11),
        ("ok", True, False, 11),
        ("rc", 0, 139, 0),
        ("ierr", 0, 3, 11),
        ("status", "0", "E17", 0),
        ("message", "done in 12 s", "segfault", 11),
        ("converged", 1, 0, 11),
    ],
)
def test_run_that_a_column_sets_apart_is_named(user, name, usual, odd, result):
    runs = RUNS.assign(y=RUNS.y.where(RUNS.run != 5, result), **{name: in_run_5(usual, odd)})
    user.fit(runs)
    (warning,) = (line for line in user.warnings.splitlines() if "still used" in line)
    assert re.findall(r"run \d+", warning) == ["run 5"]
    if isinstance(odd, str):
        user.study(1, re.search(r"failed = \[.*\]", warning)[0])
        assert_clean(user.fit(runs), runs=11)
        assert "still used" not in user.warnings


@pytest.mark.parametrize("cell", ["-999", "-9.99E+02", "9.99e99"])
def test_declared_code_is_a_failed_run(user, cell):
    user.study(1, "failed = [-999, 9.99e99]")
    assert_clean(user.fit(RUNS.assign(y=RUNS.y.where(RUNS.run != 5, cell))), runs=11)
    assert "No result for run 5" in user.warnings


@pytest.mark.parametrize(
    ("name", "usual", "odd"),
    [
        ("status", "ok", " Not_Converged. "),
        ("Zustand", "", "3 tries"),
        ("rc", 0, 139),
        ("rc", 0, 3),
        ("ok", True, False),
    ],
)
def test_declared_word_in_a_status_fails_the_whole_run(user, name, usual, odd):
    user.study(1, 'failed = ["not converged", "3 tries", "139", 3, "false"]')
    runs = RUNS.assign(y=RUNS.y.where(RUNS.run != 5, 11), **{name: in_run_5(usual, odd)})
    assert_clean(user.fit(runs), runs=11)
    assert user.warnings.startswith("Warning: y: No result for run 5")


@pytest.mark.parametrize(("settings", "z"), [("", -999), ('outputs = ["y"]', in_run_5(2.5, -999))])
def test_declared_number_in_other_results_costs_no_run(user, settings, z):
    user.study(1, f"failed = [-999]\n{settings}")
    assert_clean(user.fit(RUNS.assign(z=z)))


@pytest.mark.parametrize("word", ["diverged", "-999", "3 tries"])
def test_declared_word_among_results_fails_that_result_alone(user, word):
    user.study(1, f'failed = ["{word}"]')
    assert_clean(user.fit(RUNS.assign(y=RUNS.y.where(RUNS.run != 5, word), z=RUNS.a)), ["y", "z"])
    assert user.warnings.startswith("Warning: y: No result for run 5")


FLAGS = ["valid", "OK", "status", "rc", "exit_mach", "n_failed", "success", "failed_flag"]


@pytest.mark.parametrize("name", FLAGS)
def test_flag_beside_true_results_is_an_output(user, name):
    result = user.fit(RUNS.assign(**{name: 1 * (RUNS.a > 0.5)}))
    assert_clean(result, ["y", name])
    assert 0.3 < result["outputs"][name]["mean"] < 0.7


def test_flag_is_an_output_though_another_exists_only_where_it_is_set(user):
    runs = RUNS.assign(failed=1 * (RUNS.a > 0.5), cycles=RUNS.b.where(RUNS.a > 0.5))
    assert_clean(user.fit(runs), ["y", "failed", "cycles"])


@pytest.mark.parametrize("name", FLAGS)
@pytest.mark.parametrize("result", [np.nan, 0, -1e10])
def test_flag_of_failed_runs_is_no_output_and_says_so(user, name, result):
    runs = RUNS.assign(y=RUNS.y.where(RUNS.run != 5, result), **{name: in_run_5(1, 0)})
    assert list(user.outputs(runs)) == ["y"]
    assert re.search(f"(not fitted: '{name}'|nor is {name}).*`outputs`", user.warnings)
