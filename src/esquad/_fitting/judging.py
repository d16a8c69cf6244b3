"""Whether runs can be fitted at all, and whether a fit can be believed."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.linalg import LinAlgError

from .._support.messages import counted, listing
from .._support.ranges import outside
from .runs import Runs
from .surrogate import Surrogate

LARGEST = 1e150  # the variance of anything larger overflows
_POOR = 0.5  # an estimated error at which the indices say little


def require_usable(runs: Runs) -> None:
    if len(runs) < min(3, len(runs.laws) + 1):
        raise LinAlgError(f"it has only {counted(len(runs), 'usable run')}. Make more runs.")
    if len(huge := np.argwhere(np.abs(runs.values) > LARGEST)):
        raise LinAlgError(
            f"{runs.labels[huge[0, 0]]} gives {runs.values[tuple(huge[0])]:g}, too large to "
            "square. Leave it blank if the run diverged, or change the units."
        )
    if fixed := [
        law.name for law, x in zip(runs.laws, runs.points.T, strict=True) if not np.ptp(x)
    ]:
        raise LinAlgError(
            f"{listing(fixed)} never varies in its {len(runs):,} usable runs. "
            "Make more runs, or declare it constant in the study file."
        )


def doubts(surrogate: Surrogate) -> Iterator[str]:
    if (surrogate.loo_error or 0) > _POOR:
        yield (
            f"The estimated error is {surrogate.loo_error:.0%} of the standard deviation, "
            "so the indices are rough at best. Add runs, or try another degree."
        )


def doubts_of_runs(runs: Runs, counts: Sequence[int]) -> Iterator[str]:
    for law, x, count in zip(runs.laws, runs.points.T, counts, strict=True):
        if len(far := np.flatnonzero(outside(x, *law.usual_range(count)))):
            yield (
                f"In {runs.named(far)}, {law.name} is far out in the tail of its distribution, "
                "where a run has almost no weight. Check the units."
            )
