"""The runs of a saved surrogate as they were made: in their order, with repeats and failures."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._surrogate.fitted import Fitted, MadeRuns
from .._surrogate.report.statistics import number
from .fields import require
from .posteriors import read_points


def run_records(fits: Mapping[str, Fitted]) -> dict[str, Any]:
    """The file's entry `tables` for fits by name. Those with the same points share a table."""
    tables: dict[bytes, dict[str, Any]] = {}
    for name, fit in fits.items():
        if fit.made:
            if (key := fit.made.points.tobytes()) not in tables:
                tables[key] = {"points": fit.made.points.tolist(), "values": {}}
            tables[key]["values"][name] = list(map(number, fit.made.values.tolist()))
    return {"tables": list(tables.values())} if tables else {}


def with_runs(document: Mapping[str, Any], fits: Mapping[str, Fitted]) -> dict[str, Fitted]:
    """The fits that were read from a file, each with any runs that the file has for it."""
    result, laws = dict(fits), next(iter(fits.values())).laws
    for table in document.get("tables", ()):
        points = read_points(table["points"], laws)
        for name, stored in table["values"].items():
            values = np.array(stored, dtype=float)  # in which null becomes NaN
            require(values.shape == (len(points),), "tables")
            result[name] = replace(fits[name], made=MadeRuns(points, values))
    return result
