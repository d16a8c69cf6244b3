"""The verdicts on the paper's claims, and the evidence that the article quotes for them."""

from dataclasses import dataclass

import pandas as pd

from replication.comparison.claims import exponential, method, piston
from replication.support.result_tables import ResultTables

_IN_WORDS = {"holds": "holds", "partly": "holds in part", "fails": "not reproduced"}


@dataclass(frozen=True)
class ClaimFacts:
    """Rows of claims.csv are indexed by the claim's number, and have its `outcome` in words."""

    verdict: dict[int, str]  # by the claim's number: "holds", "partly" or "fails"
    tallied: pd.DataFrame  # the claims that could have gone either way
    untallied: pd.DataFrame
    count: dict[str, int]  # of the tallied claims, by verdict
    typical_gains: pd.Series  # by degree: the piston's random mean error over the effective one
    printed_gains: pd.Series  # the same, in the paper's Table 3
    error_steps: pd.Series  # see `piston.least_falls`
    pruned_random_errors: pd.DataFrame  # see `exponential.pruned_errors`
    pruning_wins: pd.DataFrame  # see `method.pruning_wins`
    effective_sobol_gaps: pd.Series  # see `piston.sobol_gaps`
    random_sobol_gaps: pd.Series

    @classmethod
    def of(cls, tables: ResultTables) -> "ClaimFacts":
        """The claims, as these tables judge them."""
        claims = tables.claims.set_index("id", drop=False)
        moot = claims.eval("kind == 'remark' and verdict == 'fails'")
        outcomes = claims["verdict"].map(_IN_WORDS).mask(moot, "does not apply")
        claims = claims.assign(outcome=outcomes)
        tallied = claims.query("kind == 'experiment'")
        effective_gaps, random_gaps = piston.sobol_gaps(tables.sobol, tables.sobol_ties)
        return cls(
            verdict=claims["verdict"].to_dict(),
            tallied=tallied,
            untallied=claims.drop(tallied.index),
            count={name: int((tallied["verdict"] == name).sum()) for name in _IN_WORDS},
            typical_gains=piston.unpruned_gains(piston.cells(tables.comparison, "band_median")),
            printed_gains=piston.unpruned_gains(piston.cells(tables.comparison, "paper")),
            error_steps=piston.least_falls(tables.bands),
            pruned_random_errors=exponential.pruned_errors(tables.singular_draws),
            pruning_wins=method.pruning_wins(tables.pruning),
            effective_sobol_gaps=effective_gaps,
            random_sobol_gaps=random_gaps,
        )
