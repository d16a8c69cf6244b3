"""The models on which accuracy is measured, and the budgets at which each is judged."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
from scipy import special, stats
from scipy.stats import qmc

from replication.experiments.models import MODELS as PAPER

RESULTS = Path(__file__).parent / "results"
CACHE = Path(__file__).parents[2] / "build" / "accuracy"
DESIGNS = 3  # of each size, for each method


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    inputs: dict
    function: Callable
    budgets: tuple[int, ...]

    def __call__(self, points):
        return self.function(*points.T)

    @property
    def curve(self):
        """The budgets, and smaller ones for the plot of error against runs."""
        first = self.budgets[0]
        return (*[first // 4, first // 2][len(self.budgets) - 1 :], *self.budgets)

    def sobol_points(self, count, seed):
        unit = qmc.Sobol(len(self.inputs), rng=seed).random_base2(int(np.ceil(np.log2(count))))
        laws = self.inputs.values()
        return np.column_stack([law.ppf(u) for law, u in zip(laws, unit[:count].T, strict=True)])

    def gradients(self, points):
        """By a complex step, which is exact to round-off."""
        steps = 1e-30j * np.eye(len(self.inputs))
        return np.column_stack([self(points + step).imag / 1e-30 for step in steps])

    def shuffled(self, design):
        """The inputs in another order. `plan` has no seed, so this gives it several designs."""
        order = np.random.default_rng(design).permutation(len(self.inputs))
        if len(order) == 2 or not design:
            order = np.roll(np.arange(len(order)), design)
        names, back = list(self.inputs), np.argsort(order)
        inputs = {names[i]: self.inputs[names[i]] for i in order}
        return replace(
            self, inputs=inputs, function=lambda *x: self.function(*(x[i] for i in back))
        )

    def error(self, predict):
        points, truth = _fresh(self)
        return relative_error(predict(points), truth)


def relative_error(predicted, truth):
    """The RMS error over the output's standard deviation."""
    return float(np.sqrt(np.mean((predicted - truth) ** 2)) / truth.std())


def wave(points, when=2):
    """A damped wave along one direction, for any number of inputs. It changes sign."""
    direction = 1 / np.arange(1, points.shape[1] + 1) ** 2
    return np.exp(-when * points[:, 1] / 4) * np.cos(when * points @ direction)


@lru_cache(4)
def _fresh(model):
    points = model.sobol_points(2**13, seed=987)
    return points, model(points)


def _uniform(low, high):
    return stats.uniform(low, high - low)


def _lognormal(mean, variation):
    return stats.lognorm(np.sqrt(np.log1p(variation**2)), scale=mean / np.hypot(1, variation))


def _triangular(low, mode, high):
    return stats.triang((mode - low) / (high - low), low, high - low)


def _gumbel(mean, sd):
    scale = sd * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def _truncated_normal(mean, sd, low, high):
    return stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)


def _named(*laws):
    return {f"x{i}": law for i, law in enumerate(laws, 1)}


def _paper(name, *budgets):
    return Model(name, PAPER[name].inputs, PAPER[name].function, budgets)


def _wing(area, fuel, aspect, sweep, pressure, taper, thickness, load, gross, paint):
    cosine = np.cos(sweep * np.pi / 180)  # np.radians takes no complex step
    planform = area**0.758 * (aspect / cosine**2) ** 0.6 * taper**0.04
    loading = fuel**0.0035 * pressure**0.006 * (load * gross) ** 0.49
    return 0.036 * planform * loading * (100 * thickness / cosine) ** -0.3 + area * paint


def _ishigami(a, b, c):
    return np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2


def _g_function(*x):
    a = np.array([0, 1, 4.5, 9, 99, 99, 99, 99])[:, None]
    return np.prod((np.abs(4 * np.array(x) - 2) + a) / (1 + a), axis=0)


def _friedman(a, b, c, d, e, *_):
    return 10 * np.sin(np.pi * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e


def _hundred(*inputs):
    x, i = np.array(inputs), np.arange(1, 101)
    sums = 3 - i @ (5 * x - x**3) / 100 + np.log(i @ (x**2 + x**4) / 300)
    return sums + x[0] * x[1] ** 2 + x[1] * x[3] - x[2] * x[4] + x[50] + x[49] * x[53] ** 2


_HUNDRED = _named(*[_uniform(1, 3 if i == 20 else 2) for i in range(1, 101)])

# The 14 cases on which the defaults were chosen.
TUNING = (
    _paper("piston", 120, 330),
    _paper("borehole", 45, 165),
    _paper("circuit", 84),
    Model("wing", PAPER["wing"].inputs, _wing, (66, 286)),
    Model("ishigami", _named(*[_uniform(-np.pi, np.pi)] * 3), _ishigami, (120,)),
    _paper("runge", 55, 210),
    Model("g-function", _named(*[_uniform(0, 1)] * 8), _g_function, (165,)),
    Model("friedman", _named(*[_uniform(0, 1)] * 10), _friedman, (66, 286)),
    Model("hundred", _HUNDRED, _hundred, (300,)),
)


def _overflow(flow, friction, downstream, upstream, dyke, bank, length, width):
    slope = np.sqrt((upstream - downstream) / length)
    return downstream + (flow / (width * friction * slope)) ** 0.6 - dyke - bank


def _beam_deflection(modulus, sideways, downwards, width, height):
    loads = np.hypot(downwards / height**2, sideways / width**2)
    return 4e6 * loads / (modulus * width * height)


def _oscillator_margin(mass, first, second, reach, force, duration):
    stiffness = first + second
    swing = np.sin(np.sqrt(stiffness / mass) * duration / 2)
    return 3 * reach - np.abs(2 * force / stiffness * swing)


def _column_margin(strength, moment, load, width, depth):
    capacity = width * depth * strength
    return 1 - 4 * moment / (capacity * depth) - (load / capacity) ** 2


def _robot_reach(*x):
    angles, lengths = np.cumsum(x[:4], axis=0), np.array(x[4:])
    return np.abs(np.sum(lengths * np.exp(1j * angles), axis=0))


def _spill(mass, diffusion, distance, delay):
    def puff(offset, age):
        return mass * np.exp(-(offset**2) / (4 * diffusion * age)) / np.sqrt(diffusion * age)

    return puff(1.5, 40) + puff(1.5 - distance, 40 - delay)


def _ridge(*x):
    weights = 0.8 ** np.arange(len(x)) * (-1) ** np.arange(len(x))
    return np.tanh(0.5 * weights @ np.array(x) + 0.3)


def _gearbox(teeth, stages, torque, friction, speed):
    return torque * speed * (1 - (1 - friction * 10 / teeth) ** stages) + 0.02 * speed**1.5


# Models with other distributions, which also had a say in the defaults. Several follow the form of
# a well-known test problem, with ranges of our own.
OTHER_LAWS = (
    Model(
        "flood",
        _named(
            stats.truncweibull_min(1.8, 0.3, 2.0, scale=1500),
            _truncated_normal(30, 8, 15, np.inf),
            _triangular(49, 50, 51),
            _triangular(54, 55, 56),
            _uniform(7, 9),
            _triangular(55, 55.5, 56),
            _triangular(4990, 5000, 5010),
            _triangular(295, 300, 305),
        ),
        _overflow,
        (40, 160),
    ),
    Model(
        "beam",
        _named(
            _lognormal(2.9e7, 0.05),
            stats.norm(500, 100),
            stats.norm(1000, 100),
            _triangular(2, 2.5, 3.5),
            _truncated_normal(3.5, 0.4, 2.5, 4.5),
        ),
        _beam_deflection,
        (30, 120),
    ),
    Model(
        "oscillator",
        _named(*map(stats.norm, (1, 1, 0.1, 0.5, 1, 1), (0.05, 0.1, 0.01, 0.05, 0.2, 0.2))),
        _oscillator_margin,
        (40, 160),
    ),
    Model(
        "column",
        _named(
            _lognormal(5, 0.2),
            _gumbel(2000, 400),
            stats.norm(500, 100),
            _uniform(8, 12),
            _triangular(18, 22, 25),
        ),
        _column_margin,
        (30, 120),
    ),
    Model(
        "robot", _named(*[_uniform(0, 2 * np.pi)] * 4, *[_uniform(0, 1)] * 4), _robot_reach, (200,)
    ),
    Model(
        "spill",
        _named(_uniform(7, 13), _lognormal(0.06, 0.5), _uniform(0.01, 3), _triangular(25, 30, 35)),
        _spill,
        (30, 120),
    ),
    Model("ridge", _named(*[stats.norm()] * 15), _ridge, (80, 240)),
    Model(
        "gearbox",
        _named(
            stats.randint(17, 25),
            stats.binom(3, 0.4, loc=1),
            _lognormal(100, 0.8),
            stats.beta(2, 5, 0.01, 0.1),
            stats.gamma(6, scale=20),
        ),
        _gearbox,
        (30, 120),
    ),
)


def _pipe_loss(flow, diameter, roughness, viscosity, length, fittings):
    speed = 4 * flow / (np.pi * diameter**2)
    reynolds = speed * diameter / viscosity
    friction = 0.25 / np.log10(roughness / (3.7 * diameter) + 5.74 / reynolds**0.9) ** 2
    return (friction * length / diameter + fittings) * speed**2 / 19.62


def _concentration(dose, absorption, clearance, volume, hours):
    removal = clearance / volume
    gap = (absorption - removal) * hours
    return dose / volume * absorption * hours * np.exp(-removal * hours) * special.exprel(-gap)


def _slope_safety(cohesion, friction, angle, depth, wetness, weight):
    angle, friction = np.radians(angle), np.radians(friction)
    grip = (weight - 9.81 * wetness) * depth * np.cos(angle) ** 2 * np.tan(friction)
    return (cohesion + grip) / (weight * depth * np.sin(angle) * np.cos(angle))


def _exchanger_outlet(transfer, fouling, hot_flow, cold_flow, hot, cold, area):
    least, most = np.minimum(hot_flow, cold_flow), np.maximum(hot_flow, cold_flow)
    units = area / (1 / transfer + fouling) / (4180 * least)
    effectiveness = 1 / (1 + 1 / (units * special.exprel(units * (1 - least / most))))
    return cold + effectiveness * least / cold_flow * (hot - cold)


def _resonance(mass, stiffness, damping, frequency):
    ratio = frequency / np.sqrt(stiffness / mass)
    return 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)


def _present_value(outlay, price, volume, cost, growth, rate, tax, upkeep, salvage):
    years = np.arange(1, 16)[:, None]
    profits = (price - cost) * volume * (1 + growth) ** years - upkeep
    flows = (profits - tax * np.maximum(profits, 0)) / (1 + rate) ** years
    return flows.sum(axis=0) + salvage / (1 + rate) ** 15 - outlay


# First run once the defaults were fixed. Do not tune on these.
HELD_OUT = (
    Model(
        "pipe",
        _named(
            _lognormal(0.05, 0.3),
            _truncated_normal(0.2, 0.02, 0.15, 0.25),
            _lognormal(2e-4, 0.9),
            _triangular(0.8e-6, 1e-6, 1.5e-6),
            stats.norm(300, 20),
            _uniform(2, 12),
        ),
        _pipe_loss,
        (30, 120),
    ),
    Model(
        "dose",
        _named(
            stats.norm(100, 5),
            _lognormal(1.2, 0.6),
            _lognormal(5, 0.4),
            _lognormal(40, 0.25),
            _triangular(1, 4, 12),
        ),
        _concentration,
        (30, 120),
    ),
    Model(
        "slope",
        _named(
            _lognormal(8, 0.4),
            _truncated_normal(32, 3, 24, 40),
            _triangular(20, 28, 40),
            _triangular(1, 2, 5),
            _uniform(0, 1),
            stats.norm(19, 1),
        ),
        _slope_safety,
        (30, 120),
    ),
    Model(
        "exchanger",
        _named(
            _lognormal(1500, 0.25),
            _triangular(0, 2e-4, 6e-4),
            _truncated_normal(2, 0.5, 0.8, 3.5),
            _truncated_normal(2.5, 0.6, 1, np.inf),
            stats.norm(85, 4),
            stats.norm(12, 4),
            _uniform(9, 11),
        ),
        _exchanger_outlet,
        (40, 160),
    ),
    Model(
        "resonance",
        _named(
            stats.norm(1, 0.08),
            _lognormal(100, 0.15),
            _triangular(0.08, 0.15, 0.3),
            _truncated_normal(8, 1.5, 4, 12),
        ),
        _resonance,
        (40, 160),
    ),
    Model(
        "investment",
        _named(
            _triangular(800, 1000, 1500),
            _lognormal(12, 0.2),
            _truncated_normal(30, 8, 5, np.inf),
            stats.norm(6, 0.8),
            stats.norm(0.02, 0.02),
            _triangular(0.04, 0.07, 0.12),
            _uniform(0.2, 0.3),
            _lognormal(30, 0.5),
            _uniform(0, 200),
        ),
        _present_value,
        (45, 180),
    ),
)

GROUPS = {"tuning": TUNING, "other laws": OTHER_LAWS, "held out": HELD_OUT}
MODELS = {model.name: model for group in GROUPS.values() for model in group}
