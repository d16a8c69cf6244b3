"""Whether an input can take the numbers that a table gives it, allowing for their rounding."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._distributions.laws import Law
from ..._distributions.wider_runs import fault_of_wider_runs
from ..._support.messages import listing
from ..._support.ranges import describe, nearest_places, outside, rounding_tolerance
from ..._support.types import Floats

# Excel saves a number outside these sizes with three digits, as 1.23E-09.
_SMALLEST_IN_FULL, _LARGEST_IN_FULL = 1e-4, 1e11
_THREE_DIGITS = 1e-2  # relative: two values that are closer may be the same to three digits


def allowed_values(values: Floats, law: Law | float, for_a_run: bool) -> tuple[Floats, str]:
    """Check a table's numbers for one input against its distribution, or its constant value.

    Parameters
    ----------
    values : array
        The numbers.
    law : Law or float
        The input's distribution, or its value if it is constant.
    for_a_run : bool
        Whether they are the inputs of runs, and not points to predict at. A run may lie beyond the
        measurements of a `samples` input, but a prediction there is an extrapolation.

    Returns
    -------
    allowed : array
        The numbers, with NaN for each that the input cannot take. Those of a discrete input are
        made exact.
    fault : str
        What is wrong with the others, such as "is outside its range [0, 1]".
    """
    if not isinstance(law, Law):
        return _within(values, law, law), f"differs from its {describe(law, law)}"
    if law.atoms is not None:
        atoms = listing(f"{atom:.10g}" for atom in law.atoms)
        return _at_atoms(values, law.atoms), f"is not one of its values ({atoms})"
    lower, upper = law.support if for_a_run else (law.lower, law.upper)
    return _within(values, lower, upper), f"is outside its {describe(lower, upper)}"


class Stray(NamedTuple):
    """A file's run that lies furthest outside a continuous input's range."""

    name: str  # of the input
    distance: float
    message: str  # which says where the run is, and what the range is


def refuse_strays(strays: Iterable[Stray], laws: Sequence[Law], points: Floats) -> None:
    """Refuse runs outside a range, unless the `points` of all files could be a wider design."""
    values = {law.name: (law, x) for law, x in zip(laws, points.T, strict=True)}
    for stray in sorted(strays, key=lambda stray: -stray.distance):
        law, x = values[stray.name]
        if fault := fault_of_wider_runs(law, x, *law.support):
            raise ValueError(
                f"{stray.message}, and {fault}.\nCheck the units and the header. If they are "
                "right, remove such runs, add others, or change the study file."
            )


def _within(values: Floats, lower: float, upper: float) -> Floats:
    """The values, with NaN for those outside a range. An end that Excel has cut is restored."""
    nearest = values.clip(lower, upper)
    is_outside = outside(values, lower, upper)
    restored = np.where(_were_cut_by_excel(values, nearest, is_outside), nearest, np.nan)
    return np.where(is_outside, restored, values)


def _at_atoms(values: Floats, atoms: Floats) -> Floats:
    """The one of a discrete input's ascending values that each number stands for, or NaN."""
    nearest = atoms[nearest_places(values, atoms)]
    gap = np.diff(atoms).min(initial=np.inf)
    is_off = np.abs(values - nearest) > rounding_tolerance(nearest, gap)
    is_unmistakable = gap >= _THREE_DIGITS * np.abs(nearest)
    is_restored = _were_cut_by_excel(values, nearest, is_off) & is_unmistakable
    return np.where(is_off & ~is_restored, np.nan, nearest)


def _were_cut_by_excel(
    values: Floats, exact: Floats, candidates: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Which of the `candidates` among the values are what Excel saves for the `exact` ones."""
    is_extreme = (np.abs(exact) < _SMALLEST_IN_FULL) | (np.abs(exact) >= _LARGEST_IN_FULL)
    were_cut = np.zeros(len(values), dtype=bool)
    for number in np.unique(exact[candidates & is_extreme]):
        were_cut |= values == float(f"{number:.2e}")
    return were_cut & candidates
