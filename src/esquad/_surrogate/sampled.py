"""The statistics that a fit's coefficients cannot give: under correlation, a bound or `given`."""

from collections.abc import Mapping
from dataclasses import dataclass

from .._distributions.joint import Joint

# The kinds of index that each input has. They name attributes of a fit, and keys of the JSON.
KINDS = "sobol_first", "sobol_total", "shapley"


@dataclass(frozen=True, eq=False)
class Sampled:
    """One output's statistics, found by sampling its surrogate on the distribution `joint`."""

    joint: Joint
    mean: float
    std: float
    indices: Mapping[str, Mapping[str, float]]  # by their kind, and then by the input's name
    changed: tuple[str, ...] = ()  # the inputs that `given` gave another distribution or a value
