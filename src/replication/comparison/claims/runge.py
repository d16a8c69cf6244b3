"""The claims on the failure case, from section 6. The symptom and its cause are judged apart."""

import numpy as np
import pandas as pd

from replication.comparison.claims.claim import Claim, grade, mostly
from replication.support.formatting import in_words, listed, percent, tally


def improved_shares(ties: pd.DataFrame) -> pd.Series:
    """For each low q, the share of pairs of tie-breaks in which the highest q has less error."""
    errors = {
        float(fit.removeprefix("q=")): t["error"].to_numpy() for fit, t in ties.groupby("fit")
    }
    highest = errors.pop(max(errors))
    return pd.Series({q: np.mean(highest[:, None] < low) for q, low in errors.items()})


def improves_with_total_order(ties: pd.DataFrame) -> Claim:
    """Claim 20, the symptom, from the `improved_shares`."""
    shares = improved_shares(ties)
    return Claim(
        id=20,
        section="6",
        claim="The poor fit of the peaked function at low q is improved by a total-order basis.",
        quote="This approximation is however improved",
        criterion="We pair each tie-break at a low q with each at the highest, and ask that the "
        "second has the lower root mean square error in most pairs.",
        evidence=f"At q = {listed(shares.index, 1)} that is so in "
        f"{in_words(map(percent, shares))} of the pairs.",
        verdict=grade(mostly(shares)),
        table="runge/tie_breaks.csv",
    )


def added_run_effects(added: pd.DataFrame) -> pd.DataFrame:
    """For each low q and each node round the peak, how many tie-breaks a run there helps."""
    flagged = added.assign(
        distance=added["distance_to_peak"].round(6),
        lowers_error=added["error_after"] < added["error"],
        lowers_largest=added["largest_error_after"] < added["largest_error"],
    )
    return flagged.groupby(["fit", "distance", "x", "y"], as_index=False).agg(
        tried=("tie_break", "size"),
        lowers_error=("lowers_error", "sum"),
        lowers_largest=("lowers_largest", "sum"),
        peak_low=("fit_at_peak_after", "min"),
        peak_high=("fit_at_peak_after", "max"),
    )


def points_are_the_cause(added: pd.DataFrame, runge: pd.DataFrame) -> Claim:
    """Claim 10, the cause, from the `added_run_effects`."""
    effects = added_run_effects(added)
    helps = mostly(effects[["lowers_error", "lowers_largest"]].div(effects["tried"], axis=0))
    by_distance = effects.groupby("distance")[["tried", "lowers_error", "lowers_largest"]].sum()
    counts = " ".join(
        f"A run {row.Index:.2f} from the peak lowers the first in {row.lowers_error} of "
        f"{row.tried} trials, and the second in {row.lowers_largest}."
        for row in by_distance.itertuples()
    )
    floors = runge.loc[runge["fit"].isin(added["fit"]), "best_possible_error"]
    return Claim(
        id=10,
        section="6",
        claim="The fit at low q is poor overall because no point lies near the peak.",
        quote="hence the polynomial approximation does a rather poor job of approximating the "
        "overall response",
        criterion="We take the tie-breaks at each low q that lack the node nearest the peak, and "
        "add a run at one of the four nodes round it. For each node, we ask that most of them "
        "get a lower root mean square error, and that most get a lower largest error.",
        evidence=f"That is so in {tally(np.ravel(helps))} cases. {counts} No fit in those bases "
        f"can have a relative root mean square error below {listed(floors, 2)}.",
        verdict=grade(np.ravel(helps)),
        table="runge/added_runs.csv",
    )
