"""The runs of one call of `analyse`: making and logging them, and saying what went wrong."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

import numpy as np

from .._distributions.laws import Law
from .._distributions.points import shown
from .._support.messages import counted, listing
from .._support.progress import progress_bar
from .._support.run_results import UNNAMED, advice_on, flattening_warnings, stacked
from .._support.types import Floats
from .calling import Model, Outcome
from .execution import make_runs, worker_count
from .logged_results import LoggedResults
from .run_format import ONLY_OUTPUT, named_inputs, output_of, run_numbers
from .run_log import RunLog

# If this many runs at the start of a batch all go wrong, the model is at fault. A first design is
# evenly spread, so a region of failure would have to cover most of the inputs to hold them all.
_TRIAL_RUNS = 5

_HOW_TO_START_PROCESSES = (
    "If the workers died as they started, they could not import the model. In a script, put the "
    'call under `if __name__ == "__main__":`. In a notebook, move the model to a .py file and '
    "import it, or use a ThreadPoolExecutor."
)


class Campaign:
    """Makes a model's runs into a log, and remembers what went wrong in them.

    `constants` are passed to every run. `failure_codes` are the numbers and words by which the
    model says that a run has failed, from the key `failed` of a study file.
    """

    def __init__(
        self,
        model: Model,
        laws: Sequence[Law],
        log: RunLog,
        executor: Executor | None,
        constants: Mapping[str, float],
        failure_codes: Sequence[float | str],
    ) -> None:
        self._model, self._laws, self._log, self._executor = model, laws, log, executor
        self._constants = constants
        self._failure_numbers = [code for code in failure_codes if not isinstance(code, str)]
        self._failure_words = [repr(x).casefold() for x in failure_codes if isinstance(x, str)]
        self._runs_made = self._runs_raising = 0
        # The exception at the earliest place. Others would keep a simulator's large arrays alive.
        self._first_error: tuple[int, Exception] | None = None
        self._shapes: dict[str, tuple[int, ...]] = {}  # of each output in one run
        self._expected = _common_outputs(log)  # which new runs should give too

    @property
    def count(self) -> int:
        """The number of runs so far, with the failed ones."""
        return len(self._log)

    @property
    def workers(self) -> int:
        """How many runs are known to be made at once."""
        return worker_count(self._executor) or 1

    def results(self) -> LoggedResults:
        """The runs so far. A model's only output, if it has no name, is under `UNNAMED`."""
        by_place = self._log.runs()
        runs = list(by_place.values())
        outputs = [self._usable(self._log.outputs(run), run.note) for run in runs]
        if {name for run in outputs for name in run} == {ONLY_OUTPUT}:
            outputs = [{UNNAMED: run[ONLY_OUTPUT]} if run else {} for run in outputs]
        labels = [f"run {number}" for number in run_numbers(runs)]
        return LoggedResults(
            by_place,
            dict(zip(by_place, labels, strict=True)),
            self._log.points(runs),
            *stacked(outputs, labels),
        )

    def run_new(self, points: Sequence[Sequence[Any]]) -> None:
        """Make runs at new points. Raises ValueError if the first few all go wrong."""
        self._run(self._log.new_places(len(points)), points, stops_early=True)

    def run_again(self, places: Sequence[int], stops_early: bool) -> None:
        """Make the runs at these places in the log again."""
        runs = self._log.runs()
        points = self._log.points([runs[place] for place in places])
        self._run(places, shown(self._laws, points).tolist(), stops_early)

    def require_results(self) -> LoggedResults:
        """The runs so far. Raises ValueError, with the cause, if they hold nothing to fit."""
        results = self.results()
        if results.values:
            return results
        if results.problems:
            raise ValueError(" ".join(results.problems))
        raise self._failure("Every run failed", "Mend the model.")

    def warnings(self, results: LoggedResults) -> list[str]:
        """A sentence for each way in which the fit lacks something that was run."""
        shapes = {name: shape for name, shape in self._shapes.items() if name in results.values}
        sentences = [*results.problems, *flattening_warnings(shapes)]
        returned = set(map(output_of, self._shapes))
        if returned and (lost := [x for x in self._expected if output_of(x) not in returned]):
            sentences.append(
                f"Every earlier run in {self._log.path} has {_names(lost)}, but the new runs gave "
                f"only {_names(self._shapes)}. If a column was renamed, move its results back. If "
                "the model has changed, use a new file."
            )
        first_runs: dict[str, str] = {}  # in which each note occurs
        for place, run in results.runs.items():
            if run.note and not self._says_failed(run.note):
                first_runs.setdefault(run.note, results.labels[place])
        if first_runs:
            examples = [f"{_excerpt(note)} in {run}" for note, run in first_runs.items()]
            sentences.append(
                f"The model returned {listing(examples[:3])}. Only real numbers are fitted, and "
                f"the rest is kept as text in {self._log.path}.{advice_on(first_runs)}"
            )
        if results.failed:
            cause = results.failures_in_words()
            if self._first_error:
                place, error = self._first_error
                cause = (
                    f"The model raised an exception in {counted(self._runs_raising, 'run')} of "
                    f"{self._runs_made:,}. In {results.labels[place]} it was {error!r}."
                )
            sentences.append(
                f"{cause} If the cause has passed, call analyse with "
                f"file={str(self._log.path)!r} and retry=True to make the failed runs again."
            )
        return sentences

    def _run(
        self, places: Sequence[int], points: Sequence[Sequence[Any]], stops_early: bool
    ) -> None:
        """Make a batch of runs, and log each at its place."""
        if not places:
            return
        self._log.prepare_to_write()
        arguments = [named_inputs(self._laws, point) for point in points]
        trials: list[Outcome] = []  # of the first runs in the plan, as failures tend to end first
        any_worked = False

        def record(number: int, outcome: Outcome) -> None:
            """Keeps the outcome of one run, and judges the first few once they have all ended."""
            nonlocal any_worked
            self._record(places[number], arguments[number], outcome)
            any_worked = any_worked or not self._is_mistake(outcome)
            if stops_early and number < _TRIAL_RUNS < len(places):
                trials.append(outcome)
                if len(trials) == _TRIAL_RUNS:
                    self._judge_trials(trials, any_worked)

        def record_late(number: int, outcome: Outcome) -> None:
            """Keeps a run that ends after a stop, unless that may have cut it short."""
            usable = self._usable(outcome.numbers, _note(outcome))
            if outcome.is_whole and usable.keys() >= {*outcome.numbers, *self._shapes}:
                point, outputs = arguments[number], _outputs(outcome)
                self._log.add_late(places[number], point, outputs, _note(outcome))

        calls = [{**varying, **self._constants} for varying in arguments]
        try:
            with progress_bar("Running", "run") as progress:
                make_runs(self._model, calls, self._executor, record, record_late, progress)
        except BrokenProcessPool as error:
            if not self._runs_made:
                error.add_note(_HOW_TO_START_PROCESSES)
            raise
        except KeyboardInterrupt:
            # Runs that are still under way go only to a file that exists, and that can be deleted.
            self._log.save(even_if_empty=self._executor is not None)
            raise
        finally:
            self._log.save()

    def _record(self, place: int, point: Mapping[str, Any], outcome: Outcome) -> None:
        """Log one run, and count its exception if it raised one."""
        self._log.add(place, point, _outputs(outcome), _note(outcome))
        self._shapes |= {name: array.shape for name, array in outcome.numbers.items()}
        self._runs_made += 1
        if outcome.error is not None:
            self._runs_raising += 1
            if self._first_error is None or place < self._first_error[0]:
                self._first_error = place, outcome.error

    def _judge_trials(self, trials: Sequence[Outcome], any_worked: bool) -> None:
        """Raise ValueError if the first runs of a batch show that the rest would be wasted."""
        if not any_worked:
            raise self._failure(
                f"Every run failed so far, so analyse stopped after {len(trials)}",
                "Mend the model. Where it cannot give a result, let it return NaN.",
            )
        values, problems = stacked([outcome.numbers for outcome in trials])
        if problems and not values:
            raise ValueError(" ".join(problems))

    def _is_mistake(self, outcome: Outcome) -> bool:
        """Whether a run gave no number, and did not say on purpose that it failed, as by NaN."""
        if outcome.numbers or self._says_failed(_note(outcome)):
            return False
        return outcome.error is not None or outcome.returned_none or bool(outcome.texts)

    def _failure(self, what: str, remedy: str) -> ValueError:
        """The error for a model that gave no number, chained to the model's first exception."""
        notes = [run.note for run in self._log.runs().values() if run.note]
        error = self._first_error[1] if self._first_error else None
        if error is not None:
            cause = f"the first raised {error!r}"
        elif notes:
            cause = (
                f"the model returned {_excerpt(notes[-1])}, where one real number, an array or a "
                "dict of those is needed"
            )
        else:
            cause = "none returned a number"
        failure = ValueError(f"{what}: {cause}. {remedy}{advice_on(notes)}")
        failure.__cause__ = error
        return failure

    def _says_failed(self, note: str) -> bool:
        """Whether the text that a run returned has one of the study's words for a failure."""
        return any(word in note.casefold() for word in self._failure_words)

    def _usable(self, outputs: Mapping[str, Floats], note: str) -> dict[str, Floats]:
        """One run's outputs, without those that the study's codes mark as failed."""
        if self._says_failed(note):
            return {}
        masked = {
            name: np.where(np.isin(array, self._failure_numbers), np.nan, array)
            for name, array in outputs.items()
        }
        return {name: array for name, array in masked.items() if np.isfinite(array).any()}


def _outputs(outcome: Outcome) -> dict[str, Floats]:
    """A run's numbers, under the names that the file has for them."""
    return {name or ONLY_OUTPUT: array for name, array in outcome.numbers.items()}


def _common_outputs(log: RunLog) -> list[str]:
    """The outputs that every run in a log has, unless it has none. An only output is `UNNAMED`."""
    given = [outputs for run in log.runs().values() if (outputs := log.outputs(run))]
    common = [name for first in given[:1] for name in first if all(name in x for x in given)]
    return [UNNAMED if name == ONLY_OUTPUT else name for name in common]


def _names(outputs: Iterable[str]) -> str:
    """Some outputs as the file names them, for a message."""
    return listing(repr(name or ONLY_OUTPUT) for name in outputs)


def _note(outcome: Outcome) -> str:
    """What a run returned other than numbers, as one line of text."""
    return "; ".join(f"{name or ONLY_OUTPUT}: {text}" for name, text in outcome.texts.items())


def _excerpt(note: str, width: int = 80) -> str:
    """The start of a note, for a message."""
    text = note.removeprefix(f"{ONLY_OUTPUT}: ")
    return text if len(text) <= width else f"{text[:width]}..."
