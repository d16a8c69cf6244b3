"""The posteriors of a saved surrogate, which give its error bars, and a learned fit's predictions.

The file's list `designs` holds each distinct set of points once. Each record in its list
`posteriors` has its `design`, the `outputs` that share it, its degrees of `freedom` and its `kind`.
The kind "least squares" has the runs' `weights` and the outputs' RMS `errors`.

In the kind "gaussian processes", what was fitted is the output's entry in `centres`, plus the sum
over the `members` of the `weight` times the kernel times the `duals`. The observations are the runs
and then the `derivatives`. Each of those is a run and an input, and is taken per that input's entry
in `steps`. The `scales` and a member's `amplitude` multiply its standard deviation, and the
`noise_stds` add in quadrature. So does each entry of the optional `between_levels`, as its `slopes`
times the distance of its `input` from the nearest of its `levels`.

A member's kernel has a `level`, two `nuggets` (for values and derivatives) and `factors`. A factor
has `polynomials`, `additive` variances and a `kind`: "polynomial" with a `spectrum`, or "matern52"
or "gaussian" with a `rate` and a `warp`. Any `directions` are further factors, whose input is their
`weights` times the inputs' first polynomials.

Matrices are not stored, but factorised again when an error bar is first wanted. The duals, K^-1 y,
are stored, so that the predictions cannot change with the machine.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from .._distributions.discrete import Contrasts
from .._distributions.laws import Law
from .._distributions.recurrence import Polynomials
from .._fitting.leverage import LeastSquaresPosterior, Leverages
from .._gp.inference.between_levels import BetweenLevels
from .._gp.inference.ensemble import Ensemble, Member
from .._gp.inference.observations import Sites
from .._gp.inference.process import GaussianProcess
from .._gp.kernels.features import VALUE
from .._gp.kernels.gaussian import GaussianFactor
from .._gp.kernels.kernel import Factor, Kernel
from .._gp.kernels.matern import MaternFactor
from .._gp.kernels.polynomial import PolynomialFactor
from .._gp.kernels.stationary import StationaryFactor
from .._support.types import Floats
from .._surrogate.fitted import Fitted
from .._surrogate.posterior import OutputPosterior, Posterior
from .fields import finite, require
from .inputs import fields_of, read_polynomials

JsonObject: TypeAlias = Mapping[str, Any]

_STATIONARY_FACTORS: dict[str, type[StationaryFactor]] = {  # by the names that files give them
    "matern52": MaternFactor,
    "gaussian": GaussianFactor,
}
_POLYNOMIALS_OF_A_DIRECTION = 2  # the constant, and the weighted sum of the inputs itself


def posterior_records(fits: Mapping[str, Fitted]) -> dict[str, Any]:
    """The file's entries `designs` and `posteriors` for fits by name, or none if they have none."""
    sharing: dict[Posterior, dict[str, int]] = {}  # the column in each of its outputs, by name
    for name, fit in fits.items():
        if fit.posterior:
            sharing.setdefault(fit.posterior.shared, {})[name] = fit.posterior.column
    designs: dict[bytes, tuple[int, Floats]] = {}  # the number and the points of each
    records = []
    for shared, columns in sharing.items():
        points, record = _points_and_record(shared.of_outputs(list(columns.values())))
        number, _ = designs.setdefault(points.tobytes(), (len(designs), points))
        records.append(
            {"outputs": [*columns], "design": number, "freedom": shared.freedom, **record}
        )
    listed = [points.tolist() for _, points in designs.values()]
    return {"designs": listed, "posteriors": records} if records else {}


def _points_and_record(posterior: Posterior) -> tuple[Floats, dict[str, Any]]:
    """The points of a posterior's runs, and the keys of its record that depend on its kind."""
    if isinstance(posterior, LeastSquaresPosterior):
        return posterior.leverages.points, {
            "kind": "least squares",
            "weights": posterior.leverages.weights.tolist(),
            "errors": posterior.errors.tolist(),
        }
    assert isinstance(posterior, Ensemble)
    sites = posterior.sites
    record = {
        "kind": "gaussian processes",
        "derivatives": np.column_stack([sites.run, sites.along])[~sites.is_value].tolist(),
        "steps": sites.steps.tolist(),
        "centres": posterior.centres.tolist(),
        "scales": posterior.scales.tolist(),
        "noise_stds": posterior.noise_stds.tolist(),
        "members": list(map(_member_record, posterior.members)),
    }
    if posterior.between_levels:
        record["between_levels"] = [
            {"input": each.column, "levels": each.levels.tolist(), "slopes": each.slopes.tolist()}
            for each in posterior.between_levels
        ]
    return sites.points, record


def _member_record(member: Member) -> dict[str, Any]:
    """The record of one Gaussian process of an ensemble.

    Its kernel has a factor for each input, followed by one for each active direction. The record
    lists the two apart, under `factors` and `directions`.
    """
    kernel, inputs = member.process.kernel, len(member.families)
    factors = list(map(_factor_record, kernel.factors, kernel.additive))
    of_inputs = zip(member.families, factors[:inputs], strict=True)
    record = {
        "weight": member.weight,
        "amplitude": member.amplitude,
        "level": kernel.constant,
        "nuggets": [kernel.nugget, kernel.derivative_nugget],
        "factors": [{"polynomials": fields_of(family), **factor} for family, factor in of_inputs],
        "duals": member.duals.T.tolist(),
    }
    if member.directions is not None:
        of_directions = zip(member.directions.T.tolist(), factors[inputs:], strict=True)
        record["directions"] = [{"weights": weights, **factor} for weights, factor in of_directions]
    return record


def _factor_record(factor: Factor, additive: Floats) -> dict[str, Any]:
    """One factor's kind and parameters, with its input's variances in the additive part."""
    names = {kind: name for name, kind in _STATIONARY_FACTORS.items()}
    name = names[type(factor)] if isinstance(factor, StationaryFactor) else "polynomial"
    return {"additive": additive.tolist(), "kind": name, **fields_of(factor)}


def with_posteriors(document: JsonObject, fits: Mapping[str, Fitted]) -> dict[str, Fitted]:
    """The fits that were read from a file, each with any posterior that the file has for it.

    A damaged field raises ValueError, or the error of looking it up.
    """
    result, laws = dict(fits), next(iter(fits.values())).laws
    designs = [read_points(design, laws) for design in document.get("designs", ())]
    for record in document.get("posteriors", ()):
        sharing, points = [fits[name] for name in record["outputs"]], designs[record["design"]]
        freedom = float(_not_negative(record["freedom"], (), "freedom"))
        shared: Posterior
        if record["kind"] == "least squares":
            shared = _read_least_squares(record, points, sharing, freedom)
        else:
            require(record["kind"] == "gaussian processes", "kind")
            shared = _read_ensemble(record, _read_sites(record, points), laws, freedom)
        for column, name in enumerate(record["outputs"]):
            result[name] = replace(fits[name], posterior=OutputPosterior(shared, column))
    return result


def read_points(rows: list[Any], laws: Sequence[Law]) -> Floats:
    """A stored table of points as an (N, d) array, in which each label must be its number."""
    points = finite(rows, (len(rows), len(laws)), "designs")
    for x, law in zip(points.T, laws, strict=True):
        if law.labels:
            require(np.isin(x, range(len(law.labels))).all(), "designs")
    return points


def _read_least_squares(
    record: JsonObject, points: Floats, fits: Sequence[Fitted], freedom: float
) -> LeastSquaresPosterior:
    """The posterior of some fits with a degree, which share their basis and their runs."""
    weights = _not_negative(record["weights"], (len(points),), "weights")
    coefficients = np.column_stack([fit.coefficients for fit in fits])
    errors = _not_negative(record["errors"], (len(fits),), "errors")
    leverages = Leverages(fits[0].basis, points, weights)
    return LeastSquaresPosterior(leverages, coefficients, errors, freedom)


def _read_sites(record: JsonObject, points: Floats) -> Sites:
    """Where the observations were made: a value at each point, and then the `derivatives`.

    Each derivative is stored as a pair, of the numbers of its run and of its input.
    """
    stored = record["derivatives"] or np.empty((0, 2))
    pairs = _not_negative(stored, (len(stored), 2), "derivatives").astype(np.intp)
    require((pairs < points.shape).all(), "derivatives")
    run = np.append(np.arange(len(points)), pairs[:, 0])
    along = np.append([VALUE] * len(points), pairs[:, 1])
    return Sites(points, run, along, _not_negative(record["steps"], points.shape[1:], "steps"))


def _read_ensemble(
    record: JsonObject, sites: Sites, laws: Sequence[Law], freedom: float
) -> Ensemble:
    """The posterior of some learned fits: a weighted mixture of Gaussian processes."""
    outputs = len(record["outputs"])
    members = tuple(_read_member(each, sites, laws, outputs) for each in record["members"])
    require(np.isclose(sum(member.weight for member in members), 1), "weight")
    centres = finite(record["centres"], (outputs,), "centres")
    scales = _not_negative(record["scales"], (outputs,), "scales")
    noise_stds = _not_negative(record["noise_stds"], (outputs,), "noise_stds")
    between_levels = tuple(
        _read_between_levels(each, len(laws), outputs) for each in record.get("between_levels", ())
    )
    return Ensemble(sites, members, centres, scales, noise_stds, freedom, between_levels)


def _read_between_levels(record: JsonObject, inputs: int, outputs: int) -> BetweenLevels:
    """The error between one input's levels, in a fit with so many inputs and outputs."""
    column, levels = record["input"], finite(record["levels"], (len(record["levels"]),), "levels")
    require(isinstance(column, int) and 0 <= column < inputs, "input")
    require(len(levels) and (np.diff(levels) > 0).all(), "levels")
    return BetweenLevels(column, levels, _not_negative(record["slopes"], (outputs,), "slopes"))


def _read_member(record: JsonObject, sites: Sites, laws: Sequence[Law], outputs: int) -> Member:
    """One Gaussian process of an ensemble for so many outputs. It undoes `_member_record`."""
    of_inputs, of_directions = record["factors"], record.get("directions", [])
    families = tuple(_read_family(each, law) for each, law in zip(of_inputs, laws, strict=True))
    directions = None
    if of_directions:
        require(sites.is_value.all(), "directions")  # they cannot be used with derivatives
        rows = [each["weights"] for each in of_directions]
        directions = finite(rows, (len(rows), len(laws)), "directions").T
    features = sites.features(families).with_directions(directions)

    sizes = [*map(len, families), *[_POLYNOMIALS_OF_A_DIRECTION] * len(of_directions)]
    factors, additive = zip(*map(_read_factor, of_inputs + of_directions, sizes), strict=True)
    numbers = [record["weight"], record["amplitude"], record["level"], *record["nuggets"]]
    weight, amplitude, level, *nuggets = _not_negative(numbers, (5,), "members").tolist()
    process = GaussianProcess(Kernel(factors, additive, level, *nuggets), features)
    duals = finite(record["duals"], (outputs, len(sites)), "duals").T
    return Member(families, process, duals, weight, amplitude, directions)


def _read_family(record: JsonObject, law: Law) -> Polynomials:
    """The polynomials in which a kernel takes one input. Those of labels must be contrasts."""
    family = read_polynomials(record["polynomials"])
    require(not law.labels or isinstance(family, Contrasts), "factors")
    return family


def _read_factor(record: JsonObject, size: int) -> tuple[Factor, Floats]:
    """The kernel's factor for an input with `size` polynomials, and its additive variances."""
    additive = _not_negative(record["additive"], (size - 1,), "additive")
    if record["kind"] == "polynomial":
        spectrum = _not_negative(record["spectrum"], (size,), "spectrum")
        return PolynomialFactor(spectrum), additive
    rate, warp = finite([record["rate"], record["warp"]], (2,), "factors").tolist()
    require(record["kind"] in _STATIONARY_FACTORS and size > 1 and warp, "factors")
    return _STATIONARY_FACTORS[record["kind"]](rate, warp), additive


def _not_negative(values: object, shape: tuple[int, ...], field: str) -> Floats:
    """A field's numbers as an array of this shape. Raises ValueError unless all are 0 or more."""
    array = finite(values, shape, field)
    require((array >= 0).all(), field)
    return array
