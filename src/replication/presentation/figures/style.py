"""One look for every figure."""

import string
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colour-blind safe palette. Series also differ by marker or line style.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, GREY = "#CC79A7", "#777777"

WIDTH = 7.2  # inches: a journal's full text width

mpl.rcdefaults()  # a user's matplotlibrc must not change the committed figures
mpl.rcParams.update(
    {
        "font.size": 8.5,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.markersize": 4,
        "pdf.fonttype": 42,
        "figure.dpi": 200,
    }
)


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure of the full text width, and its axes row by row. The height is in inches."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, list(np.ravel(figure.subplots(rows, columns, **options)))


def title(axes: Axes, number: int, text: str) -> None:
    """Give a panel its title, after a letter that counts from (a) for number 0."""
    axes.set_title(f"({string.ascii_lowercase[number]}) {text}")


def shared_legend(figure: Figure, columns: int) -> None:
    """Put one legend for all the panels below them."""
    figure.legend(*legend_entries(figure), loc="outside lower center", ncols=columns)


def legend_entries(figure: Figure) -> tuple[list[Artist], list[str]]:
    """Each label of any panel, once."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    return list(entries.values()), list(entries)


def square_axes(axes: Axes) -> None:
    """Make a panel show the square [-1, 1]^2 of two inputs."""
    axes.set(xlabel=r"$\zeta_1$", ylabel=r"$\zeta_2$", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    axes.set(xlim=(-1.06, 1.06), ylim=(-1.06, 1.06), aspect="equal")
    axes.spines[:].set_visible(True)
