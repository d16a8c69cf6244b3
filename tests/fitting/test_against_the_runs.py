"""A fit is checked against its own runs, and each cause gets one warning."""

import re
import shlex
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from scipy.stats import qmc

import esquad

DEGREES = pytest.mark.parametrize("degree", [None, 2])


def model(x):
    return 2 * x[:, 0] + np.sin(2 * x[:, 1]) + x[:, 0] * x[:, -1] ** 2


def slopes(x):
    steps = 1e-6 * np.eye(x.shape[1])
    return np.column_stack([model(x + step) - model(x - step) for step in steps]) / 2e-6


def random(runs, inputs, seed=0):
    return np.random.default_rng(seed).random((runs, inputs))


@pytest.mark.parametrize("degree", [None, 3])
def test_wild_run_is_named_with_the_fit_without_it(user, case, degree):
    y = user.outputs(case("one_wild_run", degree))["y"]
    (text,) = y["warnings"]
    assert "contradict run 12 " in text
    without = re.search(r"mean would be (\S+) and the standard deviation ([\d.]+)", text)
    assert [float(x) for x in without.groups()] == approx([2.167, 1.5], abs=0.05)
    assert y["mean"] != approx(2.167, abs=0.05)  # it is not dropped


@DEGREES
@pytest.mark.parametrize(
    ("runs", "inputs", "noise", "factors"),
    [
        (20, 2, 0, {4: -1}),
        (30, 3, 0, {4: 0.001}),
        (60, 5, 0.05, {4: 10}),
        (60, 3, 0, {4: 100, 9: 100}),
        (60, 3, 0, {4: 1000, 9: 10}),
    ],
)
def test_wild_runs_of_other_kinds(fitted, degree, runs, inputs, noise, factors):
    points = random(runs, inputs)
    values = 2 + model(points) + noise * np.random.default_rng(1).normal(size=runs)
    values[list(factors)] *= list(factors.values())
    (text,) = fitted(points, values, degree).warnings
    assert set(re.findall(r"run (\d+)", text)) == {str(row + 1) for row in factors}


def test_wild_repeat_is_named_itself(fitted):
    points = np.repeat(random(25, 2), 3, axis=0)
    values = model(points)
    values[31] *= 100
    (text,) = fitted(points, values, 3).warnings
    assert "contradict run 32:" in text


def test_wild_run_in_a_design_with_none_to_spare():
    design = esquad.subsample(esquad.Basis.total_order(dict.fromkeys("abc", stats.uniform()), 2))
    values = model(design.points)
    values[3] *= 100
    assert "contradict run 4:" in esquad.fit(design, values).warnings[0]


def test_derivatives_in_other_units_are_named_and_left_out(user, case):
    y = user.outputs(case("gradient_in_other_units"))["y"]
    (text,) = y["warnings"]
    assert "d(y)/d(b), which would have to be 57.3 times" in text
    assert (y["mean"], y["sobol_total"]["b"]) == approx((2.167, 0.192), abs=1e-3)


@pytest.mark.parametrize(
    ("runs", "factors"),
    [(10, [1, -1, 1]), (20, [1, 1, 0]), (20, [2, 1, 1]), (20, [1e3, 1e3, 1e3]), (12, [1, 1, 1])],
)
def test_only_the_wrong_derivatives_are_named(fitted, runs, factors):
    points = random(runs, 3)
    surrogate = fitted(points, model(points), gradients=slopes(points) * factors)
    named = re.findall(r"/d\((\w)\)", str(surrogate.warnings))
    assert named == [name for name, factor in zip("abc", factors, strict=True) if factor != 1]
    assert surrogate.mean == approx(1 + (1 - np.cos(2)) / 2 + 1 / 6, abs=0.01)


@pytest.mark.parametrize(("name", "std"), [("rare_breakdown", 1.45), ("step", 0.668)])
def test_step_or_corner_is_fitted_or_doubted(user, case, name, std):
    y = user.outputs(case(name))["y"]
    assert y["variance"] ** 0.5 == approx(std, rel=0.1) or [
        text[:34] for text in y["warnings"]
    ] == ["The runs have a standard deviation"]


def test_spread_unlike_that_of_the_runs_is_doubted(user):
    runs = pd.DataFrame(np.random.default_rng(26).normal(size=(30, 2)), columns=["a", "b"])
    user.study(3, **dict.fromkeys("ab", '{ distribution = "normal", mean = 0, std = 1 }'))
    user.fit(runs.eval("y = tanh(2 * a) + b / 5"))
    assert "The runs have a standard deviation of" in user.warnings
    user.succeeds(*shlex.split(re.search("runs: esquad (.*)", user.warnings)[1]))


@DEGREES
def test_dependence_without_correlation(user, case, degree):
    found = user.outputs(case("dependent_uncorrelated", degree))["y"]["warnings"]
    assert found[0].startswith("a and b depend on each other")


@pytest.mark.parametrize(
    "second",
    [
        lambda a, u: 0.9 * (2 * a - 1) ** 2 + 0.1 * u,
        lambda a, u: 0.5 + np.sign(u - 0.5) * np.sqrt(a * (1 - a)),
        lambda a, u: 0.5 + (u - 0.5) * np.abs(2 * a - 1),
    ],
)
def test_other_dependences(fitted, second):
    points = random(200, 4)
    points[:, 2] = second(points[:, 0], points[:, 2])
    assert "a and c depend" in str(fitted(points, model(points), 1).warnings)


def test_runs_that_trace_a_limit_are_not_called_dependent():
    inputs, angles = dict.fromkeys("ab", stats.norm()), np.random.default_rng(0).uniform(0, 7, 60)
    ring = 3.5 * np.column_stack([np.cos(angles), np.sin(angles)])
    points = np.vstack([stats.norm.ppf(qmc.Sobol(2, rng=0).random(16)), ring])
    assert esquad.learn(inputs, points, np.sum(points**2, axis=1)).warnings == ()
    assert "depend" in str(esquad.learn(inputs, ring, ring[:, 0]).warnings)


@pytest.mark.parametrize(
    ("rest", "cause"), [(0, "x10 + x11 is 1 in every run"), (1, "and the other inputs depend")]
)
def test_parts_of_a_mixture_depend_on_each_other(rest, cause):
    points = np.random.default_rng(0).dirichlet([5] * 12 + [0.3] * rest, 400)[:, :12]
    inputs = {f"x{n}": stats.beta(5, 55) for n in range(12)}
    surrogate = esquad.fit(
        esquad.Design.from_points(esquad.Basis.total_order(inputs, 1), points.round(3)),
        points[:, 0],
    )
    assert cause in surrogate.warnings[0]


@pytest.mark.parametrize(("runs", "inputs"), [(16, 2), (128, 10), (256, 10)])
def test_sobol_points_are_not_called_dependent(fitted, runs, inputs):
    points = qmc.Sobol(inputs, rng=0).random(runs)
    assert fitted(points, points.sum(axis=1), 1).warnings == ()


@DEGREES
def test_output_that_never_varied_is_not_called_certain(user, case, degree):
    done = user.succeeds("fit", "study.toml", case("all_zero", degree))
    assert done.stderr.count("Warning") == 1
    assert "20 runs cannot rule out a region of up to 14%" in done.stderr
    assert "unknown" in re.search("error estimate.*", done.stdout)[0]


def test_round_off_is_not_variation(fitted):
    points = random(20, 2)
    (text,) = fitted(points, (points[:, 0] + 0.7) - points[:, 0], 1).warnings
    assert text.startswith("The result is 0.7 in every run")


def test_curve_may_start_at_a_constant(fitted):
    points = random(20, 2)
    fits = fitted(points, {f"T[{t}]": t * points.sum(axis=1) for t in range(3)}, 1)
    assert [fit.warnings for fit in fits.values()] == [()] * 3


def test_estimate_near_zero_does_not_hide_a_long_tail(user, case):
    (text,) = user.outputs(case("long_tail_with_a_degree"))["y"]["warnings"]
    assert re.match("k has so long a tail.*Remove the degree", text)
    y = user.outputs(case("long_tail_with_a_degree", degree=None))["y"]
    assert y["sobol_total"]["k"] == approx(0.36, abs=0.02)


def test_output_is_not_spoiled_by_rough_neighbours(user, case):
    y = user.outputs(case("good_among_rough"))["y"]
    assert y["variance"] ** 0.5 == approx(0.539, abs=1e-3)
    assert y["loo_error"] < 1e-3


@DEGREES
@pytest.mark.parametrize("codes", [[-999, 9999], [-999, -1, 1e30], [-9999, -999, 999, 9999]])
def test_several_codes_for_failure_are_all_named(fitted, degree, codes):
    points = random(40, 2)
    values = 5 + model(points)
    values[: len(codes)] = codes
    (text,) = fitted(points, values, degree).warnings
    assert f"failed = [{', '.join(f'{code:g}' for code in codes)}]" in text


def test_most_serious_warning_comes_first(fitted):
    points = random(60, 3) * [1, 1, 0.5]
    values = model(points)
    values[[3, 8]] = np.nan, 100 * values[8]
    with pytest.warns(esquad.FitWarning) as issued:
        found = fitted(points, values, 2, recover=True).warnings
    assert [text[:12] for text in found] == ["The other ru", "The runs spa", "No result fo"]
    assert [str(each.message) for each in issued] == list(found)


@pytest.mark.parametrize("degree", [None, 4])
def test_prediction_outside_a_range_is_warned_of(fitted, degree, tmp_path):
    points = random(40, 2)
    surrogate = fitted(points, (1 + points[:, 0]) * (1 + points[:, 1]) ** 3, degree)
    esquad.save(tmp_path / "fit.json", {"y": surrogate})
    for each in (surrogate, esquad.load(tmp_path / "fit.json")["y"]):
        with warnings.catch_warnings(action="error"):
            each([[0, 1], [1, 0]])
        with pytest.warns(esquad.FitWarning) as issued:
            value = each([[0.5, 0.5], [1, 19]])[1]
        said = " ".join(str(warning.message) for warning in issued)
        assert "b is outside its range [0, 1] at 1 point, first at points[1]" in said
        assert "clipped" in said or value == approx(16_000, rel=0.2)


def test_command_says_that_it_clipped(user):
    user.study(None)
    user.fit(user.design().eval("y = exp(6 * a + b)"), "-o", "fit.json")
    pd.DataFrame({"a": [0.5, 50], "b": 0.5}).to_csv("points.csv", index=False)
    assert "1 row lies so far beyond" in user.succeeds("predict", "fit.json", "points.csv").stderr
