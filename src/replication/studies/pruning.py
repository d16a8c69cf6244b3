"""Which terms to prune: the highest degrees, as the paper advises, or others."""

from typing import Any

import numpy as np

from ..arrays import Ints
from ..internals import pivot_rows, pruned_size, solve
from ..models import MODELS
from ..seeds import stream
from ..simulation import Problem

_RATIO = 1.25  # the paper recommends it, and uses it in both examples
_ORDERS = 21
_LEAST_REFERENCE_NODES = 5


def compare_pruning(seed: int, model: str, degree: int, nodes: int) -> dict[str, Any]:
    """Coefficient errors of the effective design. Every rule keeps the constant term."""
    problem = Problem.of(MODELS[model], degree, max(nodes, _LEAST_REFERENCE_NODES), nodes)
    rows, terms = pivot_rows(problem.rows), problem.rows.terms
    rng = stream(seed, "pruning", model, degree)

    def error(order: Ints) -> float:
        return problem.measure(rows, order, [pruned_size(terms, _RATIO)])[0][0]

    square = solve(problem.rows.take(rows), problem.right_side[rows])
    by_degree = [problem.shuffled_order(rng) for _ in range(_ORDERS)]
    by_chance = [np.r_[0, 1 + rng.permutation(terms - 1)] for _ in range(_ORDERS)]
    return {
        "model": model,
        "degree": degree,
        "ratio": _RATIO,
        "error_highest_degrees": np.median([error(order) for order in by_degree]),
        "error_random_terms": np.median([error(order) for order in by_chance]),
        "error_smallest_coefficients": error(np.r_[0, 1 + np.argsort(-np.abs(square[1:]))]),
    }
