"""Measured inputs that vary together in their file, but are independent in the study."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
from scipy import special

from .._distributions.correlation import Correlation, rank_scores, score_correlation
from .._support.messages import listing, warn
from .._support.types import Floats
from .._tables.column import Measurements

_CHANCE = 1e-3  # that a study whose measurements are all independent gets the warning
_WEAKEST = 0.1  # correlation that is worth a warning. It changes the variance of a sum by 10%.
_STRONGEST = 0.999  # that is suggested, as 1 cannot be declared
_MOST_ROWS = 5000  # that are compared, which settles a correlation to about 0.015


def warn_of_paired_samples(
    samples: Mapping[str, Measurements], declared: Correlation, has_degree: bool
) -> None:
    """Warn of inputs whose measurements are correlated row by row, with the numbers to declare.

    Pairs that are `declared`, even as 0, are passed over.
    """
    if isinstance(declared, str):  # every pair is estimated from the runs
        return
    known = [set(pair) for pair in declared or ()]
    pairs = {pair: rows for pair, rows in _paired_rows(samples) if set(pair) not in known}
    clear = [pair for pair, rows in pairs.items() if _are_correlated(rows, _CHANCE / len(pairs))]
    if not clear:
        return
    names = dict.fromkeys(name for pair in clear for name in pair)
    # Weak pairs among these inputs are given too, since 0 may be impossible beside the others.
    settings = [_setting(pair, rows) for pair, rows in pairs.items() if set(pair) <= names.keys()]
    first_step = "remove the degree, and " if has_degree else ""
    otherwise = "" if has_degree else " If not, declare 0 there."
    warn(
        f"The measurements of {listing(names)} are correlated row by row, but are used as if they "
        f"were independent. If each row was measured together, {first_step}give each pair a line "
        f"below [correlation] in the study file: {', '.join(settings)}.{otherwise}"
    )


def _paired_rows(samples: Mapping[str, Measurements]) -> Iterator[tuple[tuple[str, str], Floats]]:
    """Each pair of inputs from one table, with the (N, 2) rows in which both were measured.

    Inputs that share one column are no pair, but two draws, like two parts from the same batch.
    """
    for (name, one), (other_name, other) in combinations(samples.items(), 2):
        if one.table == other.table and one.column != other.column:
            _, left, right = np.intersect1d(one.lines, other.lines, return_indices=True)
            chosen = np.random.default_rng(0).permutation(len(left))[:_MOST_ROWS]
            rows = np.column_stack([one.values[left[chosen]], other.values[right[chosen]]])
            if len(rows) > 3 and np.ptp(rows, axis=0).all():
                yield (name, other_name), rows


def _are_correlated(rows: Floats, significance: float) -> bool:
    """Whether the correlation r of two columns' rank scores matters, and is beyond chance.

    For N independent rows, 1 - r² has a beta distribution with the parameters (N - 2) / 2 and 1/2.
    They are also in the same or the opposite order with a chance of 2 / N!, which bounds that.
    """
    r = np.atleast_2d(np.corrcoef([rank_scores(x) for x in rows.T]))[0, 1]
    chance = special.betainc((len(rows) - 2) / 2, 1 / 2, 1 - r**2)
    chance = max(chance, 2 * special.rgamma(len(rows) + 1))
    return bool(abs(r) >= _WEAKEST and chance < significance)


def _setting(pair: tuple[str, str], rows: Floats) -> str:
    """The line of TOML that declares a pair's correlation, such as `"wind speed".load = 0.6`."""
    keys = (
        name if re.fullmatch(r"[\w-]+", name, re.ASCII) else json.dumps(name, ensure_ascii=False)
        for name in pair
    )
    value = np.clip(score_correlation(rows)[0, 1], -_STRONGEST, _STRONGEST)
    return f"{'.'.join(keys)} = {round(value, 3):g}"
