"""The study file's distributions, in an engineer's parameters rather than SciPy's."""

import inspect
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from scipy import stats

from .._distributions.given import checked_probabilities
from .._distributions.truncated import truncated
from .._support.messages import listing, quoted, suggestion
from .._support.types import Distribution
from .._tables.column import Measurements, read_column
from .._tables.names import tidy
from .._tables.row_settings import RowSetting

# What other programs call a key or a distribution -> our name, for suggestions in errors.
SYNONYMS = {
    **dict.fromkeys(["min", "minimum", "low", "from", "a"], "lower"),
    **dict.fromkeys(["max", "maximum", "high", "to", "b"], "upper"),
    **dict.fromkeys(["sd", "sigma", "stdev", "standard_deviation", "scale"], "std"),
    **dict.fromkeys(["mu", "location", "loc", "average"], "mean"),
    **dict.fromkeys(["type", "dist", "pdf"], "distribution"),
    **dict.fromkeys(["weights", "probability", "probs", "p"], "probabilities"),
    **dict.fromkeys(["labels", "levels", "choices", "options"], "values"),
    **dict.fromkeys(["categorical", "choice", "bernoulli", "integer"], "discrete"),
    **dict.fromkeys(["empirical", "data", "measured"], "samples"),
    **{"path": "file", "extremevalue": "gumbel"},
    **{"peak": "mode", "k": "shape", "gaussian": "normal", "fixed": "constant"},
    **{"truncatednormal": "normal", "truncnorm": "normal", "exponential": "gamma"},
}
_MOST_WHOLE = 1_000_000  # as for any discrete input
_EXACTLY_WHOLE = 2**53  # up to this, a float holds every whole number
_LARGEST = 1e300  # near the largest float. TOML's whole numbers can be larger, and would overflow.
_LARGEST_MU = 80  # e^80 is 5e34: past any physical quantity, so surely not a logarithm


def _uniform(lower: float, upper: float) -> Distribution:
    """Equally likely anywhere between the bounds."""
    return stats.uniform(lower, upper - lower)


def _normal(
    mean: float, std: float, lower: float = -math.inf, upper: float = math.inf
) -> Distribution:
    """A normal distribution, cut off at any bounds. `mean` and `std` are those before the cut."""
    if math.isinf(lower) and math.isinf(upper):
        return stats.norm(mean, std)
    return stats.truncnorm((lower - mean) / std, (upper - mean) / std, mean, std)


def _lognormal(
    mean: float | None = None,
    std: float | None = None,
    mu: float | None = None,
    sigma: float | None = None,
) -> Distribution:
    """A lognormal, from its own mean and std, or from the mu and sigma of its logarithm.

    The two are related by sigma^2 = log(1 + (std / mean)^2) and mu = log(mean) - sigma^2 / 2.
    """
    if mean is not None and std is not None and mu is None and sigma is None:
        _require_positive("mean", mean)
        variance = math.log1p((std / mean) * (std / mean))
        return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))
    if mu is not None and abs(mu) > _LARGEST_MU:
        raise ValueError(
            f"mu = {mu:g} is the mean of the logarithm, and would put the input near e^{mu:g}. "
            "To describe the input itself, give mean and std."
        )
    if mu is not None and sigma is not None and mean is None and std is None:
        return stats.lognorm(sigma, scale=math.exp(mu))
    raise ValueError("a lognormal takes either mean and std, or mu and sigma of the logarithm.")


def _weibull(shape: float, scale: float) -> Distribution:
    """The Weibull distribution, with P(X > x) = exp(-(x / scale)^shape)."""
    return stats.weibull_min(shape, scale=scale)


def _gamma(shape: float, scale: float) -> Distribution:
    """The gamma distribution, with a density in proportion to x^(shape - 1) exp(-x / scale)."""
    return stats.gamma(shape, scale=scale)


def _beta(alpha: float, beta: float, lower: float = 0.0, upper: float = 1.0) -> Distribution:
    """A density in proportion to (x - lower)^(alpha - 1) (upper - x)^(beta - 1)."""
    _require_ordered(lower, upper)
    return stats.beta(alpha, beta, lower, upper - lower)


def _triangular(lower: float, mode: float, upper: float) -> Distribution:
    """A density that rises in a straight line from `lower` to `mode`, and falls to `upper`."""
    if not lower <= mode <= upper:
        raise ValueError(
            f"mode = {mode:g} must lie between lower = {lower:g} and upper = {upper:g}."
        )
    return stats.triang((mode - lower) / (upper - lower), lower, upper - lower)


def _loguniform(lower: float, upper: float) -> Distribution:
    """A distribution between the bounds whose logarithm is uniform."""
    _require_positive("lower", lower)
    return stats.loguniform(1, upper / lower, scale=lower)


def _gumbel(location: float, scale: float) -> Distribution:
    """The Gumbel distribution of maxima: P(X <= x) = exp(-exp(-(x - location) / scale))."""
    return stats.gumbel_r(location, scale)


def _whole_numbers(lower: float, upper: float) -> list[Any]:
    """The whole numbers from `lower` to `upper`, with both ends."""
    if lower % 1 or upper % 1 or max(-lower, upper) > _EXACTLY_WHOLE:
        raise ValueError(
            f"lower = {lower:.10g} and upper = {upper:.10g} must be whole numbers of up to 15 "
            "digits. For other steps, list the `values`."
        )
    if upper - lower >= _MOST_WHOLE:
        raise ValueError(f"it has over {_MOST_WHOLE:,} values, the limit. Make it uniform.")
    return list(range(int(lower), int(upper) + 1))


def _discrete(
    values: list[Any] | None = None,
    probabilities: list[Any] | None = None,
    lower: float | None = None,
    upper: float | None = None,
) -> Distribution:
    """A choice among listed numbers or labels, or among the whole numbers between two bounds.

    Without `probabilities`, all are equally likely.
    """
    if values is None and lower is not None and upper is not None:
        values = _whole_numbers(lower, upper)
    elif values is None or lower is not None or upper is not None:
        raise ValueError("a discrete input takes either 'values', or both 'lower' and 'upper'.")
    if labelled := all(isinstance(value, str) for value in values):
        if untidy := [value for value in values if not value or value != tidy(value)]:
            raise ValueError(
                f"the label {quoted(untidy[0])} is empty or has stray spaces. Mend it."
            )
    elif not all(type(value) in (int, float) and abs(value) < _LARGEST for value in values):
        raise ValueError('values must be all finite numbers, or all labels in quotes, as in "on".')
    if len(set(values)) < len(values):
        twice = next(value for value in values if values.count(value) > 1)
        raise ValueError(f"values has {quoted(twice)} twice. List it once, with its probability.")
    if probabilities is None:
        probabilities = [1 / len(values) for _ in values]
    if len(probabilities) != len(values):
        raise ValueError(
            f"it has {len(values)} values and {len(probabilities)} probabilities. Give one each."
        )
    chances = checked_probabilities(
        [checked_number("a probability", p, None) for p in probabilities]
    )
    if labelled:
        return dict(zip(values, chances.tolist(), strict=True))
    return stats.rv_discrete(values=(list(map(float, values)), chances))()


def _samples(
    file: Path,
    column: str,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: RowSetting = None,
    skiprows: RowSetting = None,
) -> Measurements:
    """The measurements in one column of a table. The other keys say how to read the table."""
    if not file.is_file():
        raise ValueError(f"there is no file {file}. Give its path relative to the study file.")
    if decimal not in (None, "point", "comma"):
        raise ValueError(f'decimal = {quoted(decimal)} must be "point" or "comma".')
    return read_column(
        file,
        column,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        header=header,
        skiprows=skiprows,
    )


def _constant(value: float) -> float:
    """An input that does not vary, which is just its value."""
    return value


# Each function's arguments are the keys that the study file takes.
_FAMILIES: dict[str, Callable[..., Distribution]] = {
    "uniform": _uniform,
    "normal": _normal,
    "lognormal": _lognormal,
    "weibull": _weibull,
    "gamma": _gamma,
    "beta": _beta,
    "triangular": _triangular,
    "loguniform": _loguniform,
    "gumbel": _gumbel,
    "discrete": _discrete,
    "samples": _samples,
    "constant": _constant,
}
# These are truncated by the keys `lower` and `upper`. Others have them as parameters, if at all.
_CUT_BY_BOUNDS = ["lognormal", "weibull", "gamma", "gumbel"]
_BOUNDS = {"lower": -math.inf, "upper": math.inf}


def build(entry: Mapping[str, object], folder: Path) -> Distribution | Measurements | float:
    """One input of the study file as the library takes it, or as a number if it is constant.

    `entry` is its table of keys, such as {"distribution": "uniform", "lower": 0, "upper": 1}. A
    file of samples is looked for relative to `folder`, and gives `Measurements`. Raises ValueError
    for any mistake in the keys.
    """
    family = _family(entry)
    parameters = inspect.signature(_FAMILIES[family]).parameters
    defaults = {key: parameter.default for key, parameter in parameters.items()}
    keys = defaults | (_BOUNDS if family in _CUT_BY_BOUNDS else {})
    takes = f"A {family} input takes {listing(keys)}."
    given = {key: value for key, value in entry.items() if key != "distribution"}
    for key in given:
        if key not in keys:
            raise ValueError(f"unknown key {key!r}.{suggestion(key, keys, SYNONYMS)} {takes}")
    for key, default in keys.items():
        if key not in given and default is inspect.Parameter.empty:
            raise ValueError(f"the key {key!r} is missing. {takes}")
    values = {key: _value(key, value, keys[key], folder) for key, value in given.items()}
    for key in ("std", "sigma", "shape", "scale", "alpha", "beta"):
        _require_positive(key, values.get(key, 1))
    bounds = [values.get(key, default) for key, default in _BOUNDS.items()]
    _require_ordered(*bounds)
    law = _FAMILIES[family](**{key: values[key] for key in values if key in parameters})
    return truncated(law, *bounds) if family in _CUT_BY_BOUNDS else law


def _value(key: str, value: object, default: object, folder: Path) -> Any:
    """The value of one key of an input, checked to be the list, text or number that it needs."""
    if key in ("values", "probabilities"):
        if not isinstance(value, list):
            raise ValueError(f"{key} = {quoted(value)} must be a list, as in [0.4, 0.6].")
        return value
    if key in ("header", "skiprows"):
        return value  # the reader of tables checks them
    if key in ("file", "column", "sheet", "decimal", "encoding"):
        if not isinstance(value, str):
            raise ValueError(f"{key} = {quoted(value)} must be a name, in quotes.")
        return folder / value if key == "file" else value
    return checked_number(key, value, default)


def _family(entry: Mapping[str, object]) -> str:
    """The name in `_FAMILIES` of an input's distribution, whatever its case and punctuation."""
    if "distribution" not in entry:
        near = [key for key in entry if suggestion(key, ["distribution"], SYNONYMS)]
        hint = f"Did you mean it by {near[0]!r}?" if near else f"Choose from {listing(_FAMILIES)}."
        raise ValueError(f"the key 'distribution' is missing. {hint}")
    given = entry["distribution"]
    family = "".join(filter(str.isalpha, str(given).lower()))
    if family in ("cauchy", "lorentz", "lorentzian"):
        raise ValueError(
            "a Cauchy distribution has no mean or variance. With its moments missing, it has no "
            "orthogonal polynomials. Use a normal or a bounded distribution."
        )
    if family not in _FAMILIES:
        raise ValueError(
            f"unknown distribution {quoted(given)}.{suggestion(family, _FAMILIES, SYNONYMS)} "
            f"Choose from {listing(_FAMILIES)}."
        )
    return family


def checked_number(key: str, value: object, default: object) -> float:
    """A key's value as a float. It may be infinite only if its `default` is, as for a bound."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(
            f"{key} = {quoted(value)} is not a number. Write it with no quotes or units, as in 0.5."
        )
    if not (abs(value) < _LARGEST or value == default):
        raise ValueError(f"{key} = {quoted(value)} must be a finite number.")
    return float(value)


def _require_positive(key: str, value: float) -> None:
    """Raise a ValueError that names the key, unless its value is above zero."""
    if value <= 0:
        raise ValueError(f"{key} = {value:g} must be positive.")


def _require_ordered(lower: float, upper: float) -> None:
    """Raise ValueError unless the lower bound is below the upper."""
    if lower >= upper:
        remedy = "Swap them." if lower > upper else 'To fix it, use distribution = "constant".'
        raise ValueError(f"lower = {lower:g} must be below upper = {upper:g}. {remedy}")
