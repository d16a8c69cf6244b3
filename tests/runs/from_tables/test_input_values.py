"""Runs outside the study's ranges: a wider design is used, and a mistake is refused."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

NOTE = "All are used"


def uniform(lower, upper):
    return f'{{ distribution = "uniform", lower = {lower}, upper = {upper} }}'


def test_central_composite_design(user):
    user.study(2, **dict.fromkeys("abc", uniform(-1, 1)))
    points = [*itertools.product([-1, 1], repeat=3), *np.eye(3) * 1.682, *np.eye(3) * -1.682]
    runs = pd.DataFrame([*points, (0, 0, 0)], columns=list("abc"))
    y = user.outputs(runs.eval("y = 10 + 2 * a - b + c / 2 + a * b + 0.8 * c**2"))["y"]
    assert (y["mean"], y["variance"]) == approx((10 + 0.8 / 3, 5.25 / 3 + 1 / 9 + 0.64 * 4 / 45))
    assert [NOTE in line for line in user.warnings.splitlines()] == [True]


@pytest.mark.parametrize("degree", [None, 1, 2, 3])
@pytest.mark.parametrize(
    ("law", "mean", "variance"),
    [
        (uniform(11, 13), 12, 1 / 3),
        (uniform(10, 12), 11, 1 / 3),
        (uniform(11.8, 12.2), 12, 0.04 / 3),
        ('{ distribution = "triangular", lower = 11, mode = 11, upper = 14 }', 12, 0.5),
        ('{ distribution = "normal", mean = 12, std = 0.1 }', 12, 0.01),
    ],
)
def test_old_runs_answer_for_an_edited_study(user, unit, degree, law, mean, variance):
    user.study(degree, a=uniform(10, 14), b=unit)
    runs = user.design().eval("y = 3 * a + b")
    user.study(degree, a=law, b=unit)
    y = user.outputs(runs)["y"]
    assert (y["mean"], y["variance"]) == approx((3 * mean + 0.5, 9 * variance + 1 / 12), rel=1e-3)
    assert user.warnings.count(NOTE) == 1
    assert "No run has" not in user.warnings
    assert "normal" in law or "Dropped" not in user.warnings


def test_files_cover_the_range_together(user, unit):
    runs = pd.DataFrame({"a": np.linspace(-0.5, 1.5, 9)}).eval("y = a * a")
    user.study(2, a=unit)
    runs[:4].to_csv("first.csv", index=False)
    assert user.outputs(runs[4:], "first.csv")["y"]["mean"] == approx(1 / 3)
    assert "do not cover" in user.refused("fit", "study.toml", "first.csv")


@pytest.mark.parametrize("degree", [None, 1, 2])
@pytest.mark.parametrize("ends", [(0, 1), (-1, 1), (1, 5), (20, 100)])
@pytest.mark.parametrize("change", ["a * 1000", "a * 100", "a * 10", "a + 273.15", "-a - 1"])
def test_wrong_units_are_refused(user, unit, degree, ends, change):
    user.study(degree, a=uniform(*ends), b=unit)
    user.design().eval(f"y = a + b\na = {change}").to_csv("runs.csv", index=False)
    assert "Check the units" in user.refused("fit", "study.toml", "runs.csv")


@pytest.mark.parametrize("slip", [5.5, 155])
def test_one_mistyped_input_is_refused_with_its_line(user, slip):
    user.study(None, a=uniform(50, 60))
    Path("runs.csv").write_text(f"a,y\n50,1\n52,2\n{slip},3\n56,4\n58,5\n60,6\n")
    assert f"line 4: a = {slip} is outside" in user.refused("fit", "study.toml", "runs.csv")
