"""Evidence for the paper's statements about selection: Lemma 1, the SVD, the arcsine law."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import esquad
from replication.comparison.evidence.costs import count_costs
from replication.comparison.evidence.pruning import compare_pruning
from replication.experiments.models import EXPONENTIAL, MODELS
from replication.experiments.problem import Problem
from replication.internals import (
    DENSE_METHODS,
    STRONG_BOUND,
    DenseRows,
    Floats,
    Grid,
    GridRows,
    condition_number,
    pivot_rows,
    pruned_size,
    svd_rows,
)
from replication.support import jobs
from replication.support.seeds import stream
from replication.toolkit.departures import scale_rows

_TIE_BREAKS = 20
_LEAST_REFERENCE_NODES = 5


def study(
    cases: Sequence[Mapping[str, Any]],
    dense_points: int,
    arcsine_degrees: Sequence[Sequence[int]],
    cost_inputs: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    """Gather the evidence on what the paper says about selecting rows.

    A case has a model, a degree and a number of nodes. Methods that hold the whole matrix run only
    on grids of up to `dense_points`. `arcsine_degrees` has a list for one input, and then one for
    two.
    """
    dense = [case for case in cases if _grid(**case).size <= dense_points]
    ties, pruning = zip(*(_over_tie_breaks(seed, **case) for case in cases), strict=True)
    return {
        "methods": pd.DataFrame(row for case in dense for row in _compare_methods(**case)),
        "ties": pd.DataFrame(ties),
        "arcsine": pd.DataFrame(
            _arcsine_distance(inputs, degree)
            for inputs, degrees in enumerate(arcsine_degrees, start=1)
            for degree in degrees
        ),
        "costs": pd.DataFrame(map(count_costs, range(2, cost_inputs + 1))),
        "pruning": pd.DataFrame(pruning),
    }


def _grid(model: str, degree: int, nodes: int) -> Grid:
    """The Gauss grid of one case, with its total-order basis."""
    return Grid.of(esquad.Basis.total_order(MODELS[model].inputs, degree), nodes)


def _compare_methods(model: str, degree: int, nodes: int) -> Iterator[dict[str, Any]]:
    """A row for each way of selecting: its condition numbers, and Lemma 1's premise and bound."""
    grid = _grid(model, degree, nodes)
    weighted = grid.matrix()
    selections = {"qr": pivot_rows(GridRows(grid))}
    selections |= {name: select(weighted) for name, select in DENSE_METHODS.items()}
    systems = [("gauss", weighted, selections)]
    if model == EXPONENTIAL.name:  # without weights, the columns are no longer orthonormal
        plain = grid.basis(grid.rule()[0])
        systems.append(
            ("unit", plain, {"qr": pivot_rows(DenseRows(plain)), "svd": svd_rows(plain)})
        )

    for weights, matrix, chosen in systems:
        m, n = matrix.shape
        kappa_whole = np.sqrt(condition_number(matrix.T @ matrix))
        designs = {tuple(rows) for rows in chosen.values()}  # most methods choose alike
        largest = {rows: np.abs(matrix @ np.linalg.inv(matrix[[*rows]])).max() for rows in designs}
        for method, rows in chosen.items():
            square = matrix[rows]
            yield {
                "model": model,
                "degree": degree,
                "weights": weights,
                "method": method,
                "grid_points": m,
                "terms": n,
                "same_rows_as_qr": bool((rows == chosen["qr"]).all()),
                "kappa": condition_number(square),
                "kappa_pruned": condition_number(square[:, : pruned_size(n, 1.25)]),
                "largest_factor": largest[tuple(rows)],
                "lemma_bound": kappa_whole * np.sqrt(1 + STRONG_BOUND**2 * n * (m - n)),
                "delta": STRONG_BOUND,
            }


def _over_tie_breaks(
    seed: int, model: str, degree: int, nodes: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    """A row of the table of ties and one of the table of pruning, from the same tie-breaks."""
    problem = Problem.of(MODELS[model], degree, max(nodes, _LEAST_REFERENCE_NODES), nodes)
    designs = [pivot_rows(problem.rows, ties=stream(seed, "ties", i)) for i in range(_TIE_BREAKS)]
    case = {"model": model, "degree": degree}
    return (
        case | _condition_numbers([problem.rows.take(rows) for rows in designs]),
        case | compare_pruning(problem, designs, stream(seed, "pruning", model, degree)),
    )


def _condition_numbers(squares: Sequence[Floats]) -> dict[str, Any]:
    """Whether ties or row scaling can move a square system's condition number."""
    plain = [condition_number(square) for square in squares]
    scaled = [condition_number(scale_rows(square, square[:, 0])[0]) for square in squares]
    return {
        "tie_breaks": len(squares),
        "kappa_min": min(plain),
        "kappa_max": max(plain),
        "kappa_row_scaled_min": min(scaled),
        "kappa_row_scaled_max": max(scaled),
    }


def _arcsine_distance(inputs: int, degree: int) -> dict[str, Any]:
    """The Kolmogorov distances of the chosen points from the arcsine and the uniform law.

    The candidates are equally spaced, because Gauss nodes would follow the law by themselves.
    """
    basis = esquad.Basis.total_order({f"x{i}": stats.uniform(-1, 2) for i in range(inputs)}, degree)
    axis = np.linspace(-1, 1, (degree**2 // inputs**2) + 21)
    candidates = np.stack(np.meshgrid(*[axis] * inputs), axis=-1).reshape(-1, inputs)
    coordinates = candidates[pivot_rows(DenseRows(np.ascontiguousarray(basis(candidates))))].ravel()
    return {
        "inputs": inputs,
        "degree": degree,
        "candidates": len(candidates),
        "points": len(basis),
        "distance_to_arcsine": stats.kstest(coordinates, stats.arcsine(-1, 2).cdf).statistic,
        "distance_to_uniform": stats.kstest(coordinates, stats.uniform(-1, 2).cdf).statistic,
    }


if __name__ == "__main__":
    jobs.run(study, snakemake)
