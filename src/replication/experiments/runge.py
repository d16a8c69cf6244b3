"""The Runge-type peak, from the paper's section 6: Figures 6 and 7, and why the fits fail."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import esquad
from replication.experiments.models import RUNGE, RUNGE_PEAK
from replication.internals import Floats, Grid, GridRows, Ints, fit_without_checks, pivot_rows
from replication.support import jobs
from replication.support.seeds import stream

_FINE_NODES = 120  # integrates the function's square to round-off
_ADDED_NODES = 4  # the corners of the grid's cell that holds the peak


class Quality(NamedTuple):
    """How well a polynomial fits the function, whose peak has a height of 1."""

    error: float  # the root mean square, over that of the function
    largest_error: float
    fit_at_peak: float


class PeakFits:
    """Fits of the peak in one basis, to any rows of its grid. `rows` are our own pivots."""

    def __init__(self, name: str, basis: esquad.Basis) -> None:
        """`name` is what the tables call this basis."""
        grid = Grid.of(basis)
        self.name, self.basis, self.matrix = name, basis, GridRows(grid)
        self.points, self._weights = grid.rule()
        self.distances = np.linalg.norm(self.points - RUNGE_PEAK, axis=1)
        self._on_fine_grid = basis(_fine_rule()[0])
        self.best_error = self._quality(esquad.project(basis, RUNGE, nodes=_FINE_NODES)).error
        self.rows = np.arange(grid.size) if grid.size == len(basis) else pivot_rows(self.matrix)
        # Many tie-breaks choose the same points in another order.
        self._quality_of_set = cache(lambda rows: self._quality(self.fit(np.array(sorted(rows)))))

    def fit(self, rows: Ints) -> esquad.Surrogate:
        """The weighted least-squares fit to these rows, with every term."""
        points = self.points[rows]
        design = esquad.Design.from_points(self.basis, points, weights=self._weights[rows])
        return fit_without_checks(design, RUNGE(points))

    def quality(self, rows: Ints) -> Quality:
        """How well the fit to these rows follows the function."""
        return self._quality_of_set(frozenset(rows.tolist()))

    def _quality(self, surrogate: esquad.Surrogate) -> Quality:
        """How well a polynomial in this basis follows the function, on the fine rule."""
        _, weights, truth = _fine_rule()
        fitted = self._on_fine_grid @ surrogate.coefficients
        misfit = np.abs(fitted - truth)
        return Quality(
            np.sqrt(weights @ misfit**2 / (weights @ truth**2)), misfit.max(), fitted[-1]
        )

    def added_runs(self, rows: Ints) -> Iterator[dict[str, Any]]:
        """The fit before and after one run is added, at each node round the peak that is free.

        A design that already has the node nearest the peak gives nothing.
        """
        nodes = np.argsort(self.distances.round(9), kind="stable")[:_ADDED_NODES]
        if nodes[0] in rows:
            return
        for node in nodes[~np.isin(nodes, rows)]:
            x, y = self.points[node]
            after = self.quality(np.r_[rows, node])._asdict()
            yield (
                {"x": x, "y": y, "distance_to_peak": self.distances[node]}
                | self.quality(rows)._asdict()
                | {f"{name}_after": value for name, value in after.items()}
            )

    def costs(self, rows: Ints) -> dict[str, float]:
        """The error of the fit to these rows, split between the basis and the points.

        The best fit in a basis is an orthogonal projection, so the squared error splits exactly.
        """
        error = self.quality(rows).error
        return {
            "error": error,
            "best_possible_error": self.best_error,
            "share_due_to_points": 1 - (self.best_error / error) ** 2,
            "distance_to_peak": self.distances[rows].min(),
            "error_with_peak_run": self.quality(np.union1d(rows, self.distances.argmin())).error,
        }


def study(
    degree: int, qs: Sequence[float], plot_points: int, tie_breaks: int, seed: int
) -> dict[str, pd.DataFrame]:
    """Fit the peaked function on which the paper shows its method failing.

    There is a hyperbolic basis for each of the `qs`, and a tensor basis that uses the whole grid.
    Each hyperbolic one is also fitted for `tie_breaks` random tie-breaks.
    """
    subsampled = [PeakFits(f"q={q}", esquad.Basis.hyperbolic(RUNGE.inputs, degree, q)) for q in qs]
    cases = [PeakFits("tensor", esquad.Basis.tensor(RUNGE.inputs, degree)), *subsampled]
    mesh = square_mesh(plot_points)
    fields = {"x": mesh[:, 0], "y": mesh[:, 1], "function": RUNGE(mesh)}
    fields |= {case.name: case.fit(case.rows)(mesh) for case in cases}
    designs = [
        (
            case,
            {"fit": case.name, "tie_break": number},
            pivot_rows(case.matrix, ties=stream(seed, case.name, number)),
        )
        for case in subsampled
        for number in range(1, tie_breaks + 1)
    ]
    ties = pd.DataFrame(label | case.costs(rows) for case, label, rows in designs)
    varied = ["distance_to_peak", "error", "share_due_to_points"]
    medians = ties.groupby("fit")[varied].median().add_suffix("_median")
    errors = pd.DataFrame(
        {"fit": case.name, "terms": len(case.basis), **case.costs(case.rows)} for case in cases
    ).join(medians, on="fit")
    on_whole_grid = [case.quality(np.arange(len(case.points))).error for case in cases]
    return {
        "fields": pd.DataFrame(fields).round(6) + 0.0,  # enough to draw; adding 0 turns -0 into 0
        "points": pd.DataFrame(
            [(case.name, *point) for case in cases for point in case.points[case.rows]],
            columns=["fit", "x", "y"],
        ),
        "errors": errors.assign(error_on_whole_grid=on_whole_grid),
        "tie_breaks": ties[["fit", "tie_break", *varied, "error_with_peak_run"]],
        "added_runs": pd.DataFrame(
            label | row
            for case, label, rows in designs
            if case.name != f"q={max(qs)}"
            for row in case.added_runs(rows)
        ),
    }


def square_mesh(points: int) -> Floats:
    """(points^2, 2): an even mesh over [-1, 1]^2."""
    axis = np.linspace(-1, 1, points)
    return np.stack(np.meshgrid(axis, axis, indexing="ij"), axis=-1).reshape(-1, 2)


@cache
def _fine_rule() -> tuple[Floats, Floats, Floats]:
    """Points, weights and the function's values. The last point is the peak, with no weight."""
    points, weights = Grid.of(esquad.Basis.tensor(RUNGE.inputs, 0), _FINE_NODES).rule()
    points = np.vstack([points, RUNGE_PEAK])
    return points, np.r_[weights, 0], RUNGE(points)


if __name__ == "__main__":
    jobs.run(study, snakemake)
