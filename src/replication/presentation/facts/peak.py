"""The fits of the Runge-type peak. A fit is named by its basis, as in "q=0.3"."""

from dataclasses import dataclass

import pandas as pd

from replication.comparison.claims import runge
from replication.support.result_tables import ResultTables


@dataclass(frozen=True)
class PeakFacts:
    """How the fits of the peak vary with the tie-break, and what a run near the peak does."""

    distinct_errors: dict[str, pd.DataFrame]  # by fit: each error, and its tie-breaks as `size`
    improved_shares: pd.Series  # see `runge.improved_shares`
    added_run_effects: pd.DataFrame  # see `runge.added_run_effects`
    least_errors_at_low_q: pd.Series  # that any fit in those bases can have

    @classmethod
    def of(cls, tables: ResultTables) -> "PeakFacts":
        """The facts that these tables give."""
        ties = tables.runge_ties.round({"error": 6, "distance_to_peak": 6})
        least_errors = tables.runge_errors.set_index("fit")["best_possible_error"]
        return cls(
            {
                str(fit): table.groupby(["error", "distance_to_peak"], as_index=False).size()
                for fit, table in ties.groupby("fit")
            },
            runge.improved_shares(tables.runge_ties),
            runge.added_run_effects(tables.runge_added_runs),
            least_errors[tables.runge_added_runs["fit"].unique()],
        )
