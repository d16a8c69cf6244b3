"""Writing a result whole or not at all, and never over the user's own work."""

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from .._tables.reading import STANDARD


@dataclass(frozen=True)
class Target:
    """A file to write, or standard output if `path` is None or "-".

    It is checked when it is made, so that a bad name is refused before any slow work. `replaceable`
    is asked whether an existing file may be overwritten. If not, a ValueError gives the file's name
    and then the words of `refusal`.
    """

    path: Path | None
    replaceable: Callable[[Path], bool] = lambda path: False
    refusal: str = "already exists."

    def __post_init__(self) -> None:
        if self.path == STANDARD:
            object.__setattr__(self, "path", None)
        self._check()

    def write(self, content: bytes) -> None:
        """Write the whole content, or nothing if that fails."""
        with self.open() as stream:
            stream.write(content)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """A stream whose content replaces the file only if the `with` block ends without an error.

        It writes to a hidden file in the same folder, which is then renamed in one step.
        """
        if self.path is None or (self.path.exists() and not self.path.is_file()):
            yield from self._through_spool()
            return
        final = Path(os.path.realpath(self.path))  # write through a link, and keep it
        partial = _hidden_beside(final)
        try:
            with partial.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            self._check()  # results may have been saved there in the meantime
            if final.exists():
                shutil.copymode(final, partial)
            partial.replace(final)
        except OSError as error:
            raise ValueError(
                f"{self.path} could not be written: {error.strerror}. "
                "Check the disk and its permissions, and close the file in other programs."
            ) from None
        finally:
            with suppress(OSError):  # which would hide the cause, as on a read-only disk
                partial.unlink()

    def _through_spool(self) -> Iterator[IO[bytes]]:
        """The stream for a pipe or a device: a temporary file, which is copied there at the end.

        A pipe cannot take back what it has sent, so it gets nothing until all is ready.
        """
        with tempfile.TemporaryFile() as spool, ExitStack() as stack:
            yield spool
            spool.seek(0)
            sink = stack.enter_context(self.path.open("wb")) if self.path else sys.stdout.buffer
            shutil.copyfileobj(spool, sink)
            sink.flush()

    def _check(self) -> None:
        """Raise ValueError if the folder is missing, or the file holds something to keep."""
        path = self.path
        if path is None:
            return
        if not path.parent.is_dir():
            raise ValueError(f"There is no folder {path.parent} for {path.name}. Make it first.")
        if path.is_file() and path.stat().st_size and not self.replaceable(path):
            raise ValueError(f"{path} {self.refusal} Choose another name, or move it away.")


def require_writable(path: Path) -> None:
    """Raise ValueError unless a file could be written there, without changing one that exists."""
    # On Windows, `tempfile` would try other names for hours in a folder without write access.
    probe = _hidden_beside(path)
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
        if path.exists():
            path.open("ab").close()
    except OSError as error:
        raise ValueError(
            f"{path} cannot be written: {error.strerror}. Check its permissions and those of its "
            "folder, and close it in other programs."
        ) from None


def _hidden_beside(path: Path) -> Path:
    """A new name for a hidden file in the same folder."""
    return path.with_name(f".esquad-{secrets.token_hex(6)}.partial")


def require_csv_name(path: Path | None) -> None:
    """Refuse the name of a workbook for a table, which would be written as CSV."""
    if path is not None and path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods"):
        raise ValueError(
            f"{path} cannot be written: tables are written as CSV, which any spreadsheet opens. "
            "End the name with .csv."
        )
