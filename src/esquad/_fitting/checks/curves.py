"""The warnings of a curve's columns, in the light of the curve as a whole."""

from collections.abc import Mapping
from dataclasses import replace

from ..._polynomials.grid import Grid
from ..._support.curve_names import curve_of
from ..._support.findings import Severity
from ..._surrogate.fitted import Fitted
from .degree import too_low
from .judging import CONSTANT, POOR_FIT
from .outliers import OUTLIERS
from .pile_up import PILE_UP
from .unreached_tail import UNREACHED_TAIL

_NEGLIGIBLE = 0.01  # of the largest column's standard deviation
# The summary shows no column's own error estimate, so a degree is blamed sooner than otherwise.
_POOR_COLUMN = 0.4


def judged_as_curves(fits: Mapping[str, Fitted], grid: Grid | None) -> dict[str, Fitted]:
    """The fits by name, with new warnings for the columns of curves that vary somewhere.

    `grid` is that of the basis, for fits with a degree.
    """
    largest: dict[str | None, float] = {}
    for name, fit in fits.items():
        if curve := curve_of(name):
            largest[curve] = max(largest.get(curve, 0), fit.std)
    return {
        name: _as_a_column(fit, std, grid) if (std := largest.get(curve_of(name))) else fit
        for name, fit in fits.items()
    }


def _as_a_column(fit: Fitted, largest_std: float, grid: Grid | None) -> Fitted:
    """One column's fit, given the largest standard deviation of any column of its curve.

    A curve may well be constant in places, such as at its start. Where it dies away, a few sound
    runs dwarf the rest and many give 0, which is no reason to doubt them or to ask for more.
    """
    if fit.run_std < _NEGLIGIBLE * largest_std:
        excused = CONSTANT, OUTLIERS, PILE_UP, UNREACHED_TAIL
        findings = tuple(each for each in fit.findings if each.kind not in excused)
        checked = fit.record.checked or not fit.run_std
        return replace(fit, findings=findings, record=replace(fit.record, checked=checked))
    has_no_cause = all(each.kind.severity > Severity.FIT for each in fit.findings)
    is_poor = (fit.loo_error or 0) > _POOR_COLUMN
    if grid and is_poor and has_no_cause and (ending := too_low(fit, grid.basis)):
        return replace(fit, findings=(POOR_FIT(error=fit.loo_error, ending=ending), *fit.findings))
    return fit
