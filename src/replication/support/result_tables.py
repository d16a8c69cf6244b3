"""The workflow's tables by plain names, for the steps that draw on many of them."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import pandas as pd

from replication.support.tables import read_table


def _table(name: str) -> "cached_property[pd.DataFrame]":
    """An attribute that reads results/NAME when it is first used."""
    return cached_property(lambda tables: tables.read(name))


class ResultTables:
    """Each table is an attribute. The rule that makes it has a caption for it, in `workflow`."""

    exponential_runs = _table("exponential/runs.csv")
    exponential_summary = _table("exponential/summary.csv")
    exponential_ties = _table("exponential/tie_breaks.csv")
    singular_draws = _table("exponential/singular.csv")

    piston_inputs = _table("piston/inputs.csv")
    piston_moments = _table("piston/moments.csv")
    piston_runs = _table("piston/runs.csv")
    piston_ties = _table("piston/tie_breaks.csv")
    sobol = _table("piston/sobol.csv")
    sobol_ties = _table("piston/sobol_tie_breaks.csv")
    recovered = _table("piston/recovered.csv")
    chance = _table("piston/chance.csv")
    notebook = _table("piston/notebook.csv")
    notebook_cells = _table("piston/notebook_cells.csv")

    runge_errors = _table("runge/errors.csv")
    runge_ties = _table("runge/tie_breaks.csv")
    runge_added_runs = _table("runge/added_runs.csv")
    runge_authors_points = _table("runge/toolkit.csv")

    selection_methods = _table("selection/methods.csv")
    arcsine = _table("selection/arcsine.csv")
    costs = _table("selection/costs.csv")
    pruning = _table("selection/pruning.csv")

    comparison = _table("comparison.csv")
    bands = _table("bands.csv")
    hindsight = _table("hindsight.csv")
    joint_tests = _table("joint_variants.csv")
    joint_cells = _table("joint_cells.csv")
    claims = _table("claims.csv")
    checks = _table("checks.csv")
    versions = _table("versions.csv")

    def __init__(self, paths: Iterable[str | Path]) -> None:
        """Only these files can be read, so a rule cannot use a table that it did not wait for."""
        self._paths = list(map(Path, paths))

    def read(self, name: str) -> pd.DataFrame:
        """The table results/NAME."""
        for path in self._paths:
            if path.match(f"results/{name}"):
                return read_table(path)
        raise FileNotFoundError(f"results/{name} is not among the rule's inputs. Add it there.")
