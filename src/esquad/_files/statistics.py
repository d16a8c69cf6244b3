"""A surrogate's statistics as JSON holds them, in `fit --json` and in a saved file."""

import math
from typing import Any

from .._fitting.surrogate import Surrogate


def indices(surrogate: Surrogate) -> tuple[dict[str, float], dict[str, float]]:
    """First-order and total Sobol indices of every input, the constant ones too."""
    first, total = surrogate.sobol_first, surrogate.sobol_total
    constant = dict.fromkeys(surrogate._declared, 0 * sum(first.values()))  # NaN if they are
    return constant | first, constant | total


def number(value: float) -> float | None:
    return value if math.isfinite(value) else None


def statistics(surrogate: Surrogate) -> dict[str, Any]:
    first, total = ({n: number(x) for n, x in shares.items()} for shares in indices(surrogate))
    return {
        "mean": surrogate.mean,
        "variance": surrogate.variance,
        "sobol_first": first,
        "sobol_total": total,
        "loo_error": surrogate.loo_error,
        "warnings": list(surrogate.warnings),
    }
