"""Which columns are outputs. One that could be a result is never dropped in silence."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from tables.twelve_runs import COMMAND, RUNS, WHOLE, assert_clean, in_run_5, text


@pytest.fixture(autouse=True)
def study(user):
    user.study(1)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("seed", WHOLE),
        ("slurmJobId", WHOLE),
        ("Auftrag", np.cumsum(WHOLE)),
        ("version", in_run_5("2.1.1", "2.1")),
        ("version", in_run_5("2.1", "2.1-rc1")),
        ("version", [*(f"2.{n}" for n in range(1, 10)), "2.9.1", "2.9.2", "3.1"]),
        ("elapsed", [*(f"{n / 3.1:.2f}" for n in WHOLE[1:]), "1m 3.2s"]),
        ("PID", WHOLE),
        ("Versuch", np.argsort(WHOLE) + 200),
        ("elapsed", [*range(50, 60), "1:00", "1:07"]),
    ],
)
def test_column_of_bookkeeping_is_passed_over_and_named(user, name, cells):
    assert_clean(user.fit(RUNS.assign(**{name: cells})))
    assert f"not fitted: {name!r}" in user.warnings
    user.study(1, 'outputs = ["y"]')
    assert_clean(user.fit(Path("runs.csv")))
    assert user.warnings == ""


@pytest.mark.parametrize("name", ["NO", "I_d", "index", "iterations", "seedlings"])
def test_whole_numbers_that_do_not_count_rows_are_an_output(user, name):
    assert_clean(user.fit(RUNS.assign(**{name: WHOLE})), ["y", name])


def test_slip_among_results_is_refused(user):
    Path("runs.csv").write_text(text(RUNS.assign(z=RUNS.y.where(RUNS.run != 5, "12 kN"))))
    assert "run 5 (line 6), z = '12 kN'" in user.refused(*COMMAND)


def test_listed_outputs_alone_are_fitted(user):
    runs = RUNS.rename(columns={"y": "Lift [N]"}).assign(seed=WHOLE, cost="1,234", other=1.5)
    user.study(1, 'outputs = ["lift", "seed"]')
    assert_clean(user.fit(text(runs, sep=";")), ["lift", "seed"])
    user.study(1, 'outputs = ["others"]')
    assert "no column for the output 'others'. Did you mean 'other'?" in user.refused(*COMMAND)


@pytest.mark.parametrize("name", ["run", "Run", "run.1", "run_id"])
def test_results_pasted_in_another_order_are_refused(user, name):
    results = RUNS.sort_values("run", key=lambda run: run.astype(str), ignore_index=True)
    pasted = pd.concat([RUNS.iloc[:, :3], results.run.rename(name), results.y], axis=1)
    Path("runs.csv").write_text(text(pasted))
    assert f"line 3 is run 2 in column 1, but {name} 10 in column 4" in user.refused(*COMMAND)


def test_run_numbers_in_another_order_under_another_name(user):
    pasted = RUNS.assign(case=RUNS.run[::-1].to_numpy())
    user.fit(pasted)
    assert "line 2 is run 1 in column 1, but case 12 in column 5" in user.warnings
    Path("runs.csv").write_text(text(pasted.set_axis(["Lauf", "a", "b", "y", "Lauf"], axis=1)))
    assert "Sort the two parts alike" in user.refused(*COMMAND)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("valid", in_run_5(True, False)),
        ("mode_id", in_run_5(0, 1)),
        ("Note", RUNS.a.where(RUNS.run != 5)),
        ("NO", np.cumsum(WHOLE)),
    ],
)
def test_column_that_could_be_a_result_is_named(user, name, cells):
    assert_clean(user.fit(RUNS.assign(**{name: cells})))
    assert f"not fitted: {name!r}" in user.warnings


def test_result_that_is_named_run(user):
    assert_clean(user.fit(RUNS.assign(run=RUNS.a * 7)))
    assert "If it is a result, rename it" in user.warnings


@pytest.mark.parametrize(("one", "other", "said"), [("Cd", "CD", True), ("Drag", "drag", False)])
def test_symbols_that_differ_by_case_are_joined_with_a_word(user, one, other, said):
    RUNS[6:].rename(columns={"y": other}).to_csv("later.csv", index=False)
    assert_clean(user.fit(RUNS[:6].rename(columns={"y": one}), "later.csv"), [one])
    assert (f"{other!r} as {one!r}" in user.warnings) == said
