"""Claims 5 to 9, on the piston.

Claims 5 to 8 are judged on the typical experiment, the median of each cell's band, so that they
do not rest on one seed. Each is also put to our own tables and to the paper's.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ..formatting import listed, number
from ..printed import with_id_parts
from .claim import Claim, grade, tally

_CLOSE = 0.02
_CLEAR_FALL = 0.03  # a median moves by 1 or 2% with the seed, so a smaller fall shows nothing

_Test = Callable[[pd.DataFrame], pd.DataFrame]


def cells(comparison: pd.DataFrame, column: str) -> pd.DataFrame:
    """(degree, ratio) by (method, error or kappa), with the mean standing for random draws."""
    table = with_id_parts(comparison)
    table = table[table["quantity"].isin(["error", "kappa", "error_mean", "kappa_mean"])]
    table = table.assign(measure=table["quantity"].str.removesuffix("_mean"))
    wide = table.pivot(index=["degree", "ratio"], columns=["method", "measure"], values=column)
    return wide.astype(float)


def _judged(
    comparison: pd.DataFrame, test: _Test, typical_test: _Test | None = None
) -> tuple[str, str]:
    typical = np.ravel((typical_test or test)(cells(comparison, "band_median")))
    ours, paper = (np.ravel(test(cells(comparison, column))) for column in ("ours", "paper"))
    evidence = f"Met in {tally(typical)} cases, and in {tally(ours)} in our own tables. "
    if paper.all():
        return evidence + "The paper's tables meet it in all.", grade(typical)
    return (
        evidence + f"The paper's own tables contradict it: they meet it in only {tally(paper)}.",
        grade(typical),
    )


def beats_random(comparison: pd.DataFrame) -> Claim:
    return Claim(
        5,
        "Piston: effective beats the random mean in error and conditioning, in every row.",
        "Lower ε and lower κ, at each degree and ratio, in the typical experiment.",
        *_judged(comparison, lambda table: table["effective"] < table["random"]),
        "comparison.csv",
    )


def orders_of_magnitude(comparison: pd.DataFrame) -> Claim:
    def gains(table: pd.DataFrame) -> pd.Series:
        return (table["random", "error"] / table["effective", "error"]).xs(1.0, level="ratio")

    evidence, verdict = _judged(comparison, lambda table: gains(table).between(10, 1000))
    typical, paper = (listed(gains(cells(comparison, c)), 2) for c in ("band_median", "paper"))
    return Claim(
        6,
        "Piston: at n/l = 1 the effective error is one to three orders of magnitude lower.",
        "Random mean ε over effective ε is 10 to 1000, at each degree, in the typical experiment.",
        f"{evidence} By degree, the factors are {typical}; the paper's are {paper}.",
        verdict,
        "comparison.csv",
    )


def random_gains_from_pruning(comparison: pd.DataFrame) -> Claim:
    def test(table: pd.DataFrame) -> pd.DataFrame:
        errors = table["random", "error"].unstack("ratio")
        return errors.drop(columns=1.0).lt(errors[1.0], axis=0)

    evidence, verdict = _judged(comparison, test)
    paper = cells(comparison, "paper").drop(index=1.0, level="ratio")
    wins = paper["random", "error"] < paper["effective", "error"]
    return Claim(
        7,
        "Piston: random errors are lower once n/l exceeds 1.",
        "The random mean ε is below its own value at n/l = 1, in the typical experiment.",
        f"{evidence} Read as 'lower than effective', the paper's rows meet it in {tally(wins)}.",
        verdict,
        "comparison.csv",
    )


def falls_with_pruning(comparison: pd.DataFrame) -> Claim:
    def changes(table: pd.DataFrame) -> pd.DataFrame:
        return (table / table.groupby("degree").shift() - 1).drop(index=1.0, level="ratio")

    evidence, verdict = _judged(
        comparison, lambda table: changes(table) < 0, lambda table: changes(table) < -_CLEAR_FALL
    )
    for (method, measure), steps in changes(cells(comparison, "band_median")).items():
        for degree, flat in steps[steps >= -_CLEAR_FALL].groupby("degree"):
            moves = " and ".join(f"{change:+.1%}" for change in flat)
            evidence += f" At k = {degree} the typical {method} {measure} moves by {moves}."
    return Claim(
        8,
        "Piston: errors and condition numbers fall as n/l rises, for both methods.",
        "Each step in n/l lowers ε and κ, for each degree and method, in the typical experiment. "
        f"There the fall must be over {_CLEAR_FALL:.0%}, to stand out from sampling noise.",
        evidence,
        verdict,
        "comparison.csv",
    )


def sobol_indices(sobol: pd.DataFrame) -> Claim:
    tensor = sobol[sobol["method"] == "tensor"].set_index("input")["first"]
    square = sobol[sobol["ratio"] == 1]
    gaps = (square["first"] - square["input"].map(tensor)).abs()
    effective = gaps[square["method"] == "effective"]
    random = gaps[square["method"] == "random"].groupby(square["repetition"]).max().fillna(np.inf)
    return Claim(
        9,
        "Piston: the effective Sobol indices at n/l = 1 are close to the tensor grid's.",
        f"Each first-order index is within {_CLOSE} at the highest degree.",
        f"Met for {tally(effective <= _CLOSE)} inputs, with a largest gap of "
        f"{number(effective.max(), 2)}. For the median random design it is "
        f"{number(random.median(), 2)}.",
        grade(effective <= _CLOSE),
        "piston/sobol.csv",
    )
