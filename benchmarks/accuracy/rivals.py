"""The tools that a user would otherwise pick. Each gives (error, seconds of fitting).

Both are tuned with hindsight: of the settings tried, the one with the lowest true error counts.
"""

import math
import time
import warnings

import numpy as np
import openturns as ot
from scipy import stats
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

_MOST_TERMS = 3500


def kriging(model, points, values):
    """A length for each input and a nugget by maximum likelihood, with the better of two kernels.

    The time is that of both fits, each from one start.
    """
    centre, spread = points.mean(axis=0), points.std(axis=0)
    lengths = np.full(points.shape[1], 2 * np.sqrt(points.shape[1])), (1e-2, 1e4)
    outcomes = []
    for shape in kernels.RBF(*lengths), kernels.Matern(*lengths, nu=2.5):
        kernel = kernels.ConstantKernel(1, (1e-3, 1e7)) * shape
        kernel += kernels.WhiteKernel(1e-4, (1e-12, 1))
        process = GaussianProcessRegressor(kernel, alpha=1e-12, normalize_y=True)
        start = time.process_time()
        with warnings.catch_warnings(action="ignore"):  # idle inputs reach their bounds
            process.fit((points - centre) / spread, values)
        seconds = time.process_time() - start
        error = model.error(lambda x, process=process: process.predict((x - centre) / spread))
        outcomes.append((error, seconds))
    return min(outcomes)[0], sum(seconds for _, seconds in outcomes)


def lars(model, points, values):
    """OpenTURNS' sparse polynomial chaos: LARS with the corrected leave-one-out error."""
    ot.Log.Show(ot.Log.NONE)
    ot.TBB.Disable()
    marginals = [_marginal(law) for law in model.inputs.values()]
    families = [ot.StandardDistributionPolynomialFactory(law) for law in marginals]
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    outcomes = []
    for q in 0.5, 0.75, 1.0:
        order = ot.HyperbolicAnisotropicEnumerateFunction(len(marginals), q)
        basis, errors = ot.OrthogonalProductPolynomialFactory(families, order), []
        for degree in 1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 17, 20:
            terms = _terms(len(marginals), degree, q)
            stalled = len(errors) > 4 and min(errors[-3:]) > min(errors)
            if stalled or (terms > _MOST_TERMS and degree > 2):
                break
            start = time.process_time()
            chaos = ot.FunctionalChaosAlgorithm(
                points,
                values[:, None],
                ot.JointDistribution(marginals),
                ot.FixedStrategy(basis, terms),
                ot.LeastSquaresStrategy(selection),
            )
            chaos.run()
            seconds, predict = time.process_time() - start, chaos.getResult().getMetaModel()
            errors.append(model.error(lambda x, predict=predict: np.ravel(predict(x))))
            outcomes.append((errors[-1], seconds))
    return min(outcomes)


def _terms(inputs, degree, q):
    """The size of a hyperbolic basis, without listing it."""

    def count(active, room):
        steps = [j**q for j in range(1, degree + 1) if j**q <= room and active < inputs]
        return math.comb(inputs, active) + sum(count(active + 1, room - step) for step in steps)

    return count(0, degree**q + 1e-9) if degree <= 12 or inputs < 5 else _MOST_TERMS + 1


def _marginal(law):
    """The same law in OpenTURNS."""
    name, (low, high) = law.dist.name, map(float, law.support())
    mean, sd = float(law.mean()), float(law.std())
    if isinstance(law.dist, stats.rv_discrete):
        # A continuous stand-in, since its polynomials of a discrete law stop at a low degree.
        return ot.Uniform(low - 0.5, high + 0.5)
    if name == "truncnorm":
        centre, scale = map(float, law.args[2:])
        return ot.TruncatedNormal(centre, scale, low, min(high, centre + 9 * scale))
    if name == "truncweibull_min":
        whole = ot.WeibullMin(law.kwds["scale"], law.args[0])
        return ot.TruncatedDistribution(whole, ot.Interval(low, high))
    return {
        "uniform": lambda: ot.Uniform(low, high),
        "norm": lambda: ot.Normal(mean, sd),
        "lognorm": lambda: ot.LogNormalMuSigma(mean, sd).getDistribution(),
        "gumbel_r": lambda: ot.GumbelMuSigma(mean, sd).getDistribution(),
        "gamma": lambda: ot.GammaMuSigma(mean, sd).getDistribution(),
        "beta": lambda: ot.BetaMuSigma(mean, sd, low, high).getDistribution(),
        "triang": lambda: ot.Triangular(low, 3 * mean - low - high, high),
    }[name]()
