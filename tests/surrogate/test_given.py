"""`given` and `sample`, against closed forms."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import esquad

STORED = Path(__file__).parents[1] / "study/stored"
INPUTS = {"a": (0, 2), "b": stats.norm(1, 0.5), "c": (0, 1)}


def model(a, b, c):
    return a * b + c


def exact(a, b, c):
    """The mean, variance, and first-order and total indices, from each input's (mean, variance)."""
    alone, pair = np.array([a[1] * b[0] ** 2, b[1] * a[0] ** 2, c[1]]), a[1] * b[1]
    variance = alone.sum() + pair
    return (
        a[0] * b[0] + c[0],
        variance,
        alone / variance,
        (alone + pair * np.array([1, 1, 0])) / variance,
    )


def with_a_degree(inputs=INPUTS, function=model):
    design = esquad.subsample(esquad.Basis.total_order(inputs, 2), nodes=6, runs=30)
    return esquad.fit(design, function(*design.points.T))


@pytest.fixture(scope="module")
def learned():
    return esquad.analyse(model, INPUTS, 24)


@pytest.mark.parametrize("kind", ["learned", "degree", "loaded before", "loaded after"])
def test_statistics_are_those_of_the_new_inputs(learned, kind, tmp_path):
    def reloaded(surrogate):
        esquad.save(tmp_path / "fit.json", {"y": surrogate})
        return esquad.load(tmp_path / "fit.json")["y"]

    surrogate = {"degree": with_a_degree, "loaded before": lambda: reloaded(learned)}.get(
        kind, lambda: learned
    )()
    tight = surrogate.given({"a": (0.5, 1.5)}, c=0.25)
    tight = reloaded(tight) if kind == "loaded after" else tight
    mean, variance, first, total = exact((1, 1 / 12), (1, 0.25), (0.25, 0))
    assert (tight.mean, tight.variance) == approx((mean, variance), rel=2e-3)
    assert list(tight.sobol_first.values()) == approx(first, abs=0.01)
    assert list(tight.sobol_total.values()) == approx(total, abs=0.01)
    assert list(tight.shapley.values()) == approx((first + total) / 2, abs=0.01)
    assert tight.sobol_total["c"] == 0
    assert tight.probability_above(0.25) == approx(stats.norm.cdf(2), abs=0.001)
    assert tight(surrogate.points) == approx(surrogate(surrogate.points))
    assert np.array_equal(tight.values, surrogate.values)
    assert "c = 0.25" in tight.summary()
    assert (tight.intervals is None) == (kind == "degree")
    if tight.intervals:
        assert tight.intervals.std[0] < variance**0.5 < tight.intervals.std[1] < 1.01 * tight.std
    assert surrogate.mean == approx(1.5, abs=1e-3)


def test_changes_add_up_and_pairs_have_an_index():
    tight = with_a_degree().given(c=0).given(b=stats.norm(0.9, 0.5))
    first = exact((1, 1 / 3), (0.9, 0.25), (0, 0))[2]
    assert tight.sobol("a", "b") == approx(1 - first.sum(), abs=0.01)
    assert tight.sobol_group("a", "b") == approx((1, 1), abs=0.01)


def test_with_every_input_fixed_it_is_the_prediction(learned):
    point = learned.given(a=2, b=1.5, c=0)
    assert (point.mean, point.std) == approx((3, 0), abs=1e-3)
    assert point.intervals.mean[0] < 3 < point.intervals.mean[1]
    assert np.isnan(point.sobol_total["a"])


def test_error_estimate_and_intervals_follow_the_new_inputs():
    """The runs are dense where a is low, so the fit is rough only where it is high."""
    points = np.random.default_rng(1).random((30, 2)) ** [2, 1]
    wavy = lambda x: np.sin(9 * x[:, 0]) + np.sin(4 * x[:, 1])  # noqa: E731
    surrogate, errors = esquad.learn({"a": (0, 1), "b": (0, 1)}, points, wavy(points)), []
    for low, high in (0, 0.2), (0.8, 1):
        part = surrogate.given(a=(low, high))
        x = part.sample(4000, rng=0).to_numpy()
        error = np.sqrt(np.mean((x[:, 2] - wavy(x)) ** 2)) / part.std
        assert error / 2 < part.loo_error < 10 * error
        mean = (np.cos(9 * low) - np.cos(9 * high)) / 1.8 + (1 - np.cos(4)) / 4
        assert part.intervals.mean[0] < mean < part.intervals.mean[1]
        errors.append(part.loo_error)
    assert errors[1] > 3 * errors[0]


@pytest.mark.parametrize("change", [{"a": (0, 3)}, {"a": -1}, {"b": stats.norm(1, 1.5)}])
def test_leaving_the_runs_behind_is_warned_of(change):
    with pytest.warns(esquad.FitWarning, match="beyond the runs"):
        assert not with_a_degree().given(change).checked


def test_the_ends_of_a_range_are_not_beyond_the_runs(learned):
    assert learned.given(a=2, c=0).warnings == ()


def test_labels_and_logarithms():
    inputs = {"x": (1, 5), "metal": ["alu", "steel", "tin"]}
    factors = {"alu": 1, "steel": 2, "tin": 4}
    surrogate = esquad.analyse(lambda x, metal: factors[metal] * x**1.5, inputs, 24)
    assert "log(x)" in surrogate.changes
    mixed = surrogate.given(x=4, metal={"steel": 0.75, "tin": 0.25})
    assert mixed.mean == approx(20, rel=1e-3)
    assert set(mixed.sample(50, rng=0)["metal"]) == {"steel", "tin"}
    # A normal distribution reaches below 0, where the logarithm has no value.
    normal = surrogate.given(x=stats.norm(3, 0.7), metal="alu")
    assert normal.mean == approx(stats.norm(3, 0.7).expect(lambda x: x**1.5, lb=0), rel=1e-3)
    for change, message in ({"x": -1}, "no prediction"), ({"metal": "steal"}, "'steel'"):
        with pytest.raises(ValueError, match=message):
            surrogate.given(change)


def test_correlations_are_kept_but_for_a_fixed_input():
    inputs, pairs = dict.fromkeys("abc", stats.norm()), {("a", "b"): 0.6, ("b", "c"): 0.3}
    surrogate = esquad.analyse(lambda a, b, c: a + b + c, inputs, 12, correlation=pairs)
    with pytest.warns(esquad.FitWarning, match="c was correlated with b"):
        tight = surrogate.given(a=stats.norm(0, 0.5), c=1)
    assert tight.correlation == {("a", "b"): 0.6}
    assert (tight.mean, tight.variance) == approx((1, 0.25 + 1 + 0.6), rel=2e-3)


def test_noise_that_grows_is_averaged_over_the_new_inputs():
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 9, 600)
    design = esquad.Design.from_points(esquad.Basis.total_order({"x": (1, 9)}, 1), x)
    low = esquad.fit(design, x * rng.normal(1, 0.1, 600)).given(x=2)
    assert low.noise_variance**0.5 == approx(0.2, rel=0.2)
    assert low.quantile(stats.norm.cdf(1)) - low.mean == approx(low.noise_variance**0.5, rel=0.1)


def test_curves_and_several_outputs():
    fits = with_a_degree(function=lambda a, b, c: {"y": a + c, "T": np.array([a, a * b]).T})
    tight = fits.given(a=1)
    assert isinstance(tight, esquad.Outputs)
    assert tight["T"].std == approx([0, 0.5], abs=1e-3)
    assert fits["T"].given(a=1).sobol_total["b"] == approx(1, abs=0.01)
    frame = tight.sample(100, rng=1)
    assert list(frame) == ["a", "b", "c", "y", "T[0]", "T[1]"]
    assert frame["T[1]"].to_numpy() == approx(frame["b"].to_numpy())
    assert frame.equals(tight.sample(100, rng=1))
    with pytest.raises(ValueError, match="different inputs or distributions"):
        esquad.Outputs(y=fits["y"], T=tight["T"]).sample(5)


@pytest.mark.parametrize("folder", ["version1", "version2", "version3", "version4_correlated"])
def test_old_file_given_its_own_sample_keeps_its_mean(folder):
    old = next(iter(esquad.load(STORED / folder / "surrogate.json").values()))
    name, values = next(iter(old.sample(20_000, rng=0).select_dtypes(float).items()))
    assert old.points is None
    again = old.given({name: values.to_numpy()})
    assert again.mean == approx(old.mean, abs=0.03 * old.std)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda s: s.given(), "needs an input"),
        (lambda s: s.given(A=1), "Did you mean 'a'"),
        (lambda s: s.given(a=np.nan), "finite"),
        (lambda s: s.given(a="high"), "takes numbers"),
        (lambda s: s.given(a=None), "Input 'a'"),
        (lambda s: s.given(a=(2, 1)), "first must be below"),
        (lambda s: s.given({"a": 1}, a=1), "twice"),
        (lambda s: s.given(5), "takes a dict"),
        (lambda s: s.sample(0), "whole number"),
        (lambda s: s.sample(10**13), "fewer points"),
        (lambda s: s.sample(5, rng="x"), "seed"),
        (lambda s: s.summary(quantiles=95), "between 0 and 1"),
        (lambda s: s.summary(above="5"), "finite number"),
        (lambda s: s.plot(below={"y": 1}), "no output has that name"),
    ],
)
def test_bad_argument_is_named(learned, ask, message):
    with pytest.raises(ValueError, match=message):
        ask(learned)


def test_a_long_tail_that_holds_the_variance_is_beyond_the_runs():
    """Only 0.2% of this Pareto law is, but a polynomial for the sine grows without end there."""
    inputs = {"a": stats.norm(1, 0.5), "b": (0, 2)}
    surrogate = esquad.analyse(lambda a, b: np.sin(a) * b, inputs, 30)
    with pytest.warns(esquad.FitWarning, match="of the variance comes from where the given a"):
        assert not surrogate.given(a=stats.pareto(3, scale=0.3)).checked
    assert surrogate.given(a=inputs["a"]).warnings == ()


def test_fixing_all_that_matters_leaves_a_constant():
    fixed = esquad.analyse(lambda a, b: 3 * a, {"a": (0, 1), "b": (0, 1)}, 12).given(a=0)
    assert (fixed.mean, fixed.std, fixed.warnings) == (approx(0, abs=1e-9), 0, ())
