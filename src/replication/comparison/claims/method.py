"""The claims on the method itself, from sections 2 and 3."""

import numpy as np
import pandas as pd

from replication.comparison.claims.claim import Claim, grade, mostly
from replication.comparison.claims.exponential import ROUND_OFF_ERROR
from replication.comparison.claims.piston import cells
from replication.support.formatting import in_words, listed, number, span, tally

_ROUND_OFF = 1 + 1e-8


def lemma(methods: pd.DataFrame) -> Claim:
    """Claim 11, from the strong QR's condition numbers against the lemma's bound."""
    table = methods[methods["weights"] == "gauss"]
    strong, plain = (table[table["method"] == m] for m in ("strong-qr", "gram-schmidt"))
    met = strong["kappa"] <= strong["lemma_bound"]
    return Claim(
        id=11,
        section="2.2.1",
        kind="theorem",
        claim="A strong rank-revealing QR bounds the square system's condition number (Lemma 1).",
        quote="bounding its condition number",
        criterion=f"We ask that κ is within the bound for δ = {strong['delta'].iloc[0]}.",
        evidence=f"That is so on {tally(met)} grids, where the bound is "
        f"{span(strong['lemma_bound'] / strong['kappa'])} times κ. The paper's Algorithm 1 meets "
        f"the lemma's premise at that δ on {tally(plain['largest_factor'] <= plain['delta'])} "
        f"grids, and the bound on {tally(plain['kappa'] <= plain['lemma_bound'])}. On the last "
        f"grid, exchanging rows to meet the premise takes κ from "
        f"{number(plain['kappa'].iloc[-1])} to {number(strong['kappa'].iloc[-1])}.",
        verdict=grade(met),
        table="selection/methods.csv",
    )


def corollary(runs: list[pd.DataFrame], methods: pd.DataFrame, comparison: pd.DataFrame) -> Claim:
    """Claim 12, from every pruned system in both examples' `runs` and in the `methods`."""
    met = list(methods["kappa_pruned"] <= methods["kappa"] * _ROUND_OFF)
    for table in runs:
        wide = table.pivot(
            index=["degree", "method", "repetition"], columns="ratio", values="kappa"
        )
        met += list(np.ravel(wide.drop(columns=1.0).le(wide[1.0] * _ROUND_OFF, axis=0)))
    evidence = f"That is so for {tally(met)} pruned systems."
    for degree, kappas in cells(comparison, "paper")["effective", "kappa"].groupby("degree"):
        if not kappas.is_monotonic_decreasing:
            evidence += (
                f" The paper's own κ at k = {degree} is {listed(kappas, 4)} as n/l rises. The same "
                "proof rules out that rise, unless the rows are rescaled after pruning."
            )
    return Claim(
        id=12,
        section="2.3",
        kind="theorem",
        claim="Pruning never raises the condition number (Corollary 1).",
        quote="will not cause an increase in the condition number",
        criterion="We ask that no pruned system of either example has a higher κ than its square "
        "one.",
        evidence=evidence,
        verdict=grade(met),
        table="piston/runs.csv",
    )


def subset_selection(methods: pd.DataFrame) -> Claim:
    """Claim 13, from the condition numbers of the SVD's rows and of pivoted QR's."""
    wide = methods.pivot(index=["weights", "model", "degree"], columns="method", values="kappa")
    better = wide["svd"] * _ROUND_OFF < wide["qr"]
    same = methods.query("weights == 'gauss' and method == 'svd'")["same_rows_as_qr"]
    return Claim(
        id=13,
        section="2.2.2",
        kind="remark",
        claim="Subset selection by the SVD can give a better-conditioned matrix than pivoted QR.",
        quote="subset selection can produce a submatrix with smaller condition number",
        criterion="The paper cites a textbook, and says only that it can. We look for one "
        "example among its own matrices.",
        evidence=f"It is better on {tally(better['gauss'])} grids, and chooses the same rows on "
        f"{tally(same)}. An exact Gauss rule makes the columns orthonormal, which leaves the SVD "
        f"nothing to do. Without the paper's weights it is better on {tally(better['unit'])}, "
        "which does not count towards the verdict.",
        verdict=grade([better["gauss"].any()]),
        table="selection/methods.csv",
    )


def arcsine_law(arcsine: pd.DataFrame) -> Claim:
    """Claim 14, from the distance of the chosen points to the arcsine law."""
    met, evidence = [], []
    for inputs, table in arcsine.groupby("inputs"):
        distance, uniform = table["distance_to_arcsine"], table["distance_to_uniform"].iloc[-1]
        met.append(distance.is_monotonic_decreasing and distance.iloc[-1] < uniform / 2)
        evidence.append(
            f"In dimension {inputs} the distance is {listed(distance, 2)} at "
            f"k = {in_words(table['degree'])}, against {number(uniform, 2)} from the uniform law."
        )
    return Claim(
        id=14,
        section="3",
        kind="theorem",
        claim="With unit weights the points tend to the arcsine distribution, a known result.",
        quote="chooses points that distribute according to the Chebyshev (arcsine) measure",
        criterion="We select from equally spaced candidates, and ask that the Kolmogorov distance "
        "to that law falls with the degree, to under half of the distance to the uniform law.",
        evidence=" ".join(evidence),
        verdict=grade(met),
        table="selection/arcsine.csv",
    )


def pruning_wins(pruning: pd.DataFrame) -> pd.DataFrame:
    """The cases above round-off, with the share of tie-breaks in which the paper's rule wins."""
    table = pruning[pruning["error_highest_degrees"] > ROUND_OFF_ERROR]
    return table.assign(
        over_random=table["wins_over_random_terms"] / table["tie_breaks"],
        over_smallest=table["wins_over_smallest_coefficients"] / table["tie_breaks"],
    )


def prune_highest_degrees(pruning: pd.DataFrame) -> Claim:
    """Claim 19, from the paper's rule against two rival rules."""
    table = pruning_wins(pruning)

    def wins(rival: str) -> str:
        """The tie-breaks in which the paper's rule beats a rival, by model and degree, in words."""
        return "; ".join(
            f"{in_words(cases[f'wins_over_{rival}'])} for the {model} at "
            f"k = {in_words(cases['degree'])}"
            for model, cases in table.groupby("model")
        )

    return Claim(
        id=19,
        section="2.3",
        claim="Experience suggests that pruning the highest total degrees gives better results.",
        quote="suggests that better results are obtaining by eliminating columns with the "
        "highest total degrees first",
        criterion="The paper names no rival, so we try two: pruning terms at random, and pruning "
        "the smallest coefficients of the square fit. We ask for a lower ε than each in most "
        f"tie-breaks, at n/l = {table['ratio'].iloc[0]:g}.",
        evidence=f"Of {table['tie_breaks'].iloc[0]} tie-breaks, its wins over the first are "
        f"{wins('random_terms')}. Over the second they are {wins('smallest_coefficients')}.",
        verdict=grade(np.ravel(mostly(table[["over_random", "over_smallest"]]))),
        table="selection/pruning.csv",
    )
