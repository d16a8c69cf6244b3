"""From a study and a table of its runs to surrogates."""

from dataclasses import replace

import numpy as np

from .._fitting.fit import fit_named
from .._fitting.regression import Prune
from .._fitting.runs import repeat_groups
from .._fitting.surrogate import Surrogate
from .._polynomials.points import shown
from .._selection.design import Design
from .study import Study
from .tables.runs import Results


def fit_study(study: Study, table: Results, prune: Prune) -> tuple[dict[str, Surrogate], int]:
    """The outputs that can be fitted, and the number of distinct runs behind them."""
    design = Design.from_points(study.basis, shown(study._laws, table.points), nodes=study.nodes)
    fitted = fit_named(design, table.outputs, prune, True, table.labels)
    used = np.isfinite([table.outputs[name] for name in fitted]).any(axis=0)
    count = len(set(repeat_groups(study.basis._laws, table.points[used], study._grid)))
    return {name: replace(s, _declared=study._declared) for name, s in fitted.items()}, count
