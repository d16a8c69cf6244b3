"""Fitting outputs that share their weights, from the search to the finished surrogates."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from ..._support.types import Floats
from ..prediction import Exponential
from ..runs import Runs
from ..surrogate import Record, Surrogate
from .axes import axes_of
from .choosing import Choice, Search
from .equations import Equations, Scaled
from .expansion import Expansion, bases_of, expanded
from .exponential import exponential, limits_of
from .grouping import representatives
from .limits import SEARCHED_EQUATIONS, check_memory
from .posterior import Posterior
from .prior import T
from .sampling import quadrature
from .uncertainty import intervals_of

STAGES = 5  # of one group's fit, for reports of progress
_SEARCHED_OUTPUTS = 4
_FOLDS = 5
DEBUG: dict[str, object] = {}


class Model:
    def __init__(self, runs: Runs, tick: Callable[[], None] = lambda: None) -> None:
        self.runs, self.equations = runs, Equations.of(runs)
        check_memory(len(self.equations))
        self.options = axes_of(runs.laws, runs.points)
        columns = representatives(runs.values, _SEARCHED_OUTPUTS)
        self.searched = _thinned(self.equations).of_outputs(columns)
        search = Search(self.options, self.searched, self.equations.has_one_sign)
        self.choice = search.best(tick)
        self.posterior = Posterior(self.choice.axes, self.choice.weights, self.equations)
        self.scaled = Scaled.of(self.equations, self.choice.logarithm)
        self.duals = self.posterior.duals(self.scaled.sides)

    def fitted(self, cross: Floats) -> Floats:
        """The outputs, or their logarithms."""
        return self.scaled.centre + self.scaled.spread * (cross @ self.duals)

    def slopes(self, fitted: Floats) -> Floats:
        """Of the outputs by what was fitted, in units of their largest values."""
        if not self.choice.logarithm:
            return np.ones_like(fitted) / np.abs(self.runs.values).max(axis=0)
        return np.exp(np.minimum(fitted - np.log(np.abs(self.runs.values).max(axis=0)), 1))


def _thinned(equations: Equations) -> Equations:
    if len(equations) <= SEARCHED_EQUATIONS:
        return equations
    order = np.random.default_rng(0).permutation(len(equations.values))
    sizes = np.cumsum(np.bincount(equations.run)[order])
    count = max(10, np.searchsorted(sizes, SEARCHED_EQUATIONS))
    return equations.of_runs(np.sort(order[:count]))


def optimism(model: Model) -> float:
    """How much larger the misses are of runs that had no say in the weights."""
    choice, equations = model.choice, model.searched
    count = len(equations.values)
    sides = Scaled.of(equations, choice.logarithm).sides

    def misses(other: Choice) -> tuple[Floats, Floats]:
        posterior = Posterior(other.axes, other.weights, equations)
        return posterior.misses(posterior.duals(sides)), posterior.miss_variances

    folds = np.random.default_rng(0).permutation(count) % _FOLDS
    hopeful, variances = misses(choice)
    honest = hopeful.copy()
    for fold in np.unique(folds):
        search = Search(
            model.options, equations.of_runs(np.flatnonzero(folds != fold)), choice.logarithm
        )
        start = (1 - T.get("back", 0)) * choice.parameters + T.get("back", 0) * choice.prior.start(
            False
        )
        other = search.improved(replace(choice, parameters=start), T.get("fsteps", 3))
        honest[folds == fold] = misses(other)[0][folds == fold]
    DEBUG.update(honest=honest[:, 0], hopeful=hopeful[:, 0])
    return float(
        np.sqrt(np.sum(honest**2 / variances[:, None]) / np.sum(hopeful**2 / variances[:, None]))
    )


def surrogates_of(runs: Runs, tick: Callable[[], None]) -> list[Surrogate]:
    model = Model(runs, tick)
    posterior, scaled, axes, log = (
        model.posterior,
        model.scaled,
        model.choice.axes,
        model.choice.logarithm,
    )
    factor = max(1.0, optimism(model))
    tick()
    misses, variances = (
        factor * scaled.spread * posterior.misses(model.duals),
        posterior.miss_variances[:, None],
    )
    scales = np.sqrt(np.mean(misses**2 / variances, axis=0))
    whole = quadrature(axes, [np.ones(1)] * len(axes), 1024)[0]
    tables = [table[:, : axis.size] for table, axis in zip(whole, axes, strict=True)]
    cross = posterior.cross(tables)
    prior = posterior.weights.diagonal(tables)
    left = np.maximum(prior - np.sum(posterior.explained(cross) ** 2, axis=1), 1e-15 * prior)[
        :, None
    ]
    noise, fitted = posterior.weights.noise, model.fitted(cross)
    inner = np.maximum(scales * np.sqrt(left.mean() + noise), 1e-9 * scaled.spread)
    fit, cut = expanded(
        posterior, model.duals * scaled.spread, tables, fitted - scaled.centre, inner
    )
    fit = fit.in_order(axes)
    fit.coefficients[0] += scaled.centre
    sizes, signs = np.abs(runs.values).max(axis=0), np.sign(runs.values[0])
    slopes = model.slopes(fitted)
    latent = np.mean(slopes**2 * (scales**2 * left + cut**2), axis=0)
    total = latent + np.mean(slopes**2, axis=0) * scales**2 * noise
    output, missed, held_out = fit, 0 * latent, runs.values - misses
    if log:
        logs = np.log(np.abs(runs.values))
        limits = limits_of(fit, logs)
        output, missed = exponential(
            axes, fit, limits, np.sqrt(latent / (slopes.var(axis=0) + latent))
        )
        output = Expansion(output.indices, signs * output.coefficients).in_order(axes)
        held_out = signs * np.exp(np.clip(logs - misses, *limits))
    explained = output.variances / sizes**2
    errors = np.sqrt(total / (explained + total / factor**2 + 1e-300))
    slack = latent / (explained + latent + 1e-300) + missed + 1e-9
    quantile = special.stdtrit(max(2, len(runs) // 3), 0.975)
    intervals = intervals_of(posterior, fit, log, output, scales, slack, quantile)
    DEBUG.update(
        factor=factor,
        model=model,
        cut=cut / inner,
        missed=missed,
        left=left,
        slopes=slopes,
        explained=explained,
        fitted=fitted,
    )
    basis, inner_basis = bases_of(axes, output, fit)
    changes = tuple(
        axis.change
        for axis, used in zip(axes, fit.indices.max(axis=0), strict=True)
        if axis.change and used
    )
    tick()
    return [
        Surrogate(
            basis,
            output.coefficients[:, c].copy(),
            posterior.condition,
            float(errors[c]),
            intervals=intervals[c],
            changes=(f"log({'-' * (sign < 0)}output)", *changes) if log else changes,
            _predictor=Exponential(
                inner_basis, fit.coefficients[:, c].copy(), sign, tuple(limits[:, c].tolist())
            )
            if log
            else None,
            _record=Record(len(runs), runs.points, runs.values[:, c], held_out[:, c]),
        )
        for c, sign in enumerate(signs.tolist())
    ]
