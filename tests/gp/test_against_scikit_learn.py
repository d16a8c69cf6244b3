"""The posterior at fixed hyperparameters, against scikit-learn's for the same kernel."""

import numpy as np
import pytest
from pytest import approx
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, DotProduct, Matern

from esquad._gp.inference.process import GaussianProcess
from esquad._gp.kernels.features import Features
from esquad._gp.kernels.gaussian import GaussianFactor
from esquad._gp.kernels.kernel import Kernel
from esquad._gp.kernels.matern import MaternFactor

RATES, TREND, CONSTANT, NUGGET = np.array([0.7, 1.9]), 0.3, 0.5, 1e-3
NO_WARP, ENDLESS = 1e-10, 1e9  # the latter is a length scale that leaves an input out
MATERN = [Matern(np.where(row, 5**0.5 / RATES, ENDLESS), nu=2.5) for row in np.eye(2)]


def features(scores):
    return Features.of_values([np.column_stack([np.ones(len(z)), z]) for z in scores.T])


@pytest.mark.parametrize(
    ("factor", "product"),
    [(GaussianFactor, RBF(3**0.5 / RATES)), (MaternFactor, MATERN[0] * MATERN[1])],
)
def test_mean_and_covariance_agree(factor, product):
    points, new = np.split(np.random.default_rng(0).normal(size=(40, 2)), [25])
    values = np.sin(2 * points[:, 0]) + points[:, 1] ** 2
    whole = product + TREND * DotProduct(sigma_0=(CONSTANT / TREND) ** 0.5)
    theirs = GaussianProcessRegressor(whole, alpha=NUGGET, optimizer=None).fit(points, values)
    mean, covariance = theirs.predict(new, return_cov=True)

    factors, trends = [factor(rate, NO_WARP) for rate in RATES], [np.array([TREND])] * 2
    ours = GaussianProcess(Kernel(factors, trends, CONSTANT, NUGGET, 0), features(points))
    cross = ours.cross(features(new))
    assert cross @ ours.duals(values[:, None])[:, 0] == approx(mean, abs=1e-7)
    assert ours.covariance(features(new), cross) == approx(covariance, abs=1e-8)
    assert ours.variance(features(new), cross) == approx(covariance.diagonal(), abs=1e-8)
