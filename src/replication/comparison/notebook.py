"""The piston statistics that the authors' notebook prints, and the tie-break that gave them.

At k = 3, every tie-break that we have drawn is one design with its inputs permuted and reflected.
Those images are few enough to list. That gives exact bands, and lets a printed variance of twelve
digits identify a tie-break. The variance alone picks it, so all else that it gives is a test.
"""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from replication.comparison.verdicts import Band
from replication.experiments.images import Images
from replication.experiments.models import PISTON
from replication.experiments.problem import Problem
from replication.internals import Floats, Ints, pivot_rows
from replication.support import jobs
from replication.support.printed import data_table, effective_cells, gives_digits
from replication.support.seeds import stream
from replication.toolkit.departures import ALL, label
from replication.toolkit.fits import cell_values

_DEGREE = 3  # of the notebook
_QUANTITIES = ["variance", *PISTON.ranges]  # an input's name stands for its first-order index


def image_statistics(problem: Problem, images: Images) -> Floats:
    """A row for each image: its unpruned fit's variance, then the first-order Sobol indices.

    Moving the design is the same as moving the model the other way, which only renames the inputs
    and changes the signs of coefficients. So one inverse serves every image.
    """
    inverse, blocks = np.linalg.inv(problem.rows.take(images.rows(0))), []
    for permutation in images.permutations:
        coefficients = problem.right_side[images.permuted(permutation)] @ inverse.T
        variance, indices = problem.variance_and_indices(coefficients)
        blocks.append(np.column_stack([variance, indices[:, np.argsort(permutation)]]))
    return np.concatenate(blocks)


def study(reference_nodes: int, tie_breaks: int, seed: int) -> dict[str, pd.DataFrame]:
    """Compare the statistics in the authors' notebook with those of every tie-break.

    For each version of the notebook, the image with the nearest variance is also put to the paper's
    effective values. `tie_breaks` fresh ones are drawn, to check that they are among the images.
    """
    problem = Problem.of(PISTON, _DEGREE, reference_nodes)
    images = Images(problem, pivot_rows(problem.rows))
    statistics = pd.DataFrame(image_statistics(problem, images), columns=_QUANTITIES)
    variances = statistics["variance"].to_numpy()

    def is_an_image(rows: Ints) -> bool:
        """Whether these rows are those of the image with the same variance."""
        variance = problem.variance_and_indices(problem.interpolate(rows))[0]
        return set(rows) == set(images.rows(int(np.abs(variances - variance).argmin())))

    drawn = [pivot_rows(problem.rows, ties=stream(seed, "notebook", i)) for i in range(tie_breaks)]
    counts = {"images": len(variances), "drawn": tie_breaks}
    counts["drawn_among_images"] = sum(map(is_an_image, drawn))

    values, cells = [], []
    for commit, version in data_table("toolkit_notebook").groupby("commit", sort=False):
        printed = version.set_index("quantity")["printed"]
        nearest = int(np.abs(variances - float(printed["variance"])).argmin())
        values += [
            row | _against_images(row["printed"], statistics[row["quantity"]], nearest) | counts
            for row in version.to_dict("records")
        ]
        cells += [{"commit": commit} | cell for cell in _table_cells(problem, images.rows(nearest))]
    return {"notebook": pd.DataFrame(values), "cells": pd.DataFrame(cells)}


def _against_images(printed: str, values: pd.Series, nearest: int) -> dict[str, Any]:
    """A printed statistic against its `values` in all images, and against the `nearest` one's."""
    band = asdict(Band.of(printed, values.to_numpy()))
    return {f"band_{name}": band[name] for name in ("low", "median", "high", "percentile")} | {
        "in_band": band["match"] != "none",
        "images_with_these_digits": round(band["digit_share"] * len(values)),
        "recovered": values[nearest],
        "matches": gives_digits(values[nearest], printed),
    }


def _table_cells(problem: Problem, rows: Ints) -> Iterator[dict[str, Any]]:
    """The paper's effective values from these rows, with and without the toolkit's conventions."""
    cells = effective_cells(_DEGREE)
    for conventions in (ALL, ()):
        values = cell_values(problem, rows, cells, conventions)
        for cell, value in zip(cells.itertuples(), values, strict=True):
            yield {
                "conventions": label(conventions),
                "id": cell.id,
                "paper": cell.paper,
                "recovered": value,
                "matches": gives_digits(value, cell.paper),
            }


if __name__ == "__main__":
    jobs.run(study, snakemake)
