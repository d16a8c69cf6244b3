"""The claims on the failure case, from section 6. The symptom and its cause are judged apart."""

import pandas as pd

from ..formatting import listed
from .claim import Claim, grade


def _low_and_high(runge: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    fits = runge[runge["fit"] != "tensor"]
    fits = fits.assign(q=fits["fit"].str.removeprefix("q=").astype(float)).sort_values("q")
    return fits.iloc[:-1], fits.iloc[-1]


def improves_with_total_order(runge: pd.DataFrame) -> Claim:
    low, high = _low_and_high(runge)
    return Claim(
        id=20,
        section="6",
        claim="The fit of the peaked function is poor at low q, and better at the highest.",
        quote="This approximation is however improved",
        criterion="We ask that the median error over tie-breaks is higher at each low q.",
        evidence=f"At q = {listed(low['q'], 1)} the relative error is "
        f"{listed(low['error_median'], 2)}, against {high['error_median']:.2f} at "
        f"q = {high['q']:g}.",
        verdict=grade(low["error_median"] > high["error_median"]),
        table="runge/errors.csv",
    )


def points_are_the_cause(runge: pd.DataFrame) -> Claim:
    low, _ = _low_and_high(runge)

    def percent(column: str) -> str:
        return listed(100 * low[column], 2, unit="%")

    return Claim(
        id=10,
        section="6",
        claim="The fit is poor at low q because no point lies near the peak.",
        quote="hence the polynomial approximation does a rather poor job",
        criterion="The squared error is the sum of a part that no fit in the basis can avoid and "
        "a part due to the points. We ask that the points' part is the larger at each low q, at "
        "the median over tie-breaks.",
        evidence=f"At q = {listed(low['q'], 1)} the points' part is "
        f"{percent('share_due_to_points_median')} at the median, and "
        f"{percent('share_due_to_points')} for our own tie-break. Adding a run at the node "
        f"nearest the peak takes our errors from {listed(low['error'], 2)} to "
        f"{listed(low['error_with_peak_run'], 2)}.",
        verdict=grade(low["share_due_to_points_median"] > 0.5),
        table="runge/errors.csv",
    )
