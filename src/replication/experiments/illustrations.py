"""The three stencils of Figure 1, and the small real system of Figure 2."""

import itertools

import numpy as np
import pandas as pd

import esquad
from replication.experiments.models import EXPONENTIAL
from replication.internals import Floats, Grid, GridRows, fit_without_checks, pivot_rows
from replication.support import jobs


def study(stencil_degree: int, steps_degree: int, steps_ratio: float) -> dict[str, pd.DataFrame]:
    """Compute three stencils, and the method's four steps on a small system."""
    basis = esquad.Basis.total_order(EXPONENTIAL.inputs, stencil_degree)
    stencils = {
        "tensor": Grid.of(basis).rule()[0],
        "sparse": sparse_grid(stencil_degree + 1),
        "effective": esquad.subsample(basis).points,
    }
    tables = [pd.DataFrame({"stencil": k, "x": p[:, 0], "y": p[:, 1]}) for k, p in stencils.items()]
    return {"stencils": pd.concat(tables), "steps": _steps(steps_degree, steps_ratio)}


def sparse_grid(nodes: int) -> Floats:
    """Smolyak's points in two inputs, from Gauss rules of 1, 3, 5, ... up to `nodes` nodes."""
    top = nodes // 2
    rule = [
        esquad.gauss_rule(EXPONENTIAL.inputs["x"], min(2 * level + 1, nodes))[0]
        for level in range(top + 1)
    ]
    points = [
        point
        for i, j in itertools.product(range(top + 1), repeat=2)
        if i + j in (top - 1, top)
        for point in itertools.product(rule[i], rule[j])
    ]
    return np.unique(points, axis=0)


def _steps(degree: int, ratio: float) -> pd.DataFrame:
    """One line per entry of A. Pivots and coefficients are blank where a row or term is dropped."""
    basis = esquad.Basis.total_order(EXPONENTIAL.inputs, degree)
    grid, design = Grid.of(basis), esquad.subsample(basis)
    points, weights = grid.rule()
    right_side = np.sqrt(weights) * EXPONENTIAL(points)
    pivot = {row: number for number, row in enumerate(pivot_rows(GridRows(grid)), start=1)}
    solution = dict(
        enumerate(fit_without_checks(design, EXPONENTIAL(design.points), ratio).coefficients)
    )
    rows = [
        (
            row + 1,
            term + 1,
            *basis.indices[term],
            entry,
            pivot.get(row),
            right_side[row],
            solution.get(term),
        )
        for (row, term), entry in np.ndenumerate(grid.matrix())
    ]
    columns = ["row", "term", "degree_x", "degree_y", "entry", "pivot", "right_side", "coefficient"]
    return pd.DataFrame(rows, columns=columns)


if __name__ == "__main__":
    jobs.run(study, snakemake)
