"""The inputs of a saved surrogate: their polynomials, and enough of their laws to sample them.

The file holds the polynomials' recurrences rather than a recipe for them, so its predictions
cannot change with SciPy or with the way that they are computed.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from .._distributions.discrete import Contrasts, Discrete, Labelled, Masses, Sample
from .._distributions.laws import Law, laws_of
from .._distributions.quantiles import QuantileTable
from .._distributions.recorded import Recorded
from .._distributions.recurrence import Polynomials
from .._polynomials.basis import basis_laws, basis_polynomials
from .._support.types import Floats
from .._surrogate.fitted import Fitted
from .fields import finite, require

# One input's families of polynomials, by the variable that each is in: (origin, warp).
Families: TypeAlias = dict[tuple[float | None, str | None], Polynomials]
_UNCHANGED = None, None  # the variable of polynomials in the input itself

# Two fits have the same distribution for an input if its polynomials agree to round-off. Those in
# different variables cannot be compared, so quantiles are, to a share of the interquartile range.
_SAME_POLYNOMIALS, _SAME_QUANTILES = 1e-9, 1e-3
_COMPARED_LEVELS = np.linspace(0.05, 0.95, 7)


def input_records(surrogates: Sequence[Fitted]) -> list[dict[str, Any]]:
    """The file's list `inputs`, for fits that are saved together.

    Each input has one record, with every family of its polynomials that any of the fits uses.
    Raises ValueError if the fits do not have the same inputs.
    """
    expansions = [part for fit in surrogates for part in (fit, fit.predictor or fit)]
    bases = list(dict.fromkeys(expansion.basis for expansion in expansions))
    if len({basis.names for basis in bases}) > 1:
        raise ValueError("The surrogates have different inputs. Save each in a file of its own.")
    # A fit with a degree was run on a grid, whose nodes may lie far out. A learned one was not.
    on_grids = dict.fromkeys(fit.basis for fit in surrogates if fit.intervals is None)
    records: dict[str, dict[str, Any]] = {}
    for name, entry in surrogates[0].declared.items():
        # JSON has no infinity. A constant keeps this range, and other inputs get theirs below.
        declared = {key: value for key, value in entry.items() if value not in (np.inf, -np.inf)}
        records[name] = {"name": name, "declared": declared, "range": [entry.get("value")] * 2}
    for column, law in enumerate(basis_laws(bases[0])):
        used = {(basis_laws(basis)[column], basis_polynomials(basis)[column]) for basis in bases}
        families = _longest_families(law, used)
        nodes = max((len(basis_polynomials(basis)[column]) for basis in on_grids), default=0)
        record = records.setdefault(law.name, {"name": law.name, "declared": {}})
        record |= {"range": law.usual_range(nodes), **_law_record(law)}
        for family in families.values():
            if family.variable == _UNCHANGED:
                record["polynomials"] = fields_of(family)
            else:
                kind = "warped" if family.warp else "logarithms"
                record.setdefault(kind, []).append(fields_of(family))
    return list(records.values())


def changed_input_records(fit: Fitted) -> list[dict[str, Any]]:
    """The file's list `given`: each input's distribution or value that `given` changed."""
    records = []
    for law in (law for law in fit.joint.laws if law.name in fit.changed):
        if law.lower == law.upper:
            records.append({"name": law.name, "value": law.lower})
        else:
            records.append({"name": law.name, "range": law.usual_range(0), **_law_record(law)})
    return records


def fields_of(item: object) -> dict[str, Any]:
    """An object's attributes as JSON holds them: arrays become lists, and None is left out."""
    return {key: np.asarray(x).tolist() for key, x in vars(item).items() if x is not None}


def _law_record(law: Law) -> dict[str, Any]:
    """The keys from which an input can be sampled: its masses, or a table of its quantiles."""
    if isinstance(law, Sample):
        return {"values": law.values.tolist(), "counts": law.counts.astype(int).tolist()}
    if isinstance(law, Masses):
        listed = {"labels": law.labels} if law.labels else {"values": law.values.tolist()}
        return {**listed, "probabilities": law.probabilities.tolist()}
    with suppress(ValueError):  # it may come from a file that has no quantiles
        if isinstance(law.quantiles, QuantileTable):
            return {"quantiles": fields_of(law.quantiles)}
    return {}


def _longest_families(law: Law, used: set[tuple[Law, Polynomials]]) -> Families:
    """For each variable, the family of one input's polynomials that has the highest degree.

    `used` has the law and the family with which each fit took that input. A shorter family is the
    start of a longer one, so only that need be stored. Raises ValueError if it is not, as the fits
    then have different distributions.
    """
    families = {family.variable: family for _, family in sorted(used, key=lambda x: len(x[1]))}
    for other, family in used:
        longest = families[family.variable]
        nodes = longest.first(len(family) + 1).gauss_rule()[0]
        expected = longest(nodes)[:, : len(family)]
        same = np.allclose(family(nodes), expected, _SAME_POLYNOMIALS, _SAME_POLYNOMIALS)
        if len(families) > 1:
            quantiles = other.ppf(_COMPARED_LEVELS), law.ppf(_COMPARED_LEVELS)
            same &= np.allclose(*quantiles, rtol=0, atol=_SAME_QUANTILES * law.spread)
        if not same or other.labels != law.labels:
            raise ValueError(
                f"The surrogates have different distributions for {law.name!r}. "
                "Save each in a file of its own."
            )
    return dict(sorted(families.items(), key=lambda item: (item[0][0] or 0, item[0][1] or "")))


def read_input(record: Mapping[str, Any]) -> tuple[Law, Families]:
    """One input's distribution and its families of polynomials, from its record in the file."""
    stored = [*record.get("logarithms", ()), *record.get("warped", ())]
    if "polynomials" in record or not stored:
        stored.insert(0, record["polynomials"])
    families = {family.variable: family for family in map(read_polynomials, stored)}
    return _law(record, families), families


def read_polynomials(record: Mapping[str, Any]) -> Polynomials:
    """A family of polynomials, from the coefficients of its recurrence in the file."""
    count = len(record["diagonal"])
    centre, scale = finite([record["centre"], record["scale"]], (2,), "polynomials")
    diagonal = finite(record["diagonal"], (count,), "diagonal")
    off_diagonal = finite(record["off_diagonal"], (count - 1,), "off_diagonal")
    require(scale > 0 and (off_diagonal > 0).all(), "polynomials")
    if "table" in record:
        table = finite(record["table"], (count, count), "table")
        require(table[:, 0].all(), "table")
        return Contrasts(centre, scale, diagonal, off_diagonal, table=table)
    origin = float(finite(record["origin"], (), "origin")) if "origin" in record else None
    warp = record.get("warp")
    require(warp in (None, "tanh") or (warp == "reciprocal" and origin is not None), "warp")
    return Polynomials(centre, scale, diagonal, off_diagonal, origin, warp)


def _law(record: Mapping[str, Any], families: Families) -> Law:
    """The distribution in an input's record: labels, a sample, discrete values, or continuous."""
    name = record["name"]
    if "labels" in record:
        labels = record["labels"]
        require(labels == sorted(set(map(str, labels))), "labels")
        family = families[_UNCHANGED]
        require(isinstance(family, Contrasts) and len(family) == len(labels), name)
        chances = _positive(record, "probabilities", len(labels))
        return Labelled(name, dict(zip(labels, chances, strict=True)))
    if "values" in record:
        values = _ascending(record["values"], "values")
        if "counts" in record:
            return Sample(name, values, _positive(record, "counts", len(values)))
        return Discrete(name, values, _positive(record, "probabilities", len(values)))
    if "values" in record["declared"]:
        return _as_declared(record)
    bounds = finite(record["range"], (2,), "range")
    ordinary = {origin: family for (origin, warp), family in families.items() if not warp}
    return Recorded(name, bounds, ordinary, _quantiles(record))


def _quantiles(record: Mapping[str, Any]) -> Callable[[], Any]:
    """A function that gives a continuous input's table of quantiles.

    Early files have no table, so it is rebuilt from the study file's line. That is slow and can
    fail, and predictions do not need it, so it waits until the function is called.
    """
    if "quantiles" not in record:
        return lambda: _as_declared(record).quantiles
    scores = _ascending(record["quantiles"]["scores"], "quantiles")
    table = QuantileTable(scores, finite(record["quantiles"]["values"], scores.shape, "quantiles"))
    return lambda: table


def _as_declared(record: Mapping[str, Any]) -> Law:
    """An input's distribution, rebuilt from the line of the study file that its record keeps."""
    from .._study.families import build  # SciPy's statistics are slow to import

    if not record["declared"] or "file" in record["declared"]:
        raise ValueError(
            f"The saved surrogate does not hold the distribution of {record['name']!r}. "
            "Fit it again, and save it."
        )
    return laws_of({record["name"]: build(record["declared"], Path())})[0]


def read_changed_input(record: Mapping[str, Any]) -> Law:
    """The distribution that `given` gave an input, from its record. It may be a single value."""
    if "value" in record:
        return Discrete(record["name"], finite([record["value"]], (1,), "value"), np.ones(1))
    return _law({**record, "declared": {}}, {})


def _ascending(values: Sequence[float], field: str) -> Floats:
    """A field's numbers as an array. There must be at least two, each above the one before."""
    array = finite(values, (len(values),), field)
    require(len(array) > 1 and (np.diff(array) > 0).all(), field)
    return array


def _positive(record: Mapping[str, Any], field: str, count: int) -> Floats:
    """A record's `count` counts or probabilities. All must be positive, and the latter sum to 1."""
    array = finite(record[field], (count,), field)
    require((array > 0).all() and (field == "counts" or np.isclose(array.sum(), 1)), field)
    return array
