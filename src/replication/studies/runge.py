"""The Runge-type failure: Figures 6 and 7, and what the basis and the points each cost."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import pandas as pd

import esquad

from ..internals import Floats, Grid, GridRows, pivot_rows
from ..models import RUNGE, RUNGE_PEAK
from ..seeds import stream

_FINE_NODES = 120  # integrates the function's square to round-off


def study(
    degree: int, qs: Sequence[float], plot_points: int, tie_breaks: int, seed: int
) -> dict[str, pd.DataFrame]:
    tensor_basis = esquad.Basis.tensor(RUNGE.inputs, degree)
    grid_points = Grid.of(tensor_basis).rule()[0]
    designs = {q: esquad.subsample(esquad.Basis.hyperbolic(RUNGE.inputs, degree, q)) for q in qs}
    fits: dict[str, Callable[[Floats], Floats]] = {
        "function": RUNGE,
        "tensor": esquad.project(tensor_basis, RUNGE),
    }
    fits |= {f"q={q}": _fit(design.basis, design.points) for q, design in designs.items()}
    point_sets = {"tensor": grid_points} | {f"q={q}": d.points for q, d in designs.items()}

    axis = np.linspace(-1, 1, plot_points)
    mesh = np.stack(np.meshgrid(axis, axis, indexing="ij"), axis=-1).reshape(-1, 2)
    fields = pd.DataFrame(mesh, columns=["x", "y"]).assign(**{k: f(mesh) for k, f in fits.items()})
    errors = [_costs("tensor", tensor_basis, grid_points, grid_points)]
    errors += [_costs(f"q={q}", d.basis, d.points, grid_points) for q, d in designs.items()]
    return {
        "fields": fields.round(6) + 0.0,  # enough to draw; adding 0 turns -0 into 0
        "points": pd.concat(
            pd.DataFrame({"fit": name, "x": points[:, 0], "y": points[:, 1]})
            for name, points in point_sets.items()
        ),
        "errors": pd.DataFrame(errors),
        "tie_breaks": pd.concat(
            _over_tie_breaks(f"q={q}", design.basis, tie_breaks, seed)
            for q, design in designs.items()
        ),
    }


def relative_error(surrogate: esquad.Surrogate) -> float:
    """The L2 norm of the error over that of the function."""
    points, weights = _fine_rule()
    truth = RUNGE(points)
    return float(np.sqrt(weights @ (surrogate(points) - truth) ** 2 / (weights @ truth**2)))


def _costs(name: str, basis: esquad.Basis, points: Floats, grid: Floats) -> dict[str, object]:
    """The best fit in a basis is an orthogonal projection, so squared errors split exactly."""
    error = relative_error(_fit(basis, points))
    best = relative_error(esquad.project(basis, RUNGE, nodes=_FINE_NODES))
    with_peak = np.vstack([points, grid[_distances_to_peak(grid).argmin()]])
    return {
        "fit": name,
        "terms": len(basis),
        "error": error,
        "best_possible_error": best,
        "share_due_to_points": 1 - (best / error) ** 2,
        "distance_to_peak": _distances_to_peak(points).min(),
        "error_with_peak_run": relative_error(_fit(basis, with_peak)),
    }


def _over_tie_breaks(name: str, basis: esquad.Basis, count: int, seed: int) -> pd.DataFrame:
    grid = Grid.of(basis)
    rows, records = GridRows(grid), []
    for number in range(1, count + 1):
        points = grid.points(grid.positions(pivot_rows(rows, ties=stream(seed, name, number))))
        error = relative_error(_fit(basis, points))
        records.append((name, number, _distances_to_peak(points).min(), error))
    return pd.DataFrame(records, columns=["fit", "tie_break", "distance_to_peak", "error"])


def _fit(basis: esquad.Basis, points: Floats) -> esquad.Surrogate:
    return esquad.fit(esquad.Design.from_points(basis, points), RUNGE(points))


def _distances_to_peak(points: Floats) -> Floats:
    return np.linalg.norm(points - RUNGE_PEAK, axis=1)


@cache
def _fine_rule() -> tuple[Floats, Floats]:
    return Grid.of(esquad.Basis.tensor(RUNGE.inputs, 0), _FINE_NODES).rule()
