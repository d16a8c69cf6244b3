"""What `analyse` is asked about, and how it plans and fits runs for that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from .._distributions.correlation import Correlation, joint_of
from .._distributions.laws import Law, laws_of
from .._distributions.points import shown
from .._distributions.values import Values
from .._gp.capacity import check_size
from .._gp.design.candidates import require_room
from .._gp.design.plan import plan
from .._gp.learn import learn_named
from .._study.bounds import bounds_by_output
from .._study.study import Study
from .._support.ends import Bounds
from .._support.progress import progress_bar
from .._support.run_results import UNNAMED
from .._support.types import Distribution, Floats
from .._surrogate.fitted import Fitted
from .from_tables.output_columns import listed_columns
from .logged_results import LoggedResults


@dataclass(frozen=True, eq=False)
class Problem:
    """The inputs that vary, the study that they came from if any, and the options of `analyse`."""

    inputs: Mapping[str, Distribution]
    study: Study | None
    correlation: Correlation
    near: ArrayLike | Mapping[str, ArrayLike] | None
    bounds: Bounds | None

    @cached_property
    def laws(self) -> tuple[Law, ...]:
        """The inputs' distributions, checked."""
        return laws_of(self.inputs)

    def require_plannable(self, made: Floats, count: int) -> None:
        """Raise at once what planning `count` runs in all would raise when some had been spent."""
        joint_of(self.laws, self.correlation, made)
        check_size(len(self.laws), max(count, len(made)))
        if len(made) < count:
            require_room(self.laws, made, count - len(made))

    def plan(self, count: int, so_far: LoggedResults | None) -> list[list[Any]]:
        """The points of `count` new runs, in view of any runs so far."""
        after = None
        if so_far:
            values = self.values(so_far).arrays
            after = shown(self.laws, so_far.points), values.get(UNNAMED, values)
        with progress_bar("Planning", "run") as progress:
            points = plan(
                self.inputs,
                count,
                after=after,
                near=self.near if after else None,
                correlation=self.correlation,
                progress=progress,
            )
        return points.tolist()

    def values(self, results: LoggedResults) -> Values:
        """The outputs that a study lists, matched as the command matches them, or else all."""
        if not (self.study and self.study.outputs) or list(results.values) == [UNNAMED]:
            return Values(results.values)
        names = listed_columns(list(results.values), self.study.outputs, "The model's result", True)
        return Values({output: results.values[name] for output, name in names.items()})

    def fit(self, results: LoggedResults) -> dict[str, Fitted]:
        """Fit each column as `learn` does, and give the fits a study's constants and groups."""
        columns, labels = self.values(results).columns, list(results.labels.values())
        joint = joint_of(self.laws, self.correlation, results.points)
        bounds = self._bounds(results)
        with progress_bar("Fitting", "step") as progress:
            fits = learn_named(joint, results.points, columns, None, labels, progress, bounds)
        if not self.study:
            return fits
        declared: dict[str, dict[str, Any]] = {name: {} for name in self.study.inputs}
        for name, value in self.study.constants.items():
            declared[name] = {"distribution": "constant", "value": value}
        groups = self.study.groups
        return {name: replace(fit, declared=declared, groups=groups) for name, fit in fits.items()}

    def _bounds(self, results: LoggedResults) -> Bounds | None:
        """The bounds that were given, or else a study's, under the names of the fitted columns.

        A study must name its output, so its only entry also serves for a result with no name.
        """
        if self.bounds is not None or not (self.study and self.study.bounds):
            return self.bounds
        if list(results.values) == [UNNAMED] and len(self.study.bounds) == 1:
            return next(iter(self.study.bounds.values()))
        return bounds_by_output(self.study.bounds, list(self.values(results).columns))
