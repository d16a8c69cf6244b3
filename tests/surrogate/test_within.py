"""The chance of meeting limits, and its indices, against closed forms."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import esquad

NORMALS = dict.fromkeys("abc", stats.norm())


@pytest.fixture(scope="module")
def fits():
    points = np.random.default_rng(0).normal(size=(40, 3))
    design = esquad.Design.from_points(esquad.Basis.total_order(NORMALS, 1), points)
    a, b, _ = design.points.T
    return esquad.fit(design, {"u": a, "v": b, "sum": 0.8 * a + 0.6 * b, "T": np.array([a, b]).T})


@pytest.mark.parametrize(("p", "q"), [(0.7, 0.9), (0.995, 0.998), (0.05, 0.1)])
def test_independent_limits_multiply(fits, p, q):
    """Passing is the product of two indicators, with the means p and q."""
    spec = fits.within({"u": stats.norm.interval(p)}, v=(None, stats.norm.ppf(q)))
    alone = np.array([p * (1 - p) * q**2, q * (1 - q) * p**2, 0]) / (p * q * (1 - p * q))
    assert spec.probability == approx(p * q, abs=0.05 * min(p * q, 1 - p * q))
    assert spec.interval[0] < p * q < spec.interval[1]
    assert list(spec.sobol_first.values()) == approx(alone, abs=0.02)
    assert list(spec.sobol_total.values()) == approx([1 - alone[1], 1 - alone[0], 0], abs=0.02)


def test_limits_on_outputs_that_move_together(fits):
    expected = 1 / 4 + np.arcsin(0.8) / (2 * np.pi)
    assert fits.within(u=(0, None), sum=(0, None)).probability == approx(expected, abs=0.002)
    assert fits["T"].within(upper=0).probability == approx(1 / 4, abs=0.002)
    assert fits.within({"T": (None, 0), "T[0]": (-1, 5)}).probability == approx(0.1707, abs=0.002)


def test_correlated_inputs():
    """For signs of normals with the correlation r, E[I I'] - 1/4 is arcsin(r) / (2 pi)."""
    inputs = {"a": stats.norm(), "b": stats.norm()}
    spec = esquad.analyse(lambda a, b: a, inputs, 10, correlation={("a", "b"): 0.8}).within(0)
    by_b = np.arcsin(0.8**2) * 2 / np.pi
    assert spec.sobol_first == approx({"a": 1, "b": by_b}, abs=0.02)
    assert spec.sobol_total == approx({"a": 1 - by_b, "b": 0}, abs=0.02)


def test_noise_counts_as_one_more_input():
    rng, inputs = np.random.default_rng(0), {"a": stats.norm(), "b": stats.norm()}
    x = rng.normal(size=(3000, 2))
    design = esquad.Design.from_points(esquad.Basis.total_order(inputs, 1), x)
    spec = esquad.fit(design, x[:, 0] + rng.normal(size=3000)).within(0)
    assert spec.sobol_first == approx({"a": 1 / 3, "b": 0}, abs=0.03)
    assert spec.sobol_total == approx({"a": 2 / 3, "b": 0}, abs=0.03)


def test_rare_failures_get_a_chance_but_no_indices(fits):
    spec = fits.within(u=(-5, 5), v=(None, 5))
    assert 1 - spec.probability == approx(3 * stats.norm.sf(5), rel=0.1)
    assert np.isnan(spec.sobol_total["a"])
    assert "failures are too rare" in spec.summary()
    with pytest.warns(esquad.FitWarning, match="Nothing that was sampled of the fit meets"):
        assert "passes are too rare" in fits["u"].within(100).summary()


def test_a_result_that_equals_a_limit_meets_it():
    inputs = {"n": {1: 0.2, 2: 0.3, 3: 0.4, 4: 0.1}}
    surrogate = esquad.project(esquad.Basis.total_order(inputs, 1), lambda x: 0.1 * x[:, 0])
    with pytest.warns(esquad.FitWarning, match="no interval"):
        spec = surrogate.within(0.2, 0.3)
    assert (spec.probability, spec.interval) == (approx(0.7, abs=1e-3), None)


def test_interval_of_a_rough_fit_holds_the_truth():
    points = np.random.default_rng(0).random((25, 2))
    spec = esquad.learn({"a": (0, 1), "b": (0, 1)}, points, points.max(axis=1)).within(0.4, 0.8)
    low, high = spec.interval
    assert low < 0.8**2 - 0.4**2 < high
    assert 0.05 < high - low < 0.7


def test_summary_and_plot_take_limits_and_quantiles(fits):
    text = fits["u"].summary(above=1, below=[-2], quantiles=[0.05])
    assert "chance above 1      0.159" in text
    assert "chance below -2     0.022" in text
    assert "5% quantile         -1.64" in text
    legend = fits["u"].plot(above=1).axes[1].get_legend()
    assert any("above 1: 0.159" in each.get_text() for each in legend.get_texts())
    assert fits.summary(above={"v": 0}).count(" 0.5 ") == 1


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({}, "needs limits"),
        ({"U": (0, 1)}, "Did you mean 'u'"),
        ({"u": 1}, "two numbers"),
        ({"u": "01"}, "two numbers"),
        ({"u": (np.nan, 1)}, "two numbers"),
        ({"u": (1, 0)}, "lower end below"),
        ({"u": (None, None)}, "both open"),
    ],
)
def test_bad_limits_are_named(fits, limits, message):
    with pytest.raises(ValueError, match=message):
        fits.within(limits)


def test_command(user):
    user.study(degree=1)
    runs = user.design("--runs", 4).eval("y = a + b").eval("z = a")
    within = user.fit(runs, "--within", "y=:1", "--within", "z=0.5:2")["within"]
    assert within["probability"] == approx(1 / 8, abs=0.002)
    assert within["limits"] == {"y": [None, 1], "z": [0.5, 2]}
    assert json.dumps(within["sobol_total"]).startswith('{"a": 0.')
    command = "fit", "study.toml", "runs.csv", "--within"
    assert "y at most 0.5, z at most 0.5\n  chance within       0.125" in (
        user.succeeds(*command, ":0.5").stdout
    )
    for text, message in [("y=1", "LOWER:UPPER"), ("x=0:1", "no output"), ("y=2:1", "lower end")]:
        assert message in user.refused(*command, text)
