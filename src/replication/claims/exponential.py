"""Claims 1 to 4, on exp(x + y)."""

import pandas as pd

from ..formatting import number, span
from ..printed import REPETITIONS
from .claim import Claim, grade, tally

_ROUND_OFF = 1e-13


def bounded_condition(sweep: pd.DataFrame, ties: pd.DataFrame) -> Claim:
    effective = sweep[sweep["method"] == "effective"]
    met = effective["kappa_mean"] <= 10
    evidence = (
        f"Met in {tally(met)} cases, with κ up to {number(effective['kappa_mean'][met].max())}."
    )
    for miss in effective[~met].itertuples():
        evidence += f" At k = {miss.degree}, n/l = {miss.ratio:g}, κ is {number(miss.kappa_mean)}."
    for case in ties[(ties["model"] == "exponential") & (ties["kappa_max"] > 10)].itertuples():
        scaled = span([case.kappa_row_scaled_min, case.kappa_row_scaled_max])
        evidence += (
            f" Other ties at k = {case.degree} give {span([case.kappa_min, case.kappa_max])}, and "
            f"{scaled} with row scaling. The paper does not say how far its sweep went."
        )
    return Claim(
        1,
        "exp(x + y): the effective condition number never exceeds 10.",
        "κ ≤ 10 at every degree and ratio.",
        evidence,
        grade(met),
        "exponential/summary.csv",
    )


def _chances(singular: pd.DataFrame) -> pd.DataFrame:
    """Adds the chance that 20 draws include a nearly singular one, which then rules their mean."""
    low_degrees = singular[singular["degree"].between(2, 8)]
    return low_degrees.assign(chance=1 - (1 - low_degrees["nearly_singular_share"]) ** REPETITIONS)


def nearly_singular(singular: pd.DataFrame) -> Claim:
    square = _chances(singular[singular["ratio"] == 1])
    readings = {"stated": "On the stated grid", "degree+1": "On a grid of k + 1 nodes"}
    evidence = [
        f"{readings[grid]}, {span(100 * table['nearly_singular_share'], 2)}% of draws are nearly "
        f"singular, the median κ is {span(table['kappa_median'], 2)}, and the criterion is met at "
        f"{tally(table['chance'] > 0.5)} degrees."
        for grid, table in square.groupby("grid", sort=False)
    ]
    return Claim(
        2,
        "exp(x + y): random square systems are on average nearly singular for k = 2 to 8.",
        "At each degree, on both readings of the grid, most sets of 20 draws "
        "hold one with κ > 1e8.",
        " ".join(evidence),
        grade(square["chance"] > 0.5),
        "exponential/singular.csv",
    )


def pruning_mends(singular: pd.DataFrame) -> Claim:
    table = _chances(singular)
    pruned = table[table["ratio"] > 1].merge(
        table[table["ratio"] == 1], on=["grid", "degree"], suffixes=("", "_square")
    )
    met = (pruned["chance"] <= 0.5) & (pruned["kappa_median"] < pruned["kappa_median_square"])
    worst = table.groupby("ratio")["nearly_singular_share"].max()
    shares = ", ".join(f"{100 * share:.1f}% at n/l = {ratio:g}" for ratio, share in worst.items())
    return Claim(
        3,
        "exp(x + y): pruning mends that.",
        "For k = 2 to 8, on both grids and at each n/l > 1, the median κ is lower and most sets "
        "of 20 draws hold none with κ > 1e8.",
        f"Met in {tally(met)} cases. The largest share of nearly singular draws is {shares}.",
        grade(met),
        "exponential/singular.csv",
    )


def lower_errors(sweep: pd.DataFrame) -> Claim:
    square = sweep[sweep["ratio"] == 1].set_index("degree")
    effective, random = (square[square["method"] == m] for m in ("effective", "random"))
    above = effective["error_mean"] > _ROUND_OFF
    errors, random = effective["error_mean"][above], random[above]
    met = errors < random["error_mean"]
    return Claim(
        4,
        "exp(x + y): effective errors are lower than random ones at n/l = 1.",
        "Below the random mean at every degree where the error is above round-off (1e-13).",
        f"Met at {tally(met)} degrees. The median random error is "
        f"{span(random['error_median'] / errors, 2)} times the effective one.",
        grade(met),
        "exponential/summary.csv",
    )
