"""Claims 10 to 15, on the failure case and on the method itself."""

import numpy as np
import pandas as pd

from ..formatting import listed, number, span
from ..internals import STRONG_BOUND
from .claim import Claim, grade, tally
from .piston import cells

_ROUND_OFF = 1 + 1e-8


def runge_failure(runge: pd.DataFrame, ties: pd.DataFrame) -> Claim:
    fits = runge[runge["fit"] != "tensor"]
    low = fits.iloc[:-1]
    worse, by_points = low["error"] > fits["error"].iloc[-1], low["share_due_to_points"] > 0.5
    lowest = ties[ties["fit"] == fits["fit"].iloc[0]]
    return Claim(
        10,
        "The Runge-type case fails at low q because no point lands near the peak.",
        "At each low q: the error exceeds that at the highest q, and the points rather than the "
        "basis cause most of its square.",
        f"For {', '.join(fits['fit'])} the relative L2 error is {listed(fits['error'], 2)}. "
        f"The best fit in each basis already has {listed(fits['best_possible_error'], 2)}, leaving "
        f"{listed(100 * fits['share_due_to_points'], 2)}% of the squared error to the points. An "
        f"extra run at the node nearest the peak gives {listed(fits['error_with_peak_run'], 2)}. "
        f"At the lowest q, other ties put the nearest run {span(lowest['distance_to_peak'], 2)} "
        f"from the peak, with errors of {span(lowest['error'], 2)}.",
        grade(worse, by_points),
        "runge/errors.csv",
    )


def lemma(methods: pd.DataFrame) -> Claim:
    table = methods[methods["weights"] == "gauss"]
    strong, plain = (table[table["method"] == m] for m in ("strong-qr", "gram-schmidt"))
    met = strong["kappa"] <= strong["lemma_bound"]
    premise = plain["largest_factor"] <= STRONG_BOUND
    return Claim(
        11,
        "Lemma 1: a strong rank-revealing QR bounds the square system's condition number.",
        f"κ is within the bound for δ = {STRONG_BOUND}, on every grid tried.",
        f"Met on {tally(met)} grids; the bound is {span(strong['lemma_bound'] / strong['kappa'])} "
        f"times κ. Algorithm 1 meets the lemma's premise on {tally(premise)}, and the bound "
        f"on {tally(plain['kappa'] <= plain['lemma_bound'])}. On the last grid, exchanges take κ "
        f"from {number(plain['kappa'].iloc[-1])} to {number(strong['kappa'].iloc[-1])}.",
        grade(met),
        "selection/methods.csv",
    )


def corollary(runs: list[pd.DataFrame], methods: pd.DataFrame, comparison: pd.DataFrame) -> Claim:
    met = list(methods["kappa_pruned"] <= methods["kappa"] * _ROUND_OFF)
    for table in runs:
        wide = table.pivot(
            index=["degree", "method", "repetition"], columns="ratio", values="kappa"
        )
        met += list(np.ravel(wide.drop(columns=1.0).le(wide[1.0] * _ROUND_OFF, axis=0)))
    evidence = f"Met by {tally(met)} pruned systems."
    for degree, kappas in cells(comparison, "paper")["effective", "kappa"].groupby("degree"):
        if not kappas.is_monotonic_decreasing:
            evidence += (
                f" The paper's own κ at k = {degree} goes {listed(kappas, 4)} as n/l rises. Its "
                "proof rules that out, unless rows are rescaled after pruning."
            )
    return Claim(
        12,
        "The Corollary: pruning never raises the condition number.",
        "κ after pruning is at most κ of the square system, for every design in both studies.",
        evidence,
        grade(met),
        "piston/runs.csv",
    )


def subset_selection(methods: pd.DataFrame) -> Claim:
    wide = methods.pivot(index=["weights", "model", "degree"], columns="method", values="kappa")
    better = wide["svd"] * _ROUND_OFF < wide["qr"]
    same = methods.query("weights == 'gauss' and method == 'svd'")["same_rows_as_qr"]
    return Claim(
        13,
        "SVD subset selection can give a better-conditioned matrix than pivoted QR.",
        "It does so on at least one grid: with the paper's Gauss weights, and with unit weights.",
        f"With Gauss weights it is better on {tally(better['gauss'])} grids, and chooses the same "
        f"rows on {tally(same)}: an exact rule makes the columns orthonormal already. With unit "
        f"weights it is better on {tally(better['unit'])}.",
        grade(better.groupby("weights").any()),
        "selection/methods.csv",
    )


def arcsine_law(arcsine: pd.DataFrame) -> Claim:
    met, evidence = [], []
    for inputs, table in arcsine.groupby("inputs"):
        distance, uniform = table["distance_to_arcsine"], table["distance_to_uniform"].iloc[-1]
        met.append(distance.is_monotonic_decreasing and distance.iloc[-1] < uniform / 2)
        evidence.append(
            f"With d = {inputs}, k = {', '.join(map(str, table['degree']))} give "
            f"{listed(distance, 2)}, against {number(uniform, 2)} from the uniform law."
        )
    return Claim(
        14,
        "With unit weights the points tend to the arcsine distribution.",
        "From equally spaced candidates, the coordinates' Kolmogorov distance to that law falls "
        "with the degree, to under half of their distance to the uniform law.",
        " ".join(evidence),
        grade(met),
        "selection/arcsine.csv",
    )


def needs_whole_matrix(methods: pd.DataFrame) -> Claim:
    dense = methods[methods["method"] == "gram-schmidt"]
    largest = dense.loc[dense["grid_points"].idxmax()]
    return Claim(
        15,
        "Pivoted QR needs the whole matrix in memory.",
        "A selection that never forms the matrix cannot give the pivots of Algorithm 1.",
        f"Ours never forms it, and gives the same pivots in the same order on "
        f"{tally(dense['same_rows_as_qr'])} grids, up to {largest['grid_points']:,} points by "
        f"{largest['terms']} terms. It still holds a few numbers per grid point.",
        grade(~dense["same_rows_as_qr"]),
        "selection/methods.csv",
    )
