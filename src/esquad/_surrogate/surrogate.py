"""A fitted output as users see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from numpy.typing import ArrayLike, NDArray

from .._distributions.laws import groups_of
from .._distributions.points import checked_points
from .._polynomials.basis import Basis
from .._support.findings import VERBATIM
from .._support.messages import warn
from .._support.types import Floats
from .error_bars import doubt_in_error_bars, error_bars
from .extrapolation import extrapolations, fitted_ranges
from .fitted import Fitted
from .intervals import Intervals
from .questions import Questions, TailIntervals, values_of
from .report import notebook
from .report.within import Specification, specification
from .result import Result

# The attributes that a Surrogate has in common with the internal fit that it wraps.
_SHARED = ("basis", "coefficients", "condition_number", "loo_error", "intervals", "changes")


@dataclass(frozen=True, eq=False, repr=False)
class Surrogate(Result):
    """A quick stand-in for one output, with its statistics and sensitivity indices.

    `analyse` and `learn` give one that is a Gaussian process, and `fit` and `project` one that is a
    polynomial. `load` opens either.

    Call it with points of shape (N, d), in the inputs' own units, for N predictions.

    Attributes
    ----------
    basis : Basis
        The terms that were kept.
    coefficients : ndarray
        One for each term. Under correlation, a bound or `given`, the statistics are sampled, and do
        not follow from these.
    condition_number : float
        Of the weighted matrix that was solved, after pruning.
    loo_error : float or None
        An estimate of the RMS error in predicting a new run, over the output's standard deviation.
        It starts from the errors in runs that were left out, but also counts the inputs' values
        that no run is near, so it can be far larger. It is None when no run was spare.
    warnings : tuple of str
        The reasons to doubt the fit, each with a remedy. It is empty if none was found.
    intervals : object or None
        95% intervals from `learn`, as pairs (low, high): `intervals.mean`, `intervals.std`,
        `intervals.sobol_first[name]`, and likewise `sobol_total` and `shapley`. Its methods
        `quantile`, `probability_above` and `probability_below` give the intervals on those.
        `intervals.std` is None for a file that was saved without it.
    changes : tuple of str
        The changes of variable that `learn` chose. The statistics are of the output itself.
    name : str or None
        The output's name, if it was given one.
    points : ndarray of shape (N, d), or None
        Where the model was run, with the failed runs, in the order given. It is None for a
        surrogate from `project`, or from a file that was saved without its runs.
    values : ndarray of shape (N,), or None
        The results at `points`, with NaN for a failed run. To choose further runs, call
        `plan(inputs, 10, after=(surrogate.points, surrogate.values))`.

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> basis = esquad.Basis.total_order({"a": stats.norm(), "b": stats.norm()}, 2)
    >>> surrogate = esquad.project(basis, lambda x: 5 + x[:, 0] * (1 + x[:, 1]))
    >>> round(surrogate.mean, 6), round(surrogate.variance, 6)
    (5.0, 2.0)
    >>> {name: round(share, 6) for name, share in surrogate.sobol_total.items()}
    {'a': 1.0, 'b': 0.5}
    >>> surrogate([[1, 2]]).round(6)
    array([8.])
    """

    basis: Basis
    coefficients: Floats
    condition_number: float
    loo_error: float | None
    warnings: tuple[str, ...] = ()
    intervals: Intervals | None = None
    changes: tuple[str, ...] = ()
    name: str | None = field(default=None, kw_only=True)
    points: NDArray[Any] | None = field(default=None, kw_only=True)
    values: Floats | None = field(default=None, kw_only=True)
    _fitted: Fitted = field(default=None, kw_only=True)  # type: ignore[assignment]

    def __post_init__(self) -> None:
        # A user may construct one, or change one with dataclasses.replace. The internal fit is then
        # brought into line with the public attributes.
        shared = {attribute: getattr(self, attribute) for attribute in _SHARED}
        fit = replace(self._fitted, **shared) if self._fitted else Fitted(**shared)
        if groups := groups_of(fit.laws):
            fit = replace(fit, groups=groups)
        if fit.warnings != self.warnings:
            fit = replace(fit, findings=tuple(VERBATIM(text=text) for text in self.warnings))
        object.__setattr__(self, "_fitted", fit)
        if fit.intervals:
            object.__setattr__(self, "intervals", TailIntervals.of(fit.intervals, self._questions))

    def __repr__(self) -> str:
        return notebook.as_line(self._fitted)

    def _repr_html_(self) -> str:
        """The HTML that a notebook shows for the surrogate."""
        return notebook.as_html(self._fitted, self.name)

    def __call__(self, points: ArrayLike) -> Floats:
        """Predictions at points in the inputs' own units: (N, d) -> (N,).

        A `FitWarning` says if a point lies outside an input's range, or a prediction was clipped.
        """
        coded = checked_points(self._fitted.laws, points)
        predictions = self._fitted(coded)
        for finding in extrapolations(self._fitted, self._ranges, coded, predictions):
            warn(str(finding))
        return predictions

    def prediction_interval(self, points: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """The range in which a new run at each point should fall, noise included.

        It widens away from the runs, and its size comes from the errors in predicting runs that
        were left out.

        Parameters
        ----------
        points : array of shape (N, d)
        level : float, default 0.95
            The share of new runs that it should hold.

        Returns
        -------
        low, high : ndarray of shape (N,)

        Raises
        ------
        ValueError
            If the runs cannot show the fit's error, as when a fit with a degree has none spare.

        Examples
        --------
        >>> import esquad
        >>> from scipy import stats
        >>> inputs = {"x": stats.uniform(-1, 2)}
        >>> points = esquad.plan(inputs, 20)
        >>> low, high = esquad.learn(inputs, points, abs(points[:, 0])).prediction_interval([[0.5]])
        >>> bool(0.4 < low[0] < 0.5 < high[0] < 0.6)
        True
        """
        ends, doubt = error_bars([self._fitted], level), doubt_in_error_bars(self._fitted)
        if not self._fitted.posterior:
            raise ValueError(str(doubt))
        coded = checked_points(self._fitted.laws, points)
        low, high = ends(coded)[..., 0]
        strays = extrapolations(self._fitted, self._ranges, coded, low[:0])
        for finding in filter(None, [doubt, *strays]):
            warn(str(finding))
        return low, high

    @property
    def mean(self) -> float:
        """The mean under the inputs' distributions."""
        return self._fitted.mean

    @property
    def variance(self) -> float:
        """The surrogate's variance under the inputs' distributions. It leaves out the noise."""
        return self._fitted.variance

    @property
    def std(self) -> float:
        """The square root of `variance`."""
        return self._fitted.std

    @property
    def checked(self) -> bool:
        """Whether the runs could have shown a larger error than `loo_error`, if there is one."""
        return self._fitted.record.checked

    @property
    def noise_variance(self) -> float:
        """The variance of one run that the inputs do not explain, or 0 if the runs show none."""
        return self._fitted.noise.std**2

    @property
    def sobol_first(self) -> dict[str, float]:
        """Each input's share of the variance, acting alone. NaN if the output does not vary."""
        return self._fitted.sobol_first

    @property
    def sobol_total(self) -> dict[str, float]:
        """Each input's share of the variance, with all of its interactions."""
        return self._fitted.sobol_total

    @property
    def shapley(self) -> dict[str, float]:
        """Each input's Shapley effect: shares of the variance that sum to 1, even if correlated."""
        return self._fitted.shapley

    @property
    def correlation(self) -> dict[tuple[str, str], float]:
        """The correlations that the statistics are for, by pairs of names. Others are zero."""
        return self._fitted.joint.pairs

    def sobol(self, *names: str) -> float:
        """The share of the variance in the terms that involve exactly these inputs.

        Parameters
        ----------
        *names : str
            One input for its first-order index, two for that of their pair, and so on. With
            correlated inputs, only the first has a meaning.

        Returns
        -------
        float

        Examples
        --------
        >>> import esquad
        >>> from scipy import stats
        >>> basis = esquad.Basis.total_order({"a": stats.norm(), "b": stats.norm()}, 2)
        >>> round(esquad.project(basis, lambda x: x[:, 0] * (1 + x[:, 1])).sobol("a", "b"), 6)
        0.5
        """
        return self._fitted.sobol(_checked_names("sobol", names, self.basis.names))

    def sobol_group(self, *names: str) -> tuple[float, float]:
        """The Sobol indices of several inputs, taken together as one.

        Parameters
        ----------
        *names : str
            The inputs in the group, or the name of a group of a SALib problem or a study file.
            A single name that belongs to both a group and an input means the group.

        Returns
        -------
        first, total : float
            The share of the variance in the terms that involve no other input, and that in the
            terms that involve any of these. With correlated inputs, they are the share that the
            group explains, and the share that the other inputs leave.

        Examples
        --------
        >>> import esquad
        >>> from scipy import stats
        >>> basis = esquad.Basis.total_order(dict.fromkeys("abc", stats.norm()), 2)
        >>> surrogate = esquad.project(basis, lambda x: x[:, 0] * (x[:, 1] + x[:, 2]))
        >>> [round(share, 6) for share in surrogate.sobol_group("a", "b")]
        [0.5, 1.0]
        """
        known = tuple(self._fitted.declared or self.basis.names)
        if len(names) == 1:
            names = self._fitted.groups.get(names[0], names)
        return self._fitted.sobol_group(_checked_names("sobol_group", names, known))

    def quantile(self, level: ArrayLike) -> Any:
        """The value that one run, noise included, stays at or below with a given probability.

        It comes from sampling the surrogate, at the same points every time. A `FitWarning` says
        if its interval is too wide to use, or cannot be trusted.

        Parameters
        ----------
        level : float or list of floats
            The probability, between 0 and 1.

        Returns
        -------
        float, or an array for a list

        Examples
        --------
        >>> import esquad
        >>> from scipy import stats
        >>> basis = esquad.Basis.total_order({"x": stats.uniform(0, 2)}, 2)
        >>> design = esquad.subsample(basis, nodes=9, runs=9)
        >>> round(esquad.fit(design, design.points[:, 0] ** 2).quantile(0.9), 3)
        3.24
        """
        return values_of(self._questions.quantile(level))

    def probability_above(self, limit: ArrayLike) -> Any:
        """The probability that one run, noise included, exceeds a value.

        It is found, and doubted, as a `quantile` is. A result of 0 means only that it is less than
        about 1e-12 for the surrogate, and always comes with a `FitWarning`.

        Parameters
        ----------
        limit : float or list of floats
            In the output's own units.

        Returns
        -------
        float, or an array for a list

        Examples
        --------
        >>> import esquad
        >>> from scipy import stats
        >>> basis = esquad.Basis.total_order({"x": stats.uniform(0, 2)}, 2)
        >>> design = esquad.subsample(basis, nodes=9, runs=9)
        >>> round(esquad.fit(design, design.points[:, 0] ** 2).probability_above(1), 3)
        0.5
        """
        return values_of(self._questions.probability(limit, 1))

    def probability_below(self, limit: ArrayLike) -> Any:
        """The probability that the output is less than a value, as in `probability_above`.

        Parameters
        ----------
        limit : float or list of floats
            In the output's own units. A result that equals it is neither above nor below.

        Returns
        -------
        float, or an array for a list

        Examples
        --------
        >>> import esquad
        >>> from scipy import stats
        >>> inputs = {"x": stats.uniform(0, 2)}
        >>> points = esquad.plan(inputs, 10)
        >>> esquad.learn(inputs, points, points[:, 0] ** 2).probability_below([0.25, 1]).round(3)
        array([0.25, 0.5 ])
        """
        return values_of(self._questions.probability(limit, -1))

    def within(self, lower: float | None = None, upper: float | None = None) -> Specification:
        """The chance that one run keeps within limits, and which inputs decide that.

        Parameters
        ----------
        lower : float, optional
        upper : float, optional
            In the output's own units. Give at least one. A result that equals a limit meets it.

        Returns
        -------
        object
            As for `Outputs.within`.

        Examples
        --------
        >>> import esquad
        >>> surrogate = esquad.analyse(lambda a, b: a + 2 * b, {"a": (0, 1), "b": (0, 1)}, 12)
        >>> round(surrogate.within(1, 2).probability, 2)
        0.5
        """
        return specification("within", self._fits_by_column(), {self.name or "": (lower, upper)})

    def to_frame(self) -> Any:
        """The indices as a table, with a row for each input.

        Returns
        -------
        pandas.DataFrame
            Its columns are `sobol_first`, `sobol_total` and `shapley`. If the fit has `intervals`,
            their ends follow, as `sobol_first_low`, `sobol_first_high` and so on.

        Examples
        --------
        >>> import esquad
        >>> surrogate = esquad.analyse(lambda a, b: a + 2 * b, {"a": (0, 1), "b": (0, 1)}, 12)
        >>> surrogate.to_frame()["sobol_total"].round(3).to_dict()
        {'a': 0.2, 'b': 0.8}
        """
        return notebook.as_frame(self._fitted)

    def _fits_by_column(self) -> Mapping[str, Fitted]:
        return {self.name or "": self._fitted}

    def _with_fits(self, fits: Mapping[str, Fitted]) -> Self:
        (fit,) = fits.values()
        return replace(self, **_public_attributes(fit))

    @cached_property
    def _ranges(self) -> list[tuple[float, float]]:
        """Each input's range, outside which a prediction gets a warning."""
        return fitted_ranges(self._fitted)

    @cached_property
    def _questions(self) -> Questions:
        """The answers about quantiles and probabilities, which share one sample of the fit."""
        return Questions(self._fitted)


def wrapped(
    fit: Fitted,
    name: str | None = None,
    points: NDArray[Any] | None = None,
    values: Floats | None = None,
) -> Surrogate:
    """The public face of an internal fit, with the output's name and its runs if they are known."""
    return Surrogate(**_public_attributes(fit), name=name, points=points, values=values)


def _public_attributes(fit: Fitted) -> dict[str, Any]:
    """The arguments of `Surrogate` that come from its internal fit."""
    shared = {attribute: getattr(fit, attribute) for attribute in _SHARED}
    return shared | {"warnings": fit.warnings, "_fitted": fit}


def with_fit(surrogate: Surrogate, fit: Fitted) -> Surrogate:
    """A Surrogate with the name and the runs of another, and with this internal fit."""
    return wrapped(fit, surrogate.name, surrogate.points, surrogate.values)


def unwrapped(surrogate: Surrogate) -> Fitted:
    """The internal fit behind a Surrogate. A public attribute would be a promise to users."""
    return surrogate._fitted  # noqa: SLF001


def _checked_names(method: str, names: Sequence[str], known: Sequence[str]) -> Sequence[str]:
    """The names given to a method. Raises ValueError unless they are distinct and known."""
    if not names or any(name not in known for name in names) or len(set(names)) < len(names):
        raise ValueError(
            f"{method} takes one or more different names from {', '.join(known)}, not {names}."
        )
    return names
