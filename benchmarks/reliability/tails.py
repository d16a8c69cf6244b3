"""Families of models whose outputs have long tails, each with and without noise."""

import numpy as np
from models import Floats, Model
from scipy import special, stats

# The first were used to set the doubt about the tails. The others were set aside.
_TUNING = ["power law", "sum of squares", "runaway", "spread and offset"]
_SET_ASIDE = ["fatigue", "queue", "Arrhenius", "imbalance", "series"]
NOISY = ", noisy"
TAILS_TUNING = [name + ending for name in _TUNING for ending in ("", NOISY)]
TAILS_SET_ASIDE = [name + ending for name in _SET_ASIDE for ending in ("", NOISY)]
TAILS = TAILS_TUNING + TAILS_SET_ASIDE

POSITIVE_LAWS = {
    "lognormal": stats.lognorm(0.3),
    "wide lognormal": stats.lognorm(0.6),
    "very wide lognormal": stats.lognorm(1),
    "gamma": stats.gamma(4),
    "weibull": stats.weibull_min(1.5),
    "uniform": stats.uniform(0.3, 2),
}


def draw_tailed(family: str, laws: list, rng: np.random.Generator) -> Model:
    """A model of positive inputs in their own units. Each has a finite variance."""
    count = len(laws)
    weights = rng.permutation(rng.uniform(0.5, 1, count) / np.arange(1, count + 1) ** 0.5)
    size = weights / np.linalg.norm(weights)
    a, strength = size * rng.choice([-1, 1], count), rng.uniform(0.4, 1)
    low, median, high = np.transpose([law.ppf(special.ndtr([-1, 0, 1])) for law in laws])
    widths = np.log(high / low) / 2

    def z(x: Floats) -> Floats:
        """The standardised logarithms, held within 6, as a gamma's could fall without end."""
        return (np.log(x / median) / widths).clip(-6, 6)

    def load(x: Floats) -> Floats:
        return x / median @ size / size.sum()

    models: dict[str, Model] = {
        "power law": lambda x: np.exp(1.4 * strength * z(x) @ size),
        "sum of squares": lambda x: (x / median) ** (1 + strength) @ size,
        "runaway": lambda x: 1 / (0.02 + np.logaddexp(0, 6 - 2 * strength - 2 * z(x) @ a)),
        "spread and offset": lambda x: z(x) @ a + strength * load(x) * x[:, 0] / median[0],
        "fatigue": lambda x: (0.3 + load(x)) ** (-2 - 4 * strength),
        "queue": lambda x: 1 / (1.01 - np.tanh(strength * np.exp(0.4 * z(x) @ a))),
        "Arrhenius": lambda x: (
            3 + z(x)[:, 0] + np.exp(14 * strength * (1 - 8 / (8 + z(x) @ a / 1.5).clip(1)))
        ),
        "imbalance": lambda x: np.sinh(1.3 * strength * z(x) @ a) + 0.3 * z(x)[:, -1],
        "series": lambda x: np.max(size * np.exp(1.2 * strength * z(x)), axis=1),
    }
    return models[family.removesuffix(NOISY)]


def with_noise(values: Floats, rng: np.random.Generator) -> Floats:
    """Noise of one size, which is 3% to 30% of the quartiles' distance, or of 2% to 15% of each."""
    draws = rng.normal(size=len(values))
    if rng.random() < 0.5:
        return values + rng.uniform(0.03, 0.3) * stats.iqr(values) * draws
    return values * (1 + rng.uniform(0.02, 0.15) * draws)
