"""Columns such as T[0] to T[199], taken together as one output over time or space."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._support.curve_names import curve_of, position_of
from ..._support.types import Floats
from ..fitted import Fitted
from .statistics import group_indices, indices_by_kind

_UNEVEN = 1.25  # the ratio of a curve's longest step to its shortest that rounding does not explain


@dataclass(frozen=True, eq=False)
class WholeCurve:
    """The fits of a curve's columns, and the statistics of the curve as a whole.

    With V_t the variance of column t, and S_t an input's index there, that input's index for the
    whole curve is sum_t V_t S_t / sum_t V_t. This is the aggregated Sobol index.
    """

    columns: dict[str, Fitted]  # by their names, in the order of their positions

    @property
    def positions(self) -> Floats:
        """Where each column lies along the curve: the number in its name."""
        return np.array([position_of(name) for name in self.columns])

    @cached_property
    def means(self) -> Floats:
        """Each column's mean."""
        return np.array([column.mean for column in self.columns.values()])

    @cached_property
    def stds(self) -> Floats:
        """Each column's standard deviation."""
        return np.array([column.std for column in self.columns.values()])

    @cached_property
    def indices(self) -> dict[str, dict[str, float]]:
        """The whole curve's indices, by their kind and then by the input's name."""
        by_column = [indices_by_kind(column) for column in self.columns.values()]
        return {
            kind: {name: self._weighted([one[kind][name] for one in by_column]) for name in names}
            for kind, names in by_column[0].items()
        }

    @property
    def groups(self) -> dict[str, tuple[float, float]]:
        """The whole curve's first-order and total index of each group of inputs."""
        by_column = [group_indices(column) for column in self.columns.values()]
        return {
            name: (
                self._weighted([one[name][0] for one in by_column]),
                self._weighted([one[name][1] for one in by_column]),
            )
            for name in by_column[0]
        }

    @property
    def error(self) -> float | None:
        """The RMS error over the whole curve, relative to its RMS standard deviation.

        It is None if some column that varies has no error estimate.
        """
        errors = [column.loo_error if column.std else 0.0 for column in self.columns.values()]
        squares = [error**2 for error in errors if error is not None]
        if len(squares) < len(errors):
            return None
        return float(np.nan_to_num(self._weighted(squares)) ** 0.5)

    @property
    def checked(self) -> bool:
        """Whether the runs can show the error of every column."""
        return all(column.record.checked for column in self.columns.values())

    @property
    def has_uneven_steps(self) -> bool:
        """Whether the columns lie closer together in some parts of the curve than in others."""
        steps = np.diff(self.positions)
        return bool(len(steps) and steps.max() > _UNEVEN * steps.min())

    @property
    def unexplained(self) -> float:
        """The noise's share of the variance of one run, over the whole curve."""
        noise = math.hypot(*(column.noise.std for column in self.columns.values()))
        return (noise / math.hypot(noise, *self.stds)) ** 2 if noise else 0.0

    def _weighted(self, values: list[float]) -> float:
        """The mean of a value for each column, weighted by their variances. NaN if none varies."""
        varies = self.stds > 0
        if not varies.any():
            return np.nan
        weights = (self.stds[varies] / self.stds.max()) ** 2  # scaled, so that none underflows
        return float(np.average(np.array(values)[varies], weights=weights))


def shown_indices(item: Fitted | WholeCurve) -> tuple[dict[str, dict[str, float]], str]:
    """The indices to show, by their kind, and the kind that ranks the inputs.

    Shapley effects are shown only for correlated inputs, and then come first.
    """
    fit = next(iter(item.columns.values())) if isinstance(item, WholeCurve) else item
    shares = item.indices if isinstance(item, WholeCurve) else indices_by_kind(item)
    sobol = {kind: shares[kind] for kind in ("sobol_first", "sobol_total")}
    if fit.is_correlated:
        return {"shapley": shares["shapley"], **sobol}, "shapley"
    return sobol, "sobol_total"


def with_curves(outputs: Mapping[str, Fitted]) -> dict[str, Fitted | WholeCurve]:
    """The outputs in their order, with each curve in the place of its columns.

    A single column is no curve. Nor are T[0] and T[1], if another output is itself named T.
    """
    members: dict[str, list[str]] = {}
    for name in outputs:
        curve = curve_of(name)
        members.setdefault(name if curve is None or curve in outputs else curve, []).append(name)
    gathered: dict[str, Fitted | WholeCurve] = {}
    for name, columns in members.items():
        if len(columns) == 1:
            gathered[columns[0]] = outputs[columns[0]]
        else:
            gathered[name] = WholeCurve({c: outputs[c] for c in sorted(columns, key=position_of)})
    return gathered
