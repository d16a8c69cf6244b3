"""All the claims, as one table."""

import pandas as pd

from replication import jobs
from replication.claims import exponential, method, piston


def judge(
    comparison: pd.DataFrame,
    sweep: pd.DataFrame,
    sweep_runs: pd.DataFrame,
    singular: pd.DataFrame,
    piston_runs: pd.DataFrame,
    sobol: pd.DataFrame,
    runge: pd.DataFrame,
    runge_ties: pd.DataFrame,
    methods: pd.DataFrame,
    ties: pd.DataFrame,
    arcsine: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    claims = [
        exponential.bounded_condition(sweep, ties),
        exponential.nearly_singular(singular),
        exponential.pruning_mends(singular),
        exponential.lower_errors(sweep),
        piston.beats_random(comparison),
        piston.orders_of_magnitude(comparison),
        piston.random_gains_from_pruning(comparison),
        piston.falls_with_pruning(comparison),
        piston.sobol_indices(sobol),
        method.runge_failure(runge, runge_ties),
        method.lemma(methods),
        method.corollary([sweep_runs, piston_runs], methods, comparison),
        method.subset_selection(methods),
        method.arcsine_law(arcsine),
        method.needs_whole_matrix(methods),
    ]
    return {"claims": pd.DataFrame(claims)}


if __name__ == "__main__":
    jobs.run(judge)
