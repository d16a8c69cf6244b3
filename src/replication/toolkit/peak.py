"""The points that the authors' notebook draws for the peaked function, replayed as pivots."""

import numpy as np
import pandas as pd

import esquad
from replication.experiments.models import RUNGE
from replication.experiments.pivots import shares_of_largest, squared_residuals
from replication.experiments.runge import PeakFits, square_mesh
from replication.support import jobs
from replication.support.printed import data_table
from replication.toolkit.departures import skipped_swaps

_DEGREE, _Q = 9, 0.3  # of the notebook's basis


def replay() -> dict[str, pd.DataFrame]:
    """Check the authors' points for the peaked function, step by step.

    The errors and extremes are those of the fit to all the points, and so repeat in every row.
    """
    case = PeakFits(f"q={_Q}", esquad.Basis.hyperbolic(RUNGE.inputs, _DEGREE, _Q))
    drawn = data_table("toolkit_points")
    rows = np.ravel_multi_index((drawn["node_x"], drawn["node_y"]), (_DEGREE + 1,) * 2)
    residuals = squared_residuals(case.matrix.take(np.arange(len(case.points))), rows)
    their_mesh = square_mesh(data_table("toolkit_colour_bar")["mesh_points"].item())
    fitted = case.fit(rows)(their_mesh)
    table = drawn[["step"]].assign(
        fit=case.name,
        x=case.points[rows, 0],
        y=case.points[rows, 1],
        among_ours=np.isin(rows, case.rows),
        share_of_largest_residual=shares_of_largest(residuals, rows),
        swap_skipped=skipped_swaps(residuals, rows),
        **case.costs(rows),
        fit_min=fitted.min(),
        fit_max=fitted.max(),
    )
    return {"toolkit": table}


if __name__ == "__main__":
    jobs.run(replay, snakemake)
