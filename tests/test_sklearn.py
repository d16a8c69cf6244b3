import doctest
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import esquad.sklearn
from esquad.sklearn import Regressor


@parametrize_with_checks([Regressor()])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_docstring_example_runs():
    assert doctest.testmod(esquad.sklearn) == (0, 4)


def test_pipeline_is_cross_validated():
    X = np.random.default_rng(0).uniform(1, 3, (36, 2))
    pipeline = make_pipeline(StandardScaler(), Regressor())
    assert cross_val_score(pipeline, X, np.sin(X[:, 0]) * X[:, 1], cv=3).min() > 0.99


def test_ranges_come_from_the_columns_that_vary():
    X = pd.DataFrame({"fixed": 7.0, "x": np.linspace(2, 5, 12)})
    regressor = Regressor().fit(X, 2 * X.x)
    assert regressor.surrogate_.basis.names == ("x",)
    assert (regressor.surrogate_.mean, regressor.surrogate_.variance) == approx((7, 3), rel=1e-3)
    with pytest.warns(esquad.FitWarning, match="x is outside"):
        regressor.predict(X + 3)


def test_given_inputs_are_found_by_name_and_may_have_labels():
    inputs = {"x": (0, 10), "kind": ["steel", "alloy"]}
    X = pd.DataFrame({"kind": ["steel", "alloy"] * 7, "x": np.linspace(0, 9, 14)})
    y = X.x + 4 * (X.kind == "steel")
    regressor = Regressor(inputs).fit(X, y)
    assert regressor.surrogate_.mean == approx(7, rel=1e-3)
    assert regressor.predict(X) == approx(y.to_numpy(), abs=1e-2)


def test_std_is_that_of_a_new_run():
    rng = np.random.default_rng(0)
    X = rng.random((100, 1))
    mean, std = Regressor().fit(X, X[:, 0] + rng.normal(0, 0.1, 100)).predict([[0.5]], True)
    assert (mean[0], std[0]) == approx((0.5, 0.1), abs=0.03)


def test_missing_extra_is_named():
    script = "import sys; sys.modules['sklearn'] = None; import esquad.sklearn"
    errors = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert "esquad.sklearn needs scikit-learn" in errors


def test_array_has_the_columns_of_the_frame_that_was_fitted():
    frame = pd.DataFrame(np.random.default_rng(0).random((10, 3)), columns=["a", "spare", "b"])
    regressor = Regressor({"b": (0, 1), "a": (0, 1)}).fit(frame, frame.a)
    with pytest.warns(UserWarning, match="feature names"):
        assert regressor.predict([[0.9, 0.5, 0.1]]) == approx([0.9], abs=1e-3)


def test_constant_output_has_no_spread_and_a_failed_fit_leaves_nothing():
    X = np.random.default_rng(0).random((6, 2))
    regressor = Regressor().fit(X, np.full(6, 3.0))
    assert np.array(regressor.predict(X[:1], return_std=True)).tolist() == [[3], [0]]
    with pytest.raises(ValueError, match="No column of X varies"):
        regressor.fit(0 * X, X[:, 0])
    with pytest.raises(NotFittedError):
        regressor.predict(X)
