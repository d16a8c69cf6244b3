"""Points as users give them: arrays, or tables with named columns."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from .._support.checks import finite_array
from .._support.types import Floats
from .laws import Law


def checked_points(laws: Sequence[Law], points: ArrayLike) -> Floats:
    """Points as a finite (N, d) array. A table with named columns is read by name."""
    names = [law.name for law in laws]
    if hasattr(points, "columns") and any(name in points.columns for name in names):
        if missing := [name for name in names if name not in points.columns]:
            raise ValueError(f"points has no column for {', '.join(missing)}. Add or rename it.")
        points = points[names]  # type: ignore[index]
    array = finite_array("points", points)
    if array.ndim != 2 or array.shape[1] != len(names):
        raise ValueError(
            f"points must have shape (N, {len(names)}), with a column for each of "
            f"{', '.join(names)}, not {array.shape}."
        )
    return array
