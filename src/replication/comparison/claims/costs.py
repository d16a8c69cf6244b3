"""The claims on what the selection costs, for a matrix of m grid points by n terms."""

import pandas as pd

from replication.comparison.claims.claim import Claim, grade
from replication.support.formatting import span, tally

_CONSTANT = 10  # the most that an order of growth may hide


def grows_exponentially(costs: pd.DataFrame, methods: pd.DataFrame) -> Claim:
    """Claim 15, from the norms that our selection holds as inputs are added."""
    growth = (costs["norms_held"] / costs["norms_held"].shift()).dropna()
    dense = methods[methods["method"] == "gram-schmidt"]
    return Claim(
        id=15,
        section="3.1",
        kind="cost",
        claim="Pivoting needs every row, so its cost grows exponentially with the inputs.",
        quote="the cost of our technique scales exponentially with the dimension",
        criterion="We ask that each added input at least doubles the number of norms that our own "
        "exact selection must hold.",
        evidence=f"From {costs['inputs'].min()} to {costs['inputs'].max()} inputs, each multiplies "
        f"it by {span(growth, 2)}. Our selection never stores the matrix, and gives the pivots of "
        f"Algorithm 1 on {tally(dense['same_rows_as_qr'])} grids.",
        verdict=grade(growth >= 2),
        table="selection/costs.csv",
    )


def downdating(costs: pd.DataFrame) -> Claim:
    """Claim 17, from the operations counted with the norms recomputed and downdated."""
    entries = costs["grid_points"] * costs["terms"]
    before = costs["flops_recomputed"] / (entries * costs["terms"])
    after = costs["flops_downdated"] / entries
    return Claim(
        id=17,
        section="2.2",
        kind="cost",
        claim="Downdating the norms cuts their cost from O(mn²) operations to O(mn).",
        quote="reduces the overhead of pivoting",
        criterion=f"We count the operations both ways, and ask for at most {_CONSTANT} times those "
        "orders, with the same pivots.",
        evidence=f"The counts are {span(before, 2)} times mn², and {span(after, 2)} times mn. The "
        f"pivots are the same on {tally(costs['same_pivots'])} grids.",
        verdict=grade((before <= _CONSTANT) & (after <= _CONSTANT) & costs["same_pivots"]),
        table="selection/costs.csv",
    )


def svd_cost(costs: pd.DataFrame) -> Claim:
    """Claim 18, from the operations of one way to the SVD's rows."""
    slack = costs["grid_points"].astype(float) ** 2 * costs["terms"] ** 3 / costs["flops_svd"]
    return Claim(
        id=18,
        section="2.2.2",
        kind="cost",
        claim="The SVD of subset selection costs O(m²n³) operations.",
        quote="the aggregated cost of performing both an SVD",
        criterion="We read that as an upper bound, and ask for a way within it to the same rows.",
        evidence="Two matrix products and an n by n eigenproblem, which we reckon at 4mn² + 10n³ "
        f"operations, give the same rows on {tally(costs['same_rows_as_svd'])} grids. On the "
        f"largest grid, m²n³ is {slack.iloc[-1]:,.0f} times that count.",
        verdict=grade((slack >= 1) & costs["same_rows_as_svd"]),
        table="selection/costs.csv",
    )
