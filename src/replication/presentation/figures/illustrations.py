"""Figures 1 and 2."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from replication.presentation.figures import style
from replication.support import jobs

_STENCILS = {"tensor": "Tensor grid", "sparse": "Sparse grid", "effective": "Effective"}


def draw(stencils: pd.DataFrame, steps: pd.DataFrame) -> dict[str, Figure]:
    """Draw Figures 1 and 2."""
    return {"figure1_stencils": _stencils(stencils), "figure2_steps": _steps(steps)}


def _stencils(stencils: pd.DataFrame) -> Figure:
    """Figure 1: the tensor grid, the sparse grid and the effective points."""
    figure, panels = style.panels(1, 3, 2.3)
    points = {name: stencils[stencils["stencil"] == name] for name in _STENCILS}
    panels[2].plot(
        "x", "y", "o", data=points["tensor"], color=style.GREY, mfc="none", label="not run"
    )
    for number, (axes, name) in enumerate(zip(panels, _STENCILS, strict=True)):
        axes.plot("x", "y", "o", data=points[name], color=style.BLUE, ms=4.5, label="model run")
        style.title(axes, number, f"{_STENCILS[name]}, {len(points[name])} points")
        style.square_axes(axes)
    style.shared_legend(figure, 2)
    return figure


def _steps(steps: pd.DataFrame) -> Figure:
    """Figure 2: the matrix, its chosen rows, its kept columns, and the solution."""
    matrix = steps.pivot(index="row", columns="term", values="entry")
    rows = steps.dropna(subset="pivot").drop_duplicates("row").sort_values("pivot")
    terms = steps.drop_duplicates("term").set_index("term")
    kept = terms.dropna(subset="coefficient")
    square = matrix.loc[rows["row"]]
    limit = steps["entry"].abs().max()
    colours = ScalarMappable(Normalize(-limit, limit), "RdBu_r")

    widths = [len(terms), len(terms), len(kept), len(kept)]
    figure, panels = style.panels(1, 4, 2.75, width_ratios=widths)
    views = [
        (matrix, "Set up $A$"),
        (square, "Choose rows"),
        (square[kept.index], "Prune"),
    ]
    for number, (axes, (view, text)) in enumerate(zip(panels, views, strict=False)):
        _show_matrix(axes, view, terms, colours)
        style.title(axes, number, text)
    for label in panels[0].get_yticklabels():
        chosen = int(label.get_text()) in square.index
        label.set(
            fontweight="bold" if chosen else "normal", color="black" if chosen else style.GREY
        )
    panels[0].set_ylabel("grid point (pivots in bold)")
    panels[1].set_ylabel("grid point, in pivot order")

    panels[3].bar(_term_names(kept), kept["coefficient"], color=style.BLUE)
    panels[3].set(xlabel="term", ylabel="coefficient")
    panels[3].tick_params(axis="x", rotation=90, labelsize=7)
    style.title(panels[3], 3, "Solve")
    figure.colorbar(colours, ax=panels[:3], location="left", shrink=0.8, label="matrix entry")
    return figure


def _show_matrix(
    axes: Axes, view: pd.DataFrame, terms: pd.DataFrame, colours: ScalarMappable
) -> None:
    """Draw part of the matrix as coloured squares, labelled by grid point and by term."""
    axes.imshow(view, cmap=colours.get_cmap(), clim=colours.get_clim(), aspect="auto")
    axes.set_yticks(range(len(view)), view.index)
    axes.set_xticks(range(view.shape[1]), _term_names(terms.loc[view.columns]), rotation=90)
    axes.set_xlabel("term")
    axes.tick_params(length=0, labelsize=7)
    axes.spines[:].set_visible(True)


def _term_names(terms: pd.DataFrame) -> list[str]:
    """Each term's degrees in the two inputs, as in "2,1"."""
    return [f"{term.degree_x},{term.degree_y}" for term in terms.itertuples()]


if __name__ == "__main__":
    jobs.run(draw, snakemake)
