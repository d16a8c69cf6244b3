"""The claims on exp(x + y), from section 4."""

import pandas as pd

from replication.comparison.claims.claim import Claim, grade, mostly
from replication.support.formatting import in_words, number, percent, span, tally
from replication.support.printed import REPETITIONS

ROUND_OFF_ERROR = 1e-13
NAMED_DEGREES = 2, 8  # the only ones that the text names; we have not seen its figures


def bounded_condition(ties: pd.DataFrame) -> Claim:
    """Claim 1, from the unpruned condition numbers of random tie-breaks."""
    kappas = ties.groupby("degree")["kappa"]
    met = mostly((ties["kappa"] <= 10).groupby(ties["degree"]).mean())
    named = ties[ties["degree"].between(*NAMED_DEGREES)]
    evidence = (
        f"That is so for {tally(named['kappa'] <= 10)} tie-breaks, where κ reaches "
        f"{number(named['kappa'].max())}. We also ran k = {span(met.index, 1)}, and the bound "
        f"holds at {tally(met)} degrees."
    )
    for degree in met.index[~met]:
        evidence += f" At k = {degree}, κ is {span(kappas.get_group(degree))}."
    return Claim(
        id=1,
        section="4",
        claim="The effective condition number never exceeds 10 (judged for k = 2 to 8).",
        quote="condition numbers for all k never exceed 10",
        criterion="The text does not say how high k went, so we judge the degrees that it names, "
        "2 to 8. We ask for κ ≤ 10 without pruning, which can only lower it.",
        evidence=evidence,
        verdict=grade(met.loc[named["degree"].unique()]),
        table="exponential/tie_breaks.csv",
    )


def _dominates_the_mean(share: pd.Series) -> pd.Series:
    """Whether most sets of 20 draws hold a nearly singular one, which then dominates their mean."""
    return (1 - share) ** REPETITIONS < 0.5


def _low_degrees(singular: pd.DataFrame, grid: str) -> pd.DataFrame:
    """One grid's rows of singular.csv at the named degrees. See `_dominates_the_mean`."""
    table = singular[singular["degree"].between(*NAMED_DEGREES) & (singular["grid"] == grid)]
    return table.assign(mostly=_dominates_the_mean(table["nearly_singular_share"]))


def _pruned_beside_square(table: pd.DataFrame) -> pd.DataFrame:
    """The pruned rows, each joined with its degree's unpruned one as columns `..._square`."""
    pruned, square = table[table["ratio"] > 1], table[table["ratio"] == 1]
    return pruned.merge(square, on="degree", suffixes=("", "_square"))


def nearly_singular(singular: pd.DataFrame) -> Claim:
    """Claim 2, from the share of random square systems that are nearly singular."""
    stated = _low_degrees(singular, "stated").query("ratio == 1")
    square = singular.query("ratio == 1")

    def shares(grid: str) -> str:
        """The nearly singular share at each degree on one grid, as a list in words."""
        return in_words(map(percent, square.loc[square["grid"] == grid, "nearly_singular_share"]))

    return Claim(
        id=2,
        section="4",
        claim="Random square systems are on average nearly singular for k = 2 to 8.",
        quote="leads to, on average, matrices that are nearly singular",
        criterion="We ask that, on the stated grid, most sets of 20 draws hold one with κ above "
        "1e8. One is enough to make their mean κ huge.",
        evidence=f"That is so at {tally(stated['mostly'])} degrees, where the median κ is "
        f"{span(stated['kappa_median'], 2)}. For k = {span(square['degree'], 1)}, the shares of "
        f"such draws are {shares('stated')}. Two other set-ups do not count towards the verdict. "
        f"A grid of k + 1 nodes, as for the piston, gives {shares('degree+1')}. Drawing with "
        f"replacement, as the toolkit does, gives {shares('stated+replacement')}.",
        verdict=grade(stated["mostly"]),
        table="exponential/singular.csv",
    )


def pruning_mends(singular: pd.DataFrame) -> Claim:
    """Claim 3, from the same random systems before and after pruning."""
    table = _pruned_beside_square(_low_degrees(singular, "stated"))
    falls = table["kappa_median_square"] / table["kappa_median"]
    met = ~table["mostly"] & (falls > 1)
    return Claim(
        id=3,
        section="4",
        kind="theorem",
        claim="Pruning makes those random systems better conditioned, as Corollary 1 implies.",
        quote="By pruning down the number of columns, this effect can be reduced",
        criterion="We ask that, on the stated grid and at each ratio above 1, the median κ falls "
        "and most sets of 20 draws hold none with κ above 1e8.",
        evidence=f"That is so in {tally(met)} cases for k = 2 to 8, and the median κ falls by a "
        f"factor of {span(falls, 2)}.",
        verdict=grade(met),
        table="exponential/singular.csv",
    )


def pruned_errors(singular: pd.DataFrame) -> pd.DataFrame:
    """For k = 2 to 8 and each ratio above 1, whether the typical random mean is lower than at 1."""
    table = _pruned_beside_square(_low_degrees(singular, "stated"))
    return table.assign(lower=table["error_mean_of_twenty"] < table["error_mean_of_twenty_square"])


def pruning_lowers_errors(singular: pd.DataFrame, sweep: pd.DataFrame) -> Claim:
    """Claim 16, from many sets of 20 draws. The `sweep` behind Figure 3 is only quoted."""
    table = pruned_errors(singular)
    met = table["lower"]
    ours = _pruned_beside_square(sweep.query("method == 'random' and 2 <= degree <= 8"))
    ours_met = ours["error_mean"] < ours["error_mean_square"]

    def exceptions(missed: pd.DataFrame) -> str:
        """A sentence that lists these cases, or nothing if there are none."""
        places = [
            f"at n/l = {ratio:g} for k = {in_words(cases['degree'])}"
            for ratio, cases in missed.groupby("ratio")
        ]
        return f" The exceptions are {'; '.join(places)}." if places else ""

    return Claim(
        id=16,
        section="4",
        claim="Pruning also lowers the coefficient errors of the random points.",
        quote="This also results in better coefficient error estimates",
        criterion="We ask that, for k = 2 to 8, the mean error of a typical set of 20 draws is "
        "lower at each ratio above 1 than without pruning.",
        evidence=f"It is lower in {tally(met)} cases.{exceptions(table[~met])} In the one set of "
        f"draws behind Figure 3 it is lower in {tally(ours_met)}.",
        verdict=grade(met),
        table="exponential/singular.csv",
    )


def lower_errors(sweep: pd.DataFrame, ties: pd.DataFrame) -> Claim:
    """Claim 4, from each tie-break's error against the random mean of the `sweep`."""
    random = sweep.query("ratio == 1 and method == 'random'").set_index("degree")
    typical = ties.groupby("degree")["error"].median()
    typical = typical[typical > ROUND_OFF_ERROR]
    ties = ties[ties["degree"].isin(typical.index)]
    lower = ties["error"] < ties["degree"].map(random["error_mean"])
    return Claim(
        id=4,
        section="4",
        claim="Even without pruning, the effective points give lower errors than random ones.",
        quote="our effectively subsampled procedure offers reduced error estimates",
        criterion="We ask that most tie-breaks have an error below the random mean, at each "
        "degree where it is above round-off.",
        evidence=f"It is lower for {tally(lower)} tie-breaks, at {len(typical)} degrees. The "
        f"median random error is {span(random['error_median'][typical.index] / typical, 2)} "
        "times the effective one.",
        verdict=grade(mostly(lower.groupby(ties["degree"]).mean())),
        table="exponential/tie_breaks.csv",
    )
