"""The workflow's results against answers that do not come from esquad, at any size."""

import numpy as np
import pandas as pd
from scipy import linalg, special, stats

import esquad
from replication.experiments.models import PISTON
from replication.experiments.pivots import PIVOT_TOLERANCE, legendre_matrix, shortfalls
from replication.internals import Floats, Grid, GridRows, pivot_rows
from replication.support import jobs
from replication.support.seeds import stream


def check(
    sweep: pd.DataFrame,
    sweep_reference: pd.DataFrame,
    piston: pd.DataFrame,
    moments: pd.DataFrame,
    sobol: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Test the results against independent answers, and stop if one is out of tolerance.

    `sweep` and `piston` are the two experiments' summaries. The other three come from the full
    grids.
    """
    degrees = sweep_reference[["x", "y"]].to_numpy()
    bessel_gap = np.abs(sweep_reference["coefficient"] - _bessel(degrees)).max()
    top = _effective_square(sweep).iloc[-1]
    quadratic = _effective_square(piston).iloc[0]
    mean, variance, first = _piston_by_sampling()
    first_gap = np.abs(sobol.loc[sobol["method"] == "tensor", "first"] - first).max()
    kappa_gap = abs(quadratic["kappa_mean"] / _kappa_by_lapack(2) - 1)
    pivot_gap = _pivot_gap(int(piston["degree"].max()))
    rows = [
        ("exp(x + y): grid coefficients", "Bessel functions", bessel_gap, 1e-9),
        ("exp(x + y): last effective error", "bound from the tail", top["error_mean"], _bound(top)),
        ("piston: relative mean", "Sobol points", abs(moments["mean"][0] / mean - 1), 1e-3),
        (
            "piston: relative variance",
            "Sobol points",
            abs(moments["variance"][0] / variance - 1),
            1e-2,
        ),
        ("piston: first-order indices", "scipy.stats.sobol_indices", first_gap, 1e-2),
        ("piston: relative condition number", "LAPACK's pivoted QR", kappa_gap, 1e-8),
        ("piston: pivots on the largest grid", "every row's residual", pivot_gap, PIVOT_TOLERANCE),
    ]
    table = pd.DataFrame(rows, columns=["quantity", "against", "gap", "tolerance"])
    failed = table[~(table["gap"] <= table["tolerance"])]
    if len(failed):
        raise ValueError(f"Results disagree with independent answers:\n{failed.to_string()}")
    return {"checks": table}


def _effective_square(summary: pd.DataFrame) -> pd.DataFrame:
    """A summary's rows for the unpruned effective fit, by rising degree."""
    return summary[(summary["method"] == "effective") & (summary["ratio"] == 1)]


def _bessel(degrees: np.ndarray) -> Floats:
    """exp(x) = sum_j sqrt(2j + 1) i_j(1) psi_j(x), with i_j the modified spherical function."""
    return (np.sqrt(2 * degrees + 1) * special.spherical_in(degrees, 1)).prod(axis=1)


def _bound(row: pd.Series) -> float:
    """A bound on a fit's error: the terms that its basis leaves out, times its condition number."""
    degrees = np.array([j for j in np.ndindex(80, 80) if sum(j) > row["degree"]])
    return float(row["kappa_mean"] * max(float(np.linalg.norm(_bessel(degrees))), 1e-14))


def _piston_by_sampling() -> tuple[float, float, Floats]:
    """The piston's mean, variance and first-order indices, from 65,536 Sobol points."""
    rng, count = stream(0, "checks"), 2**16
    values = PISTON(PISTON.sobol_points(count, rng))
    indices = stats.sobol_indices(
        func=lambda x: PISTON(x.T), n=count, dists=list(PISTON.inputs.values()), rng=rng
    )
    return float(values.mean()), float(values.var()), indices.first_order


def _kappa_by_lapack(degree: int) -> float:
    """The piston's unpruned condition number. At degree 2, LAPACK's own ties do not change it."""
    matrix = legendre_matrix(len(PISTON.ranges), degree)
    pivots = linalg.qr(matrix.T, pivoting=True, mode="r")[1]
    return float(np.linalg.cond(matrix[pivots[: matrix.shape[1]]]))


def _pivot_gap(degree: int) -> float:
    """How far any of our pivots falls short of the largest residual at its step."""
    rows = pivot_rows(GridRows(Grid.of(esquad.Basis.total_order(PISTON.inputs, degree))))
    return float(shortfalls(len(PISTON.ranges), degree, rows).max())


if __name__ == "__main__":
    jobs.run(check, snakemake)
