"""A surrogate's statistics as JSON holds them, in `fit --json` and in a saved file."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..fitted import Fitted
from ..intervals import Intervals
from ..sampled import KINDS


def indices_by_kind(fit: Fitted) -> dict[str, dict[str, float]]:
    """The indices by their kind and then by input. A constant input is included, with 0."""
    constant = dict.fromkeys(fit.declared, 0.0 if fit.std else math.nan)
    return {kind: constant | getattr(fit, kind) for kind in KINDS}


def shown_intervals(fit: Fitted) -> Intervals | None:
    """The intervals on the moments and the indices that are worth showing to a person.

    Those of an exact fit have no width, unless sampling adds an error.
    """
    return None if fit.is_exact and not fit.sampled else fit.intervals


def pair_indices(fit: Fitted) -> dict[str, dict[str, float | None]]:
    """The second-order index of each pair of inputs, as result[one][other] in either order.

    It is the share of the variance in the terms of exactly those two inputs, or None if the output
    does not vary. The result is empty if the statistics are sampled.
    """
    if fit.sampled:
        return {}
    involves = fit.basis.indices > 0  # (terms, inputs that vary)
    is_pair = involves.sum(axis=1) == 2
    names = list(fit.declared or fit.basis.names)
    members = np.zeros((is_pair.sum(), len(names)))  # 1 for the two inputs of each such term
    members[:, [names.index(name) for name in fit.basis.names]] = involves[is_pair]
    shares = members.T * fit.shares[is_pair] @ members
    if not fit.std:
        shares[:] = math.nan
    return {
        one: {other: number(x) for other, x in zip(names, row, strict=True) if other != one}
        for one, row in zip(names, shares.tolist(), strict=True)
    }


def group_indices(fit: Fitted) -> dict[str, tuple[float, float]]:
    """The first-order and the total index of each named group of inputs."""
    return {name: fit.sobol_group(group) for name, group in fit.groups.items()}


def correlation_record(fits: Sequence[Fitted]) -> dict[str, Any]:
    """The entry "correlation" of a JSON document on these fits, or none for independent inputs."""
    joint = fits[0].joint
    if any(fit.joint.pairs != joint.pairs for fit in fits if fit.joint is not joint):
        raise ValueError("The surrogates have different correlations. Save each in its own file.")
    pairs = [[*pair, value] for pair, value in joint.pairs.items()]
    return {"correlation": {"pairs": pairs, "runs": joint.estimated_from}} if pairs else {}


def number(value: float) -> float | None:
    """A float for JSON, which has null in place of NaN and infinity."""
    return value if math.isfinite(value) else None


def numbers(values: Mapping[str, float]) -> dict[str, float | None]:
    """The mapping with each value as a `number`."""
    return {name: number(value) for name, value in values.items()}


def group_records(groups: Mapping[str, tuple[float, float]]) -> dict[str, Any]:
    """The JSON for the indices of groups: {group: {"first": index, "total": index}}."""
    return {name: numbers({"first": x[0], "total": x[1]}) for name, x in groups.items()}


def statistics(fit: Fitted) -> dict[str, Any]:
    """The JSON for one output's statistics, whose keys docs/reference/files.md describes."""
    return {
        "mean": fit.mean,
        "variance": fit.variance,
        "noise_variance": fit.noise.std**2,
        **{kind: numbers(shares) for kind, shares in indices_by_kind(fit).items()},
        "sobol_groups": group_records(group_indices(fit)),
        "loo_error": fit.loo_error,
        "intervals": _intervals(fit),
        "changes": list(fit.changes),
        "warnings": list(fit.warnings),
    }


def _intervals(fit: Fitted) -> dict[str, Any] | None:
    """The JSON for the intervals on the moments and the indices, or None if there are none."""
    if (intervals := fit.intervals) is None:
        return None
    constant = dict.fromkeys(fit.declared, (0.0, 0.0))
    return {
        "mean": intervals.mean,
        **({"std": intervals.std} if intervals.std else {}),
        **{kind: constant | ends for kind in KINDS if (ends := getattr(intervals, kind))},
    }
