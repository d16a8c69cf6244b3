"""How many tie-breaks would give the paper's effective values by chance.

A search among very many tie-breaks might hit the printed digits even if our model of the toolkit
were wrong, and merely gave numbers of the right size. The number of such hits to expect is

    tie-breaks * product over the values of P(a tie-break gives its digits) * dependence.

The probabilities are estimated from the simulated tie-breaks behind the bands, so the result is
good only as an order of magnitude.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from replication.support import jobs
from replication.support.arrays import Floats
from replication.support.printed import MEASURES, digit_interval, effective_cells

_INPUTS = 7  # of the piston
_IMAGES = math.factorial(_INPUTS) * 2**_INPUTS
_CONSTANT = 1e-6  # a logarithm that varies less does so only by round-off


def weigh(fits: Sequence[pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Estimate how many tie-breaks would give the printed digits by chance."""
    effective = pd.concat(fits).query("method == 'effective'")
    rows = [_one_degree(degree, table) for degree, table in effective.groupby("degree")]
    return {"chance": pd.DataFrame(rows)}


def _one_degree(degree: int, fits: pd.DataFrame) -> dict[str, Any]:
    """The number of tie-breaks at a degree, and the matches to expect among them.

    A *family* is a design with all its images. Families are told apart by their unpruned condition
    numbers. One that was never drawn is not counted, so there may be more.
    """
    square = np.log(fits.query("hypothesis == 'as-written' and ratio == 1")["kappa"])
    families = 1 + np.count_nonzero(np.diff(np.sort(square)) > _CONSTANT)
    cells = effective_cells(degree)
    by_tie_break = fits.query("hypothesis == 'toolkit'").pivot(
        index=["seed", "group"], columns="ratio", values=list(MEASURES)
    )
    sample = by_tie_break[list(zip(cells["quantity"], cells["ratio"], strict=True))].to_numpy()
    sample = sample[np.isfinite(sample).all(axis=1)]
    varies = np.log(sample).std(axis=0) > _CONSTANT  # no search could help with the others
    independent, dependent = match_probabilities(sample[:, varies], list(cells["paper"][varies]))
    return {
        "degree": degree,
        "families": families,
        "tie_breaks": families * _IMAGES,
        "sampled": len(sample),
        "values_that_vary": np.count_nonzero(varies),
        "expected_if_independent": families * _IMAGES * independent,
        "expected": families * _IMAGES * dependent,
    }


def match_probabilities(sample: Floats, printed: Sequence[str]) -> tuple[float, float]:
    """The chance that a fresh row of the sample gives the printed digits in every column.

    The first estimate takes the columns as independent, and the second allows for correlation.
    """
    independent = math.prod(map(_chance_of_digits, sample.T, printed))
    return independent, independent * _dependence(sample, np.array(printed, dtype=float))


def _chance_of_digits(values: Floats, printed: str) -> float:
    """The share of the values that give these digits, or a smoothed share if that is larger.

    Most samples have no such value, so each is spread by a Gaussian kernel on the logarithm, of
    Scott's width. The plain share is larger where only a few distinct values occur.
    """
    low, high = np.log(digit_interval(printed))
    logs = np.log(values)
    width = logs.std() * len(logs) ** -0.2
    smoothed = special.ndtr((high - logs) / width) - special.ndtr((low - logs) / width)
    return float(max(smoothed.mean(), np.mean((low <= logs) & (logs < high))))


def _dependence(sample: Floats, point: Floats) -> float:
    """The factor by which correlation makes a point likelier: the density of a Gaussian copula."""
    ranks = pd.DataFrame(np.vstack([point, sample])).round(8).rank().to_numpy()
    scores = special.ndtri(ranks / (len(ranks) + 1))
    # One more draw of uncorrelated scores keeps a small sample's matrix invertible.
    z, count = scores[0], len(sample)
    correlation = (count * np.corrcoef(scores[1:].T) + np.eye(len(point))) / (count + 1)
    exponent = z @ z - z @ np.linalg.solve(correlation, z)
    return float(np.exp(exponent / 2) / np.sqrt(np.linalg.det(correlation)))


if __name__ == "__main__":
    jobs.run(weigh, snakemake)
