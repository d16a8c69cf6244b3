"""The chance of meeting a specification, as Python, the summary and the JSON give it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..._support.ends import checked_ends, named_columns
from ..._support.findings import announcements
from ..._support.messages import listing, warn
from ..fitted import Fitted
from ..specification import RAREST_WITH_INDICES, Yield, yield_of
from .index_table import index_table
from .statistics import number, numbers
from .wording import Text, chance_words, ends_words, titled

_INPUT_ROWS = 12  # inputs that get a row of their own


@dataclass(frozen=True, eq=False, repr=False)
class Specification:
    """The chance that one run, noise included, keeps within some limits. `within` gives one.

    Attributes
    ----------
    probability : float
        Of meeting all the limits at once. A result that equals a limit meets it.
    interval : (float, float) or None
        Its 95% interval, which carries the fits' doubt. None if a fit's error is not known.
    sobol_first, sobol_total : dict
        Each input's share in passing or failing: alone, and with its interactions. They are NaN if
        one of the two has a chance under 1e-4.
    warnings : tuple of str
        The reasons to doubt the probability, beside the fits' own warnings.
    """

    _limits: Mapping[str, tuple[float, float]]  # by the names that the user gave
    _yield: Yield
    _warnings_of_fits: Sequence[str] = field(default=())

    def __repr__(self) -> str:
        return f"<Specification met with the chance {chance_words(self._yield.chance)}>"

    @property
    def probability(self) -> float:
        """The chance of meeting all the limits at once."""
        return self._yield.chance.value

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95% interval on `probability`, or None if a fit's error is not known."""
        return self._yield.chance.interval

    @property
    def sobol_first(self) -> dict[str, float]:
        """Each input's share of the variance of passing or failing, acting alone."""
        return dict(self._yield.sobol_first)

    @property
    def sobol_total(self) -> dict[str, float]:
        """Each input's share of the variance of passing or failing, with its interactions."""
        return dict(self._yield.sobol_total)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons to doubt the probability, beside the fits' own warnings."""
        doubt = self._yield.chance.doubt
        return (str(doubt),) if doubt else ()

    def summary(self) -> str:
        """What `esquad fit --within` prints, and then its warnings and those of the fits."""
        warnings = [f"Warning: {text}" for text in (*self._warnings_of_fits, *self.warnings)]
        return Text("\n".join([*lines_of(self), *warnings]))


def limits_by_column(
    what: str, limits: Mapping[str, Any], outputs: Sequence[str]
) -> dict[str, tuple[float, float]]:
    """The (lower, upper) of each of the `outputs` that a user's `limits` name, or whose curve.

    A column that is named twice must meet both. `what` gave the limits, for an error.
    """
    if not limits:
        raise ValueError(f"{what} needs limits on an output, as in {what}(peak=(None, 0.5)).")
    by_column: dict[str, tuple[float, float]] = {}
    for name, given in limits.items():
        of = f" of {name}" if name else ""
        lower, upper = checked_ends(f"The limits{of}", given)
        if math.isinf(lower) and math.isinf(upper):
            raise ValueError(f"The limits{of} are both open. Give a lower or an upper one.")
        for column in named_columns(what, name, outputs):
            before = by_column.get(column, (lower, upper))
            by_column[column] = max(lower, before[0]), min(upper, before[1])
    return by_column


def specification(
    what: str, fits: Mapping[str, Fitted], limits: Mapping[str, Any]
) -> Specification:
    """The answer for a user's `limits` by name, as in `limits_by_column`. A doubt is issued."""
    by_column = limits_by_column(what, limits, list(fits))
    checked = {name or "output": checked_ends(what, ends) for name, ends in limits.items()}
    warnings = announcements({name: fits[name].findings for name in by_column})
    result = Specification(checked, yield_of(fits, by_column), warnings)
    for text in result.warnings:
        warn(text)
    return result


def lines_of(spec: Specification) -> Iterator[str]:
    """The block of a summary: the limits, the chance of meeting them, and what decides it."""
    limits = (f"{name} {ends_words(*ends)}" for name, ends in spec._limits.items())  # noqa: SLF001
    yield f"specification: {listing(limits)}"
    yield titled("chance within", chance_words(spec._yield.chance))  # noqa: SLF001
    if any(map(math.isnan, spec.sobol_total.values())):
        rare = "failures" if spec.probability > 0.5 else "passes"
        yield titled(
            "Sobol indices", f"none: {rare} are too rare, at under {RAREST_WITH_INDICES:g}"
        )
        return
    shares = {"sobol_first": spec.sobol_first, "sobol_total": spec.sobol_total}
    yield from index_table(shares, "sobol_total", {}, None, _INPUT_ROWS)
    yield "  The indices are those of passing or failing."


def record_of(spec: Specification) -> dict[str, Any]:
    """The entry "within" of the JSON."""
    limits = spec._limits.items()  # noqa: SLF001
    return {
        "limits": {name: list(map(number, ends)) for name, ends in limits},
        "probability": spec.probability,
        "interval": spec.interval,
        "sobol_first": numbers(spec.sobol_first),
        "sobol_total": numbers(spec.sobol_total),
        "warnings": list(spec.warnings),
    }
