"""What if the inputs had other distributions, or fixed values? The answer needs no new run."""

import math
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._distributions.discrete import Discrete
from .._distributions.joint import Joint
from .._distributions.laws import Law, laws_of
from .._distributions.levels import probability_below
from .._distributions.points import label_codes
from .._distributions.quantiles import QuantileTable
from .._distributions.sampling import normal_scores
from .._support.findings import Finding, Kind, Severity, announcements
from .._support.messages import listing, quoted, suggestion, warn
from .._support.ranges import off_the_atoms, outside
from .._support.types import Floats
from .error_bars import predictions
from .fitted import Fitted, shared_joint
from .resampling import resampled
from .sampled_statistics import ROUGHLY_SAMPLED, round_off

# The runs are taken to reach as far as they lie, or at least to these quantiles of the input that
# they were made for, and then a little further, by this share of that range.
_REACHED_LEVELS, _MARGIN = np.array([0.005, 0.995]), 0.02
_SHARE_THAT_MATTERS = 0.02  # of a new distribution, where the runs do not reach
_VARIANCE_THAT_MATTERS = 0.25  # or of the output's variance, as with a long tail
_WIDENING = 1.5  # of an input's normal scores, so that a small sample reaches such a tail
_POOR_ERROR = 0.7  # an error estimate whose square is half of the variance
_POINTS = 2**10  # for the noise's mean size and the variance beyond the runs, which need one digit

BEYOND_THE_RUNS = Kind(
    "{what} lies outside {reach}, and so beyond the runs. The surrogate may be far off there. "
    "Make runs for these inputs, and fit again.",
    Severity.INPUTS,
)
NOT_FOLLOWING = Kind(
    "{name} was correlated with {others}. Fixing it drops that, and leaves the other inputs' "
    "distributions as they were.",
    Severity.NOTE,
)
POOR_FOR_THESE = Kind(
    "For the given inputs, the estimated error is {error:.0%} of the standard deviation, so the "
    "indices are rough at best. Make runs for these inputs, and fit again.",
    Severity.FIT,
)


def given(fits: Mapping[str, Fitted], changes: Mapping[str, Any]) -> dict[str, Fitted]:
    """The fits with their statistics for inputs that are changed so. New warnings are issued."""
    first, before = next(iter(fits.values())), shared_joint(fits.values())
    laws = dict(zip(first.basis.names, before.laws, strict=True))
    for name, change in changes.items():
        laws[name] = _predictable(fits, _law_of(first, name, change))
    joint = _joined(before, tuple(laws.values()))
    changed = tuple(name for name in laws if name in changes or name in first.changed)
    notes = [*_lost_correlations(before, joint)]

    moved, new = [], {}
    for name, fit in fits.items():
        beyond = [x for each in changed if (x := _beyond_the_runs(fit, joint, each))]
        new[name] = [*beyond, *notes]
        moved.append(_moved(fit, joint, is_beyond=bool(beyond)))
    result = {}
    for (name, old), fit in zip(fits.items(), resampled(moved, joint), strict=True):
        assert fit.sampled
        if fit.std and (error := fit.loo_error or 0) > _POOR_ERROR:
            new[name].append(POOR_FOR_THESE(error=error))
        findings = sorted([*new[name], *fit.findings], key=lambda each: each.kind.severity)
        new[name] = [each for each in findings if each not in old.findings]
        sampled = replace(fit.sampled, changed=changed)
        result[name] = replace(fit, sampled=sampled, findings=tuple(findings))
    for text in announcements(new):
        warn(text)
    return result


def _law_of(fit: Fitted, name: str, change: Any) -> Law:
    """The Law for a user's distribution or value of one input. Labels keep the fit's numbers."""
    names = fit.basis.names
    if name not in names:
        raise ValueError(
            f"given names {quoted(name)}, which is not an input that varied in the runs."
            f"{suggestion(str(name), names)} Choose from {listing(names)}."
        )
    labels = fit.laws[names.index(name)].labels
    if isinstance(change, Mapping | list) and len(change) == 1 and labels:
        (change,) = change
    if isinstance(change, str) and labels:
        return Discrete(name, np.array(label_codes(name, labels, [change]), float), np.ones(1))
    is_number = isinstance(change, numbers.Real) and not isinstance(change, bool)
    if is_number and not labels:
        if not math.isfinite(change):
            raise ValueError(f"Input {name!r}: a fixed value must be finite, not {change}.")
        return Discrete(name, np.array([float(change)]), np.ones(1))
    law = None if is_number or isinstance(change, str) else laws_of({name: change})[0]
    if law is None or bool(law.labels) != bool(labels):
        wanted = f"some of its labels, {listing(labels)}" if labels else "numbers"
        raise ValueError(f"Input {name!r} takes {wanted}, not {quoted(change)}.")
    if labels and isinstance(law, Discrete):
        codes = np.array(label_codes(name, labels, law.labels or ()), float)
        return Discrete(name, codes, law.probabilities)
    return law


def _predictable(fits: Mapping[str, Fitted], law: Law) -> Law:
    """A new law, with its lowest values raised if need be to where the fits have predictions.

    A fit that took an input's logarithm has none at or below 0. A normal distribution reaches
    there, but seldom. A law that does so often is a ValueError.
    """
    fit, table = next(iter(fits.values())), law.quantiles
    is_table = isinstance(table, QuantileTable)
    values = table.values if isinstance(table, QuantileTable) else np.array([law.lower])
    points = Joint(fit.laws).at_scores(np.zeros((len(values), len(fit.laws))))
    points[:, fit.basis.names.index(law.name)] = values
    with np.errstate(all="ignore"):
        undefined = values[np.isnan(predictions(list(fits.values()))(points)).any(axis=1)]
    if not len(undefined):
        return law
    if not is_table or law.cdf(undefined[-1:])[0] > _SHARE_THAT_MATTERS:
        raise ValueError(
            f"The surrogate has no prediction at {law.name} = {undefined[-1]:.4g}, where it "
            "overflows or would need the logarithm of a negative number. Keep that input nearer "
            "to the runs."
        )
    assert isinstance(table, QuantileTable)
    lowest = values[values > undefined[-1]][0]
    floor = max(lowest, (lowest + _reach(fit, law.name)[0]) / 2)  # clear of the singularity
    law.quantiles = QuantileTable(table.scores, np.maximum(values, floor))
    return law


def _joined(before: Joint, laws: tuple[Law, ...]) -> Joint:
    """New laws with the correlations of `before`, but for those of an input that is fixed."""
    varies = ~np.array(Joint(laws).fixed)
    matrix = np.where(np.outer(varies, varies), before.matrix, np.eye(len(laws)))
    return Joint(laws, matrix, before.estimated_from) if np.triu(matrix, 1).any() else Joint(laws)


def _lost_correlations(before: Joint, joint: Joint) -> Iterator[Finding]:
    """A note for each input that has been fixed, and was correlated with one that still varies."""
    is_fixed = {law.name: fixed for law, fixed in zip(joint.laws, joint.fixed, strict=True)}
    pairs = [*before.pairs, *(pair[::-1] for pair in before.pairs)]
    for name in filter(is_fixed.__getitem__, is_fixed):
        if others := [other for one, other in pairs if one == name and not is_fixed[other]]:
            yield NOT_FOLLOWING(name=name, others=others)


def _reach(fit: Fitted, name: str) -> Floats:
    """The lowest and the highest value of an input that a fit's runs are taken to reach."""
    column = fit.basis.names.index(name)
    reached = fit.laws[column].ppf(_REACHED_LEVELS)
    if fit.made:
        reached = np.append(reached, fit.made.points[np.isfinite(fit.made.values), column])
    return np.array([reached.min(), reached.max()])


def _beyond_the_runs(fit: Fitted, joint: Joint, name: str) -> Finding | None:
    """A warning if much of an input's new law, or of the variance, lies where a fit has no runs."""
    column = fit.basis.names.index(name)
    law, atoms, reach = joint.laws[column], fit.laws[column].atoms, _reach(fit, name)
    ends = reach + _MARGIN * np.ptp(reach) * np.array([-1, 1])
    if atoms is None:
        share = float(1 + probability_below(law, ends[:1])[0] - law.cdf(ends[1:])[0])
        words = f"{reach[0]:.4g} to {reach[1]:.4g}"
    else:
        share = float(np.mean(off_the_atoms(law.at_scores(normal_scores(1, _POINTS)[:, 0]), atoms)))
        words = f"the values {listing(f'{atom:g}' for atom in atoms)}"
    if share > _SHARE_THAT_MATTERS:
        return BEYOND_THE_RUNS(what=f"{share:.0%} of the given {name}", reach=words)
    if share and (part := _variance_outside(fit, joint, column, ends)) > _VARIANCE_THAT_MATTERS:
        what = f"{part:.0%} of the variance comes from where the given {name}"
        return BEYOND_THE_RUNS(what=what, reach=words)
    return None


def _variance_outside(fit: Fitted, joint: Joint, column: int, ends: Floats) -> float:
    """The share of a fit's variance where one input is outside `ends`, by importance sampling."""
    scores = normal_scores(len(joint.laws), _POINTS)
    weights = np.exp((1 - _WIDENING**2) * scores[:, column] ** 2 / 2)
    scores[:, column] *= _WIDENING
    points = joint.points(scores)
    values = fit(points)
    if np.ptp(values) <= round_off(fit, joint):
        return 0.0
    parts = weights * ((values - np.average(values, weights=weights)) / np.ptp(values)) ** 2
    return float(parts[outside(points[:, column], *ends)].sum() / parts.sum())


def _moved(fit: Fitted, joint: Joint, is_beyond: bool) -> Fitted:
    """A fit without what held only for its former inputs. `is_beyond` leaves it unchecked."""
    outdated = BEYOND_THE_RUNS, POOR_FOR_THESE, ROUGHLY_SAMPLED
    findings = tuple(each for each in fit.findings if each.kind not in outdated)
    record = replace(
        fit.record,
        is_sample=False,
        checked=fit.record.checked and not is_beyond,
        checked_where_run=fit.record.checked or fit.record.checked_where_run,
    )
    noise = fit.noise.averaged_over(fit(joint.points(normal_scores(len(fit.laws), _POINTS))))
    return replace(fit, findings=findings, record=record, noise=noise)
