"""The test functions, each with the ranges of its uniform inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from replication.internals import Floats


@dataclass(frozen=True)
class Model:
    """A function with one argument for each uniform input, in the order of `ranges`."""

    name: str
    ranges: Mapping[str, tuple[float, float]]
    function: Callable[..., Any]

    @cached_property
    def inputs(self) -> dict[str, Any]:
        """Each input's distribution, as esquad takes them."""
        return {name: stats.uniform(low, high - low) for name, (low, high) in self.ranges.items()}

    def __call__(self, points: Floats) -> Floats:
        """The function at each of N points: (N, d) -> (N,)."""
        return np.asarray(self.function(*points.T))

    def from_unit_cube(self, sample: Floats) -> Floats:
        """Points of the unit cube, stretched to the inputs' ranges."""
        low, high = np.array(list(self.ranges.values())).T
        return np.asarray(low + (high - low) * sample)

    def sobol_points(self, count: int, rng: np.random.Generator) -> Floats:
        """The first points of a scrambled Sobol sequence over the ranges."""
        sampler = stats.qmc.Sobol(len(self.ranges), rng=rng)
        return self.from_unit_cube(sampler.random_base2((count - 1).bit_length())[:count])


def _cycle_time(
    mass: Floats,
    area: Floats,
    volume: Floats,
    spring: Floats,
    pressure: Floats,
    ambient: Floats,
    filling: Floats,
) -> Floats:
    """The piston's cycle time in seconds, from the paper's section 5."""
    force = pressure * area + 19.62 * mass - spring * volume / area
    gas = pressure * volume / filling * ambient
    displaced = area / (2 * spring) * (np.sqrt(force**2 + 4 * spring * gas) - force)
    return 2 * np.pi * np.sqrt(mass / (spring + area**2 * gas / displaced**2))


def _borehole_flow(
    well: Floats,
    influence: Floats,
    upper: Floats,
    upper_head: Floats,
    lower: Floats,
    lower_head: Floats,
    length: Floats,
    conductivity: Floats,
) -> Floats:
    """The flow of water through a borehole between two aquifers."""
    log_ratio = np.log(influence / well)
    resistance = 1 + 2 * length * upper / (log_ratio * well**2 * conductivity) + upper / lower
    return np.asarray(2 * np.pi * upper * (upper_head - lower_head) / (log_ratio * resistance))


def _midpoint_voltage(
    base1: Floats, base2: Floats, feedback: Floats, load1: Floats, load2: Floats, gain: Floats
) -> Floats:
    """The voltage at the midpoint of a push-pull circuit with no output transformer."""
    base_voltage = 12 * base2 / (base1 + base2)
    emitter = gain * (load2 + 9)
    weighted = (base_voltage + 0.74) * emitter + (11.35 + 0.74 * emitter / load1) * feedback
    return weighted / (emitter + feedback)


def _wing_weight(
    area: Floats,
    fuel: Floats,
    aspect: Floats,
    sweep: Floats,
    pressure: Floats,
    taper: Floats,
    thickness: Floats,
    load: Floats,
    gross: Floats,
    paint: Floats,
) -> Floats:
    """The weight of a light aircraft's wing."""
    cosine = np.cos(np.radians(sweep))
    planform = area**0.758 * (aspect / cosine**2) ** 0.6 * taper**0.04
    loading = fuel**0.0035 * pressure**0.006 * (load * gross) ** 0.49
    return np.asarray(
        0.036 * planform * loading * (100 * thickness / cosine) ** -0.3 + area * paint
    )


_SQUARE = {"x": (-1.0, 1.0), "y": (-1.0, 1.0)}
RUNGE_PEAK = (0.9, -0.9)

EXPONENTIAL = Model("exponential", _SQUARE, lambda x, y: np.exp(x + y))
RUNGE = Model(
    "runge",
    _SQUARE,
    lambda x, y: 1 / (1 + 50 * (x - RUNGE_PEAK[0]) ** 2 + 50 * (y - RUNGE_PEAK[1]) ** 2),
)
PISTON = Model(
    "piston",
    {
        "M": (30, 60),
        "S": (0.005, 0.020),  # Table 1 misprints the upper end as 0.0020
        "V0": (0.002, 0.010),
        "k": (1000, 5000),
        "P0": (90000, 110000),
        "Ta": (290, 296),
        "T0": (340, 360),
    },
    _cycle_time,
)

# Standard engineering functions that the paper does not use.
BOREHOLE = Model(
    "borehole",
    {
        "rw": (0.05, 0.15),
        "r": (100, 50000),
        "Tu": (63070, 115600),
        "Hu": (990, 1110),
        "Tl": (63.1, 116),
        "Hl": (700, 820),
        "L": (1120, 1680),
        "Kw": (9855, 12045),
    },
    _borehole_flow,
)
CIRCUIT = Model(
    "circuit",
    {
        "Rb1": (50, 150),
        "Rb2": (25, 70),
        "Rf": (0.5, 3),
        "Rc1": (1.2, 2.5),
        "Rc2": (0.25, 1.2),
        "beta": (50, 300),
    },
    _midpoint_voltage,
)
WING = Model(
    "wing",
    {
        "Sw": (150, 200),
        "Wfw": (220, 300),
        "A": (6, 10),
        "sweep": (-10, 10),
        "q": (16, 45),
        "taper": (0.5, 1),
        "tc": (0.08, 0.18),
        "Nz": (2.5, 6),
        "Wdg": (1700, 2500),
        "Wp": (0.025, 0.08),
    },
    _wing_weight,
)

MODELS = {model.name: model for model in (EXPONENTIAL, RUNGE, PISTON, BOREHOLE, CIRCUIT, WING)}
