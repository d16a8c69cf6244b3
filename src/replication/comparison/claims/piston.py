"""The claims on the piston, from section 5.

Claims 5 to 8 are judged on the typical experiment, the median of each cell's band, so that they
do not rest on one seed. Each is also put to our own tables and to the paper's.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from replication.comparison.claims.claim import Claim, grade, mostly
from replication.comparison.verdicts import AS_WRITTEN
from replication.support.formatting import listed, number, tally
from replication.support.printed import with_id_parts

_CLOSE = 0.02

_Test = Callable[[pd.DataFrame], pd.DataFrame]


def cells(comparison: pd.DataFrame, column: str) -> pd.DataFrame:
    """One column of comparison.csv, as a table like the paper's.

    Its rows are (degree, ratio), and its columns (method, "error" or "kappa"). The mean stands for
    the random draws.
    """
    table = with_id_parts(comparison)
    table = table[table["quantity"].isin(["error", "kappa", "error_mean", "kappa_mean"])]
    table = table.assign(measure=table["quantity"].str.removesuffix("_mean"))
    wide = table.pivot(index=["degree", "ratio"], columns=["method", "measure"], values=column)
    return wide.astype(float)


def _judged(comparison: pd.DataFrame, test: _Test) -> tuple[str, str]:
    """The evidence and the verdict, for a test that says which cases of `cells` are met."""
    typical = np.ravel(test(cells(comparison, "band_median")))
    ours, paper = (np.ravel(test(cells(comparison, column))) for column in ("ours", "paper"))
    evidence = (
        f"That is so in {tally(typical)} cases of the typical experiment, in {tally(ours)} of our "
        f"own tables, and in {tally(paper)} of the paper's."
    )
    return evidence, grade(typical)


def beats_random(comparison: pd.DataFrame) -> Claim:
    """Claim 5, the paper's main finding."""
    evidence, verdict = _judged(comparison, lambda table: table["effective"] < table["random"])
    return Claim(
        id=5,
        section="5",
        claim="The effective points beat the mean of the random ones in error and in conditioning.",
        quote="yields lower coefficient errors and lower condition numbers compared to the "
        "averaged randomized quadrature results",
        criterion="We ask for a lower ε and a lower κ at each degree and ratio.",
        evidence=evidence,
        verdict=verdict,
        table="comparison.csv",
    )


def unpruned_gains(table: pd.DataFrame) -> pd.Series:
    """For a table of `cells`, the random mean error over the effective one at each degree."""
    return (table["random", "error"] / table["effective", "error"]).xs(1.0, level="ratio")


def orders_of_magnitude(comparison: pd.DataFrame) -> Claim:
    """Claim 6, from the `unpruned_gains`."""
    evidence, verdict = _judged(comparison, lambda table: unpruned_gains(table).between(10, 1000))
    typical, paper = (
        listed(unpruned_gains(cells(comparison, column)), 2) for column in ("band_median", "paper")
    )
    return Claim(
        id=6,
        section="5",
        claim="Without pruning, the effective error is one to three orders of magnitude lower.",
        quote="1-3 orders of magnitude below those of the corresponding randomized values",
        criterion="We ask that the random mean ε is 10 to 1000 times the effective one at each "
        "degree.",
        evidence=f"{evidence} By degree the typical factors are {typical}, and the paper's are "
        f"{paper}.",
        verdict=verdict,
        table="comparison.csv",
    )


def random_gains_from_pruning(comparison: pd.DataFrame) -> Claim:
    """Claim 7, from the random mean errors at each ratio."""

    def test(table: pd.DataFrame) -> pd.DataFrame:
        """Whether each pruned random error is below the unpruned one of its degree."""
        errors = table["random", "error"].unstack("ratio")
        return errors.drop(columns=1.0).lt(errors[1.0], axis=0)

    evidence, verdict = _judged(comparison, test)
    paper = cells(comparison, "paper").drop(index=1.0, level="ratio")
    wins = paper["random", "error"] < paper["effective", "error"]
    return Claim(
        id=7,
        section="5",
        claim="In general, random points give lower errors with pruning than without it.",
        quote="Randomized subsampling in general yields lower coefficient errors",
        criterion="We ask that the random mean ε at each ratio above 1 is below its value at 1.",
        evidence=f"{evidence} The sentence could also mean lower than the effective error, which "
        f"the paper's own tables show in {tally(wins)} cases.",
        verdict=verdict,
        table="comparison.csv",
    )


def error_steps(table: pd.DataFrame) -> pd.DataFrame:
    """The relative change in each error of `cells`, from one ratio to the next."""
    errors = table.xs("error", axis=1, level="measure")
    return (errors / errors.groupby("degree").shift() - 1).drop(index=1.0, level="ratio")


def least_falls(bands: pd.DataFrame) -> pd.Series:
    """Each step's change in the typical error, under the seed that favours the claim less."""
    by_seed = bands[bands["conventions"] == AS_WRITTEN].groupby("seed")
    steps = [error_steps(cells(table, "median")).stack() for _, table in by_seed]
    return pd.concat(steps, axis=1).max(axis=1)


def falls_with_pruning(comparison: pd.DataFrame, bands: pd.DataFrame) -> Claim:
    """Claim 8, from the `least_falls`."""
    steps, paper = least_falls(bands), np.ravel(error_steps(cells(comparison, "paper")))
    exceptions = "".join(
        f" The {method} ε at k = {degree} changes by {change:+.1%} on the step to n/l = {ratio:g}."
        for (degree, ratio, method), change in steps[steps >= 0].items()
    )
    return Claim(
        id=8,
        section="5",
        claim="Errors drop as more is pruned, for both kinds of points.",
        quote="both condition numbers and errors are found to drop for both approaches",
        criterion="The drop in κ follows from the proof of Corollary 1, so we judge ε alone. Some "
        "steps are as small as the noise of a median, so we ask that each step in n/l lowers the "
        "typical ε under both seeds.",
        evidence=f"That is so in {tally(steps < 0)} cases, and in {tally(paper < 0)} of the "
        f"paper's own.{exceptions}",
        verdict=grade(steps < 0),
        table="bands.csv",
    )


def sobol_gaps(sobol: pd.DataFrame, ties: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each unpruned fit's largest gap from the full grid: by tie-break, and by random draw."""
    tensor = sobol[sobol["method"] == "tensor"].set_index("input")["first"]

    def largest(fits: pd.DataFrame, by: str) -> pd.Series:
        """The largest gap of each fit, which the column `by` numbers. Infinite if singular."""
        gaps = (fits["first"] - fits["input"].map(tensor)).abs()
        return gaps.groupby(fits[by]).max().fillna(np.inf)

    random = sobol.query("ratio == 1 and method == 'random'")
    return largest(ties, "tie_break"), largest(random, "repetition")


def sobol_indices(sobol: pd.DataFrame, ties: pd.DataFrame) -> Claim:
    """Claim 9, from the `sobol_gaps`."""
    effective, random = sobol_gaps(sobol, ties)
    return Claim(
        id=9,
        section="5",
        claim="Even unpruned, the effective Sobol indices are comparable to the full grid's.",
        quote="does yield results that are comparable to those obtained from the full tensor grid",
        criterion=f"We ask that most tie-breaks have every first-order index within {_CLOSE}, at "
        "the highest degree.",
        evidence=f"That is so for {tally(effective <= _CLOSE)} tie-breaks, and the largest gap is "
        f"{number(effective.max(), 2)}. For the median random design it is "
        f"{number(random.median(), 2)}.",
        verdict=grade([mostly((effective <= _CLOSE).mean())]),
        table="piston/sobol_tie_breaks.csv",
    )
