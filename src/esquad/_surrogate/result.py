"""The questions that a `Surrogate`, a `Curve` and `Outputs` all answer alike."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from .._distributions.points import shown
from .._support.arguments import require_memory, whole_number
from .._support.messages import quoted, warn
from .error_bars import predictions
from .fitted import Fitted, shared_joint
from .given import given
from .report import notebook

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

    Limits = ArrayLike | Mapping[str, ArrayLike] | None

_COPIES = 4  # of a sample that are held while it is drawn


class Result:
    """What a fit gives the user. A subclass says which fits it holds, and how to swap them."""

    def _fits_by_column(self) -> Mapping[str, Fitted]:
        """The internal fits, under the names of their columns. An unnamed output has ""."""
        raise NotImplementedError

    def _with_fits(self, fits: Mapping[str, Fitted]) -> Self:
        """A copy that holds these fits, which have the names in `_fits_by_column`."""
        raise NotImplementedError

    def given(self, inputs: Mapping[str, Any] | None = None, /, **named: Any) -> Self:
        """The same surrogate under other distributions or fixed values, with no new run.

        The predictions stay as they are. The statistics, their intervals and the error estimate
        are for the new inputs, and come from sampling. A `FitWarning` says if those leave the runs
        behind. Correlations are kept, but for those of an input that is fixed.

        Parameters
        ----------
        inputs : dict, optional
            Some inputs' names, each with a distribution in any form that `learn` takes, or a value.
        **named : distribution or value
            The same, as keywords.

        Returns
        -------
        Surrogate, Curve or Outputs
            Whichever this is. It still takes points with a column for every input.

        Examples
        --------
        >>> import esquad
        >>> surrogate = esquad.analyse(lambda a, b: a + 2 * b, {"a": (0, 1), "b": (0, 1)}, 12)
        >>> tight = surrogate.given(b=(0.25, 0.75))
        >>> round(tight.sobol_total["b"], 2), round(surrogate.given(b=1).mean, 2)
        (0.5, 2.5)
        """
        changes = by_name("given", inputs, named)
        if not changes:
            raise ValueError("given needs an input to change, as in given(size=80).")
        return self._with_fits(given(self._fits_by_column(), changes))

    def sample(self, count: int, rng: int | np.random.Generator | None = None) -> Any:
        """Random points from the inputs' distributions, with the predictions there.

        Parameters
        ----------
        count : int
            The number of points.
        rng : int or numpy.random.Generator, optional
            A seed, so that the same call gives the same sample.

        Returns
        -------
        pandas.DataFrame
            It has a column for each input, and then one for each output or column of a curve. An
            output with no name is "output". The predictions have no noise.

        Examples
        --------
        >>> import esquad
        >>> surrogate = esquad.analyse(lambda a, b: a + 2 * b, {"a": (0, 1), "b": (0, 1)}, 12)
        >>> float(surrogate.sample(10_000, rng=0).query("output > 2")["b"].min().round(1))
        0.5
        """
        import pandas as pd  # slow to import

        by_column, count = self._fits_by_column(), whole_number("count", count, 1)
        fits = list(by_column.values())
        joint, names = shared_joint(fits), fits[0].basis.names
        floats = _COPIES * count * (len(names) + len(fits))
        require_memory(floats, "The sample", "Ask for fewer points.")
        try:
            generator = np.random.default_rng(rng)
        except (TypeError, ValueError):
            raise ValueError(f"rng must be a seed such as 0, not {quoted(rng)}.") from None
        points = joint.points(generator.standard_normal((count, len(names))))
        inputs = pd.DataFrame(shown(fits[0].laws, points), columns=names).infer_objects()
        outputs = [name or "output" for name in by_column]
        outputs = [f"{name} (predicted)" if name in names else name for name in outputs]
        return inputs.join(pd.DataFrame(predictions(fits)(points), columns=outputs))

    def summary(
        self, *, above: Limits = None, below: Limits = None, quantiles: ArrayLike | None = None
    ) -> str:
        """What `esquad fit` prints, and then the warnings.

        Parameters
        ----------
        above : float, list of floats, or a dict of those by the outputs' names, optional
            Limits, for the chance of exceeding each. One without a name is for every output.
        below : the same, optional
            Limits, for the chance of being less than each.
        quantiles : float or list of floats, optional
            Their levels, between 0 and 1.

        Returns
        -------
        str

        Examples
        --------
        >>> import esquad
        >>> surrogate = esquad.analyse(lambda a, b: a + 2 * b, {"a": (0, 1), "b": (0, 1)}, 12)
        >>> "chance above 2.5" in surrogate.summary(above=2.5, quantiles=[0.05, 0.95])
        True
        """
        return notebook.as_text(self._fits_by_column(), above, below, quantiles)

    def plot(
        self, *, above: Limits = None, below: Limits = None, quantiles: ArrayLike | None = None
    ) -> Figure:
        """The figure of `esquad fit --plot`. A notebook shows it, and a script can save it.

        Parameters
        ----------
        above : float, list of floats, or a dict of those by the outputs' names, optional
            Limits to mark, as for `summary`.
        below : the same, optional
        quantiles : float or list of floats, optional
            The levels of quantiles to mark.

        Returns
        -------
        matplotlib.figure.Figure
            It has a section for each of the first twelve outputs.

        Examples
        --------
        >>> import esquad
        >>> surrogate = esquad.analyse(lambda a, b: a + 2 * b, {"a": (0, 1), "b": (0, 1)}, 12)
        >>> surrogate.plot(above=2.5).savefig("fit.png")
        """
        from .report.plot.page import figure_of  # Matplotlib is slow to import

        report = notebook.report_on(self._fits_by_column(), above, below, quantiles)
        for text in report.doubts:
            warn(text)
        return figure_of(report)


def by_name(method: str, mapping: Any, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of a method that takes one dict by name, or keywords, or both."""
    if not (mapping is None or isinstance(mapping, Mapping)):
        raise ValueError(f"{method} takes a dict by name, or keywords, not {quoted(mapping)}.")
    if twice := keywords.keys() & dict(mapping or {}):
        raise ValueError(f"{method} has {min(twice)!r} twice. Remove one.")
    return {**(mapping or {}), **keywords}
