"""Which terms to prune: the highest degrees, as the paper advises, or others."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from replication.experiments.problem import Problem
from replication.internals import pruned_size
from replication.support.arrays import Ints

_ROUND_OFF = 1e-13  # a smaller lead would differ between machines
_RIVALS = ("random_terms", "smallest_coefficients")
_RATIO = 1.25  # the paper recommends it, and uses it in both examples


def compare_pruning(
    problem: Problem, designs: Sequence[Ints], rng: np.random.Generator
) -> dict[str, Any]:
    """Each rule's median error over the tie-breaks, and how often the paper's beats each rival."""
    errors = pd.DataFrame(_errors(problem, rows, rng) for rows in designs)
    to_beat = errors["highest_degrees"] + _ROUND_OFF
    wins = {f"wins_over_{rival}": (to_beat < errors[rival]).sum() for rival in _RIVALS}
    medians = errors.median().add_prefix("error_").to_dict()
    return {"ratio": _RATIO, **medians, "tie_breaks": len(designs), **wins}


def _errors(problem: Problem, rows: Ints, rng: np.random.Generator) -> dict[str, float]:
    """Every rule keeps the constant term."""
    terms = len(rows)
    orders = {
        "highest_degrees": problem.shuffled_order(rng),
        "random_terms": np.r_[0, 1 + rng.permutation(terms - 1)],
        "smallest_coefficients": np.r_[0, 1 + np.argsort(-np.abs(problem.interpolate(rows)[1:]))],
    }
    kept = [pruned_size(terms, _RATIO)]
    return {rule: problem.measure(rows, order, kept)[0][0] for rule, order in orders.items()}
