"""Whether the runs match the inputs that were declared, taking one input at a time.

Each check gives at most one warning of a kind, which lists all the inputs that it concerns.
"""

from collections.abc import Collection, Sequence

import numpy as np

from ..._distributions.discrete import Sample
from ..._distributions.laws import Law
from ..._distributions.levels import levels, probability_below
from ..._distributions.wider_runs import fault_of_wider_runs
from ..._selection.raking import follows
from ..._support.findings import Finding, Kind, Plural, Severity, merged
from ..._support.ranges import outside
from ..._support.types import Floats
from ..._surrogate.fitted import Fitted
from ..runs import Runs

# The significance level of the checks: the chance that one of them warns of runs that really were
# drawn from the declared inputs.
CHANCE = 1e-3

_FAR_TAIL = 1e-12  # the probability beyond seven standard deviations of a normal distribution
_SHARE_THAT_MATTERS = 0.15  # of an input's distribution, if no run lies in it
_TINY_SPAN = 0.1  # of an input's distribution: a span that is too small however few the runs
_FEWEST_LEVELS_FOR_A_GAP = 5  # fewer values of an input get the warning about few levels instead
_MEASUREMENTS_PER_NODE = 10  # the usual rule of ten observations for each parameter
_MOST_WHOLE_NUMBERS = 10  # different values, for an input to look like a count
_LEAST_RUNS_PER_NUMBER = 4  # on average, for an input to look like a count

_FIRST_RUNS = 10  # as few as a first design has
_TAIL_DISTANCE = 1.5  # standard deviations from the mean, which half of a sample cannot all exceed
_TOO_POOR_FOR_TAILS = 0.5  # an error estimate beyond which a fit cannot say where its tails are

FAR_IN_A_TAIL = Kind(
    "In {runs}, {name} is far out in the tail of its distribution, where a run says little about "
    "the statistics. Check the units.",
    Severity.INPUTS,
    Plural(
        "Runs lie far out in the tail of the distribution of {items}, where they say little about "
        "the statistics. In {name}, that is {runs}. Check the units.",
        "{name}",
    ),
)
WIDER_RUNS = Kind(
    "The runs of {name} go from {low:.4g} to {high:.4g}, beyond its distribution. All are used, "
    "and the statistics are for that distribution. If that is not meant, check the units.",
    Severity.NOTE,
    Plural(
        "The runs go beyond the distributions of {items}. All are used, and the statistics are "
        "for those distributions. If that is not meant, check the units.",
        "{name} ({low:.4g} to {high:.4g})",
    ),
)
LABELS_NOT_RUN = Kind(
    "No run has {name} = {labels}. Add runs there, or remove it.",
    Severity.INPUTS,
    Plural("No run has the labels {items}. Add runs there, or remove them.", "{labels} of {name}"),
)
NARROW_SPAN = Kind(
    "The runs span only {share:.0%} of the declared range of {name}, from {low:.4g} to "
    "{high:.4g}, so the rest is extrapolated. Check its units, declare the range that was run, or "
    "add runs.",
    Severity.INPUTS,
    Plural(
        "The runs span only part of the declared range of {items}, so the rest is extrapolated. "
        "Check their units, declare the ranges that were run, or add runs.",
        "{name} ({share:.0%}, from {low:.4g} to {high:.4g})",
    ),
)
GAP = Kind(
    "No run has {name} between {low:.4g} and {high:.4g}, which is {share:.0%} of its "
    "distribution. Add runs there.",
    Severity.INPUTS,
    Plural(
        "No run has {items}. Add runs there.",
        "{name} between {low:.4g} and {high:.4g} ({share:.0%} of its distribution)",
    ),
)
SEEMS_DISCRETE = Kind(
    "{name} takes only the values {values:g}, but is declared continuous. If it can take no "
    "others, declare it discrete.",
    Severity.INPUTS,
    Plural(
        "{items} take only those values, but are declared continuous. If one can take no others, "
        "declare it discrete.",
        "{name} ({values:g})",
    ),
)
SMALL_SAMPLE = Kind(
    "The sample of {name} has {size} measurements, too small for polynomials of degree {degree}, "
    "which need about {wanted}. Measure more, declare a distribution that fits them, or use a "
    "lower degree.",
    plural=Plural(
        "The samples of {items} are too small for polynomials of degree {degree}, which need "
        "about {wanted}. Measure more, declare distributions that fit them, or use a lower degree.",
        "{name} ({size} measurements)",
    ),
)


def far_in_a_tail(runs: Runs, node_counts: Sequence[int]) -> list[Finding]:
    """A warning if runs lie where an input all but never does, as happens with wrong units.

    If they could be a design for a wider range, which covers this one too, it is only a note.
    `node_counts` has the number of each input's nodes in the fit's grid, or 0 if there is none.
    """
    found = []
    for law, x, nodes in zip(runs.laws, runs.points.T, node_counts, strict=True):
        ends = _plausible_range(law, nodes)
        rows = np.flatnonzero(outside(x, *ends))
        if len(rows) and fault_of_wider_runs(law, x, *ends):
            found.append(FAR_IN_A_TAIL(name=law.name, runs=runs.named(rows)))
        elif len(rows):
            found.append(WIDER_RUNS(name=law.name, low=x.min(), high=x.max()))
    return merged(found)


def _plausible_range(law: Law, nodes: int) -> tuple[float, float]:
    """Out to a tail probability of `_FAR_TAIL`, or to the last Gauss node if that is further."""
    lower, upper = law.usual_range(nodes)
    if isinstance(law, Sample):  # the next measurement may lie well beyond those made
        return 2 * lower - upper, 2 * upper - lower
    far = law.ppf(np.array([_FAR_TAIL, 1 - _FAR_TAIL]))
    return min(lower, far[0]), max(upper, far[1])


def uncovered(laws: Sequence[Law], points: Floats) -> list[Finding]:
    """Warnings for the parts of the inputs' distributions, and the labels, that no point has."""
    found = []
    for law, x in zip(laws, points.T, strict=True):
        values = levels(law, x)[0]
        if not law.labels:
            found.append(_uncovered_part(law, values, CHANCE / len(laws)))
        elif absent := [label for code, label in enumerate(law.labels) if code not in values]:
            found.append(LABELS_NOT_RUN(name=law.name, labels=absent))
    return merged(filter(None, found))


def _uncovered_part(law: Law, values: Floats, significance: float) -> Finding | None:
    """A finding if an input's distinct, ascending `values` miss its ends or leave a wide gap.

    Spans and gaps are shares of its probability. For n random values, the chance of a span under s
    is at most n s^(n - 1), and that of a gap over g is about n (1 - g)^n.
    """
    below, above, count = probability_below(law, values), 1 - law.cdf(values), len(values)
    span = 1 - below[0] - above[-1]
    is_narrow = span < 1 - _SHARE_THAT_MATTERS and count * span ** (count - 1) < significance
    if is_narrow or span < _TINY_SPAN:
        return NARROW_SPAN(name=law.name, share=span, low=values[0], high=values[-1])
    if count < _FEWEST_LEVELS_FOR_A_GAP:
        return None
    gaps = below[1:] + above[:-1] - 1
    if outside(values, *_plausible_range(law, 0)).any():  # so judge a gap by the wider design
        gaps = np.minimum(gaps, np.diff(values) / np.ptp(values))
    at = gaps.argmax()
    if gaps[at] > _SHARE_THAT_MATTERS and count * (1 - gaps[at]) ** count < significance:
        share = below[at + 1] + above[at] - 1
        return GAP(name=law.name, share=share, low=values[at], high=values[at + 1])
    return None


def is_sample(laws: Sequence[Law], points: Floats) -> bool:
    """Whether the points (N, d) could have been drawn from the inputs, taken one at a time."""
    return all(follows(law, x) for law, x in zip(laws, points.T, strict=True))


def is_steered(fit: Fitted, results: Floats) -> bool:
    """Whether the first runs gave usual results, and the later half were sent to a tail of them.

    Such runs trace a limit, and are not meant to look like a sample of the inputs. `results` are
    in the order in which the runs were made.
    """
    too_poor = (fit.loo_error or 0) > _TOO_POOR_FOR_TAILS
    if len(results) < 2 * _FIRST_RUNS or not fit.run_std or too_poor:
        return False
    early = abs(np.median(results[:_FIRST_RUNS]) - fit.mean)
    late = abs(np.median(results[-len(results) // 2 :]) - fit.mean)
    return bool(early < fit.run_std and late > _TAIL_DISTANCE * fit.run_std)


def seemingly_discrete(
    laws: Sequence[Law], points: Floats, skipped: Collection[str]
) -> list[Finding]:
    """A warning for inputs that are declared continuous, but take only a few whole numbers.

    There is none unless some other input varies freely, since in a factorial design all inputs
    have few values. The inputs in `skipped` are passed over, as another warning names them.
    """
    distinct = {
        law.name: np.unique(x) for law, x in zip(laws, points.T, strict=True) if law.atoms is None
    }
    if not any(len(values) > len(points) / 2 for values in distinct.values()):
        return []
    most = min(_MOST_WHOLE_NUMBERS, len(points) / _LEAST_RUNS_PER_NUMBER)
    return merged(
        SEEMS_DISCRETE(name=name, values=list(values))
        for name, values in distinct.items()
        if len(values) <= most and not (values % 1).any() and name not in skipped
    )


def small_samples(laws: Sequence[Law], degree: int) -> list[Finding]:
    """A warning for inputs that are given by too few measurements for polynomials of a degree."""
    wanted = _MEASUREMENTS_PER_NODE * (degree + 1)
    sizes = {law.name: int(law.counts.sum()) for law in laws if isinstance(law, Sample)}
    return merged(
        SMALL_SAMPLE(name=name, size=size, degree=degree, wanted=wanted)
        for name, size in sizes.items()
        if size < wanted
    )
