"""All the claims, as one table."""

from collections.abc import Sequence

import pandas as pd

from replication.comparison.claims import costs, exponential, method, piston, runge
from replication.support import jobs
from replication.support.result_tables import ResultTables


def judge(paths: Sequence[str]) -> dict[str, pd.DataFrame]:
    """Judge each claim of the paper's text on the tables."""
    tables = ResultTables(paths)
    all_runs = [tables.exponential_runs, tables.piston_runs]
    claims = [
        # Sections 2 and 3, on the method
        method.lemma(tables.selection_methods),
        method.corollary(all_runs, tables.selection_methods, tables.comparison),
        method.subset_selection(tables.selection_methods),
        method.arcsine_law(tables.arcsine),
        method.prune_highest_degrees(tables.pruning),
        costs.grows_exponentially(tables.costs, tables.selection_methods),
        costs.downdating(tables.costs),
        costs.svd_cost(tables.costs),
        # Section 4, on exp(x + y)
        exponential.bounded_condition(tables.exponential_ties),
        exponential.nearly_singular(tables.singular_draws),
        exponential.pruning_mends(tables.singular_draws),
        exponential.pruning_lowers_errors(tables.singular_draws, tables.exponential_summary),
        exponential.lower_errors(tables.exponential_summary, tables.exponential_ties),
        # Section 5, on the piston
        piston.beats_random(tables.comparison),
        piston.orders_of_magnitude(tables.comparison),
        piston.random_gains_from_pruning(tables.comparison),
        piston.falls_with_pruning(tables.comparison, tables.bands),
        piston.sobol_indices(tables.sobol, tables.sobol_ties),
        # Section 6, on the Runge-type peak
        runge.points_are_the_cause(tables.runge_added_runs, tables.runge_errors),
        runge.improves_with_total_order(tables.runge_ties),
    ]
    return {"claims": pd.DataFrame(claims).sort_values("id")}


if __name__ == "__main__":
    jobs.run(judge, snakemake)
