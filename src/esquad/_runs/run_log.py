"""The runs of one call of `analyse`, each put on disk as it ends so that none is lost."""

import itertools
import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from .._distributions.laws import Law
from .._distributions.points import checked_points
from .._storage.writing import Target, require_writable
from .._support.curve_names import column_names
from .._support.messages import counted, warn
from .._support.types import Floats
from .resuming import read_file_of_runs
from .run_file import RunFile
from .run_format import LoggedRun, entry_of


@contextmanager
def open_log(file: str | os.PathLike[str] | None, laws: Sequence[Law]) -> Iterator["RunLog"]:
    """The runs in `file`, which no other call can use until the block ends. None is a new one."""
    run_file = RunFile(file)
    with run_file.locked():
        yield RunLog(run_file, laws)


class RunLog:
    """The runs in a file, and those that are added to it.

    Each run has a place, 0, 1, ..., which is given out before it is made. A new run is appended to
    the file as it ends, and `save` puts the rows in the order of their places. So neither the file
    nor the fit depends on the order in which parallel runs end.

    While the file cannot be written, or another program has changed it, the runs go to a temporary
    file instead, with a warning. The user's is tried again after each run.
    """

    def __init__(self, file: RunFile, laws: Sequence[Law]) -> None:
        """Start with the runs that the file has. Raises ValueError if it cannot be resumed."""
        content = file.on_disk()
        resumed = read_file_of_runs(file.path, content, laws)
        file.content, file.count = bytearray(content), len(resumed.runs)
        self._file, self._laws, self._layout = file, laws, resumed.layout
        self._spare: RunFile | None = None  # the temporary file, while it is needed
        self._runs = dict(enumerate(resumed.runs))  # by their places
        self._places = len(self._runs)
        self._arrays = set(resumed.layout.arrays)  # the names of the outputs that are arrays
        self._needs_a_copy, self._needs_saving = resumed.has_other_lines, False
        self._changing = threading.RLock()  # as late runs are added by the executor's threads

    def __len__(self) -> int:
        return len(self._runs)

    @property
    def path(self) -> Path:
        """The file that has the most runs."""
        return (self._spare or self._file).path

    @property
    def runs_on_disk(self) -> int:
        """How many runs the file at `path` holds."""
        return (self._spare or self._file).count

    def runs(self) -> dict[int, LoggedRun]:
        """The runs so far, by their places and in that order."""
        with self._changing:
            return dict(sorted(self._runs.items()))

    def points(self, runs: Sequence[LoggedRun]) -> Floats:
        """The points of some runs as an (N, d) array, with each label as its number."""
        cells = np.array([[run.point[law.name] for law in self._laws] for run in runs], object)
        return checked_points(self._laws, cells.reshape(len(runs), len(self._laws)))

    def outputs(self, run: LoggedRun) -> dict[str, Floats]:
        """One run's results by output, with the columns of each array put together again."""
        entries: dict[str, dict[int, float]] = {}
        for column, value in run.results.items():
            name, position = self._output_of(column)
            entries.setdefault(name, {})[position] = value
        arrays = {
            name: np.array([known.get(at, np.nan) for at in range(max(known) + 1)])
            for name, known in entries.items()
        }
        return {name: array for name, array in arrays.items() if np.isfinite(array).any()}

    def new_places(self, count: int) -> range:
        """Reserve the places of runs that are about to be made."""
        self._places += count
        return range(self._places - count, self._places)

    def prepare_to_write(self) -> None:
        """Raise ValueError if runs could not be saved. It is to be called before any is made.

        A file with lines that are no runs is copied, since writing it would lose them.
        """
        require_writable(self.path)
        if self._needs_a_copy:
            copies = (self.path.with_stem(f"{self.path.stem}-copy{n}") for n in itertools.count(1))
            copy = next(path for path in copies if not path.exists())
            Target(copy).write(bytes(self._file.content))
            self._needs_a_copy = False
            warn(f"{self.path} has lines that are no runs. They are kept only in its copy, {copy}.")

    def add(
        self, place: int, point: Mapping[str, Any], outputs: Mapping[str, Floats], note: str
    ) -> None:
        """Put a run on disk. One that was made again keeps any output that it now lacks."""
        with self._changing:
            self._arrays |= {name for name, array in outputs.items() if array.size > 1}
            self._arrays -= {entry[0] for entry in map(entry_of, outputs) if entry} - {*outputs}
            earlier = self._runs.get(place, LoggedRun(point))
            results = {
                c: x for c, x in earlier.results.items() if self._output_of(c)[0] not in outputs
            }
            for name, array in outputs.items():
                columns = column_names(name, array.size) if array.size > 1 else [name]
                results.update(zip(columns, array.ravel().tolist(), strict=True))
            note = note if note or outputs else earlier.note
            is_new, self._needs_saving = place not in self._runs, True
            self._runs[place] = LoggedRun(earlier.point, results, note, earlier.texts)
            if not (is_new and self._file.append(self._runs[place], self._arrays)):
                self.save()

    def add_late(
        self, place: int, point: Mapping[str, Any], outputs: Mapping[str, Floats], note: str
    ) -> None:
        """`add` a run that ended after its call had stopped, if the file is as that call left it.

        Once it has been deleted, edited or taken by another call, the model may be another one.
        """
        with self._changing:
            file, is_still_open = self._spare or self._file, self._file.is_locked
            with suppress(ValueError, OSError), file.locked():
                if is_still_open or (file.content and file.on_disk() == file.content):
                    self.add(place, point, outputs, note)
                    self.save()

    def save(self, even_if_empty: bool = False) -> None:
        """Write the whole file, in the order of the places, if any run was added.

        Until a run has returned something there is nothing to lose, and no file is needed.
        """
        with self._changing:
            runs = list(self.runs().values())
            is_needed = self._needs_saving and any(run.results or run.note for run in runs)
            if not (is_needed or (even_if_empty and not self._file.content)):
                return
            try:
                self._file.write(runs, self._layout, self._arrays)
            except ValueError as error:
                self._divert(runs, str(error))
            else:
                if self._spare:
                    self._spare.path.unlink(missing_ok=True)
                    self._spare = None
            self._needs_saving = self._spare is not None

    def _divert(self, runs: Sequence[LoggedRun], cause: str) -> None:
        """Write the runs to a temporary file, as the user's failed for this cause, and say so."""
        is_first_time = self._spare is None
        try:
            spare = self._spare or RunFile(None)
            spare.write(runs, self._layout, self._arrays)
        except (ValueError, OSError):
            self._needs_saving = False  # so that the error is raised once
            raise ValueError(
                f"{cause} Nor can a temporary file be written, so no more runs are made. Of the "
                f"{counted(len(runs), 'run')} so far, {self._file.path} holds {self._file.count:,}."
            ) from None
        self._spare = spare
        if is_first_time:
            warn(
                f"{cause} It is tried again after each run. Until that works, the runs are kept in "
                f"{spare.path} instead."
            )

    def _output_of(self, column: str) -> tuple[str, int]:
        """The output that a column belongs to, and its position there: T and 3 for T[3]."""
        entry = entry_of(column)
        return entry if entry and entry[0] in self._arrays else (column, 0)
