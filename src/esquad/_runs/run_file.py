"""A file of runs on disk, which is written only while nothing else has changed it."""

import os
import secrets
import tempfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from .._storage.writing import Target, require_writable
from .run_format import Layout, LoggedRun, next_number, run_numbers

_PATIENCE = 2.0  # seconds to wait for a lock, which a late run of a stopped call holds for a moment


class RunFile:
    """A path, and what the file there held when this call last read or wrote it."""

    def __init__(self, file: str | os.PathLike[str] | None) -> None:
        """Refuse a name that no file of runs can have. Without one, a temporary name is chosen."""
        self._is_temporary = file is None
        if file is None:
            file = Path(tempfile.gettempdir(), f"esquad-runs-{secrets.token_hex(8)}.csv")
        # An absolute path still names the same file after the model has changed its folder.
        self.path = Path(file).expanduser().resolve()
        if self.path.exists() and not self.path.is_file():
            raise ValueError(
                f"file must name a CSV file, and {self.path} is a folder or a device. Give a name "
                f"such as {self.path / 'runs.csv' if self.path.is_dir() else 'runs.csv'}."
            )
        Target(self.path, replaceable=lambda _: True)  # which checks that its folder exists
        self.content = bytearray()
        self.count = 0  # of the runs that it holds
        self._next_number = 1
        self._layout: Layout | None = None  # once it has been written whole, and is up to date
        lock_path = self.path.with_name(f".{self.path.name}.lock")
        self._lock = FileLock(lock_path, timeout=_PATIENCE, thread_local=False)

    @property
    def is_locked(self) -> bool:
        """Whether this call has the file to itself."""
        return self._lock.is_locked

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other calls from the file. Raises ValueError if one of them has it already."""
        try:
            require_writable(self.path)
            self._lock.acquire()
        except Timeout:
            raise ValueError(
                f"Another call of analyse is using {self.path}. Wait for it to end, or give this "
                "call a file of its own."
            ) from None
        except (ValueError, OSError):
            pass  # runs can still be read from a folder that takes no lock
        try:
            yield
        finally:
            if self._lock.lock_counter == 1:
                with suppress(OSError):  # Windows cannot remove an open file
                    os.remove(self._lock.lock_file)
            self._lock.release()

    def on_disk(self) -> bytes:
        """What the file holds now. One that is missing holds nothing."""
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            return b""

    def append(self, run: LoggedRun, arrays: Collection[str]) -> bool:
        """Add a run to the end of the file. False if the file must be written whole."""
        if not (self._layout and self._layout.has_room_for(run, arrays)):
            return False
        line = self._layout.line(str(self._next_number), run)
        with suppress(OSError), self.path.open("r+b", buffering=0) as stream:
            if stream.seek(0, os.SEEK_END) != len(self.content):
                return False
            try:
                if stream.write(line) == len(line):
                    os.fsync(stream.fileno())
                    self.content += line
                    self.count, self._next_number = self.count + 1, self._next_number + 1
                    return True
            finally:  # a full disk or an interrupt must not leave half a line
                stream.truncate(len(self.content))
        return False

    def write(self, runs: Sequence[LoggedRun], layout: Layout, arrays: Collection[str]) -> None:
        """Replace the file in one step. Raises ValueError if that fails, or if it has changed.

        `layout` has the columns to start from, and `arrays` are the outputs that are arrays.
        """
        self._layout = None
        try:
            if self.on_disk() not in (b"", self.content):
                raise ValueError(f"Something else has written to {self.path}, so it is left alone.")
            if self._is_temporary:
                self.path.touch(0o600)  # other users share the folder
        except OSError as error:
            raise ValueError(f"{self.path} could not be written: {error.strerror}.") from None
        layout = layout.fitted_to(runs, arrays)
        content, self._next_number = layout.content(runs), next_number(run_numbers(runs))
        try:
            Target(self.path, lambda _: self.on_disk() == self.content).write(content)
        finally:  # an interrupt may come just after the file was replaced
            with suppress(OSError):
                if self.on_disk() == content:
                    self.content, self.count, self._layout = bytearray(content), len(runs), layout
                elif self._is_temporary and not self.content:
                    self.path.unlink()
