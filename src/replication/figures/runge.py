"""Figures 6 and 7."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

from replication import jobs
from replication.figures import style

# Finer near zero, where most of the domain lies.
_VALUES = [-0.05, 0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1]
_ERRORS = [-0.5, -0.2, -0.1, -0.05, -0.02, 0.02, 0.05, 0.1, 0.2, 0.5]


def draw(fields: pd.DataFrame, points: pd.DataFrame, errors: pd.DataFrame) -> dict[str, Figure]:
    errors = errors.set_index("fit")
    return {
        "figure6_runge": _function_and_tensor_fit(fields, errors),
        "figure7_runge_subsampled": _subsampled_fits(fields, points, errors.drop("tensor")),
    }


def _function_and_tensor_fit(fields: pd.DataFrame, errors: pd.DataFrame) -> Figure:
    figure, panels = style.panels(1, 2, 3.2)
    for axes, name in zip(panels, ("function", "tensor"), strict=True):
        contours = _contours(axes, fields, fields[name])
    style.title(panels[0], 0, "The function")
    style.title(panels[1], 1, f"Tensor-grid fit, {errors.loc['tensor', 'terms']} runs")
    figure.colorbar(contours, ax=panels, label="value", shrink=0.9, ticks=_VALUES)
    return figure


def _subsampled_fits(fields: pd.DataFrame, points: pd.DataFrame, errors: pd.DataFrame) -> Figure:
    """One row for each q, as in the paper."""
    figure, panels = style.panels(len(errors), 2, 2.5 * len(errors) + 0.4)
    grid = points[points["fit"] == "tensor"]
    for row, fit in enumerate(errors.itertuples()):
        left, right = panels[2 * row : 2 * row + 2]
        values = _contours(left, fields, fields[fit.Index])
        misses = _contours(right, fields, fields[fit.Index] - fields["function"], signed=True)
        chosen = points[points["fit"] == fit.Index]
        left.plot("x", "y", ".", data=grid, color="black", ms=2, label="tensor grid")
        for axes in (left, right):
            axes.plot(
                "x", "y", "o", data=chosen, mfc="white", mec="black", ms=3.5, label="model run"
            )
        style.title(left, 2 * row, f"$q$ = {fit.Index.removeprefix('q=')}, {fit.terms} runs")
        style.title(right, 2 * row + 1, f"error {fit.error:.2f} (median {fit.error_median:.2f})")
    figure.colorbar(values, ax=panels[::2], label="fit", shrink=0.5, ticks=_VALUES)
    figure.colorbar(misses, ax=panels[1::2], label="fit − function", shrink=0.5, ticks=_ERRORS)
    style.shared_legend(figure, 2)
    return figure


def _contours(
    axes: Axes, fields: pd.DataFrame, values: pd.Series, signed: bool = False
) -> ContourSet:
    mesh = fields.assign(z=values).pivot(index="y", columns="x", values="z")
    levels, colours = (_ERRORS, "RdBu_r") if signed else (_VALUES, "viridis")
    scale = BoundaryNorm(levels, 256, extend="both")
    contours = axes.contourf(
        mesh.columns, mesh.index, mesh, levels, cmap=colours, norm=scale, extend="both"
    )
    style.square_axes(axes)
    return contours


if __name__ == "__main__":
    jobs.run(draw)
