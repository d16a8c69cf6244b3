"""All that `esquad fit` has found, from which its summary, its JSON and its plot are made."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

from ..._support.findings import Finding, announcements, merged
from ..._support.types import Progress
from ..fitted import Fitted
from ..tail_doubts import NEEDS_RUNS
from ..tails import Answer, samples
from .curves import WholeCurve, with_curves
from .statistics import correlation_record, group_records, numbers, pair_indices, statistics
from .within import Specification, record_of

# Numbers under the text that the user wrote for them, such as {"1e3": 1000.0}.
Written: TypeAlias = Mapping[str, float]


@dataclass(frozen=True)
class Tails:
    """One output's quantiles and probabilities, under the levels and limits as written."""

    quantiles: dict[str, Answer] = field(default_factory=dict)
    probability_above: dict[str, Answer] = field(default_factory=dict)
    probability_below: dict[str, Answer] = field(default_factory=dict)

    @property
    def chances(self) -> dict[tuple[str, str], Answer]:
        """The probabilities, under their side, which is "above" or "below", and their limit."""
        sides = {"above": self.probability_above, "below": self.probability_below}
        return {
            (side, limit): answer
            for side, answers in sides.items()
            for limit, answer in answers.items()
        }

    @property
    def answers(self) -> dict[tuple[str, str], Answer]:
        """The `chances`, and before them the quantiles, each under "quantile" and its level."""
        return {("quantile", level): x for level, x in self.quantiles.items()} | self.chances

    @property
    def doubts(self) -> list[Finding]:
        """The warning for each answer that has one."""
        return [answer.doubt for answer in self.answers.values() if answer.doubt]


@dataclass(frozen=True, eq=False)
class Report:
    """The fits and their tails by the outputs' names. Each column of a curve is an output."""

    outputs: Mapping[str, Fitted]
    runs_used: int
    tails: Mapping[str, Tails]
    within: Specification | None = None

    @property
    def doubts(self) -> list[str]:
        """The warnings about the quantiles and the probabilities in `tails`."""
        return list(_warnings_about_tails(self))

    @cached_property
    def gathered(self) -> dict[str, Fitted | WholeCurve]:
        """The outputs, with each curve in the place of its columns."""
        return with_curves(self.outputs)

    def highest_chances(self, name: str) -> dict[tuple[str, str], tuple[str, Answer]]:
        """For each side and limit, the column where a curve's chance is highest, and that chance.

        `name` is a key of `gathered`. An output that is no curve is its own only column.
        """
        item = self.gathered[name]
        asked: dict[tuple[str, str], list[tuple[str, Answer]]] = {}
        for column in item.columns if isinstance(item, WholeCurve) else [name]:
            for limit, answer in self.tails[column].chances.items():
                asked.setdefault(limit, []).append((column, answer))

        def height(pair: tuple[str, Answer]) -> tuple[float, float]:
            """The chance, and to break ties the top of its interval."""
            answer = pair[1]
            return answer.value, answer.interval[1] if answer.interval else 0

        return {limit: max(pairs, key=height) for limit, pairs in asked.items()}

    def as_json(self) -> str:
        """The text of `fit --json`, whose keys docs/reference/files.md describes."""
        document = {
            "runs_used": self.runs_used,
            **correlation_record(list(self.outputs.values())),
            "outputs": {name: self._output_record(name) for name in self.outputs},
        }
        curves = {
            name: item for name, item in self.gathered.items() if isinstance(item, WholeCurve)
        }
        if curves:
            document["curves"] = {name: _curve_record(curve) for name, curve in curves.items()}
        if self.within:
            document["within"] = record_of(self.within)
        return json.dumps(document, indent=2, allow_nan=False)

    def _output_record(self, name: str) -> dict[str, Any]:
        """One output's entry in the JSON."""
        fit, tails = self.outputs[name], self.tails[name]
        record = {}
        for key, value in statistics(fit).items():
            record[key] = value
            if key == "loo_error":  # which must not be read without it
                record["checked"] = fit.record.checked
        record["sobol_second"] = pair_indices(fit)
        for kind, answers in vars(tails).items():
            if answers:
                record[kind] = numbers({key: answer.value for key, answer in answers.items()})
                if ends := {key: x.interval for key, x in answers.items() if x.interval}:
                    record["intervals"] = (record["intervals"] or {}) | {kind: ends}
        return record | {"warnings": [*fit.warnings, *map(str, tails.doubts)]}


def _curve_record(curve: WholeCurve) -> dict[str, Any]:
    """One curve's entry in the JSON."""
    return {
        "columns": list(curve.columns),
        **{kind: numbers(shares) for kind, shares in curve.indices.items()},
        "sobol_groups": group_records(curve.groups),
        "loo_error": curve.error,
        "checked": curve.checked,
    }


def report_of(
    outputs: Mapping[str, Fitted],
    runs_used: int,
    levels: Written,
    above: Mapping[str, Written],
    below: Mapping[str, Written],
    progress: Progress,
) -> Report:
    """Works out the quantiles and probabilities that were asked for.

    The quantiles' `levels` are for every output. `above` and `below` have the limits by the name
    of their output, and may leave outputs out.
    """
    tails = dict.fromkeys(outputs, Tails())
    asked = [name for name in outputs if levels or above.get(name) or below.get(name)]
    sampled = samples([outputs[name] for name in asked]) if asked else ()
    for done, (name, sample) in enumerate(zip(asked, sampled, strict=True), 1):
        tails[name] = Tails(
            {key: sample.quantile(level) for key, level in levels.items()},
            {key: sample.probability(limit, 1) for key, limit in above.get(name, {}).items()},
            {key: sample.probability(limit, -1) for key, limit in below.get(name, {}).items()},
        )
        progress(done, len(asked))
    return Report(outputs, runs_used, tails)


def _warnings_about_tails(report: Report) -> Iterator[str]:
    """The lines about doubtful answers. A curve gets at most one for each level or limit."""
    curves = [item for item in report.gathered.values() if isinstance(item, WholeCurve)]
    single = [name for name, item in report.gathered.items() if not isinstance(item, WholeCurve)]
    yield from announcements({name: merged(report.tails[name].doubts) for name in single})
    for curve in curves:
        by_question: dict[tuple[str, str], dict[str, Finding]] = {}
        for column in curve.columns:
            for question, answer in report.tails[column].answers.items():
                if answer.doubt:
                    by_question.setdefault(question, {})[column] = answer.doubt
        for doubts in by_question.values():
            yield from _warning_about_a_curve(curve, doubts)


def _warning_about_a_curve(curve: WholeCurve, doubts: Mapping[str, Finding]) -> list[str]:
    """One line for the columns' doubts about one question, of the kind that matters most.

    It is worded for the column whose mean is the fewest standard deviations from the value.
    """

    def importance(column: str) -> tuple[bool, int, float]:
        """Greater for a doubt that runs could settle, then a graver one, then a nearer value."""
        doubt, fit = doubts[column], curve.columns[column]
        distance = fit.deviations_from_the_mean(doubt.facts["near"])
        return doubt.kind in NEEDS_RUNS, -doubt.kind.severity, -distance

    first = max(doubts, key=importance)
    alike = {column: [x] for column, x in doubts.items() if x.kind == doubts[first].kind}
    return announcements({first: alike[first]} | {x: alike.get(x, []) for x in curve.columns})
