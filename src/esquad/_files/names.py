"""Column names: recognising them as people retype them, and writing them as plain text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress

RUN = "run"

_FORMULA_STARTS = ("=", "+", "-", "@")
_UNIT = re.compile(r"\s*(\[[^\]]*\]|\([^)]*\))$")


def as_literal(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue().encode()


def tidy(cell: str) -> str:
    """A header cell as a name: on one line, and without the mark that `as_literal` adds."""
    visible = "".join(c for c in " ".join(cell.split()) if c.isprintable()).strip()
    return visible[1:] if visible[:1] == "'" and visible[1:2] in _FORMULA_STARTS else visible


def key(name: str) -> str:
    """What is left of a name without its case and its word breaks."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold()) or name


def matching_columns(header: Sequence[str], names: Sequence[str]) -> dict[str, list[int]]:
    """The columns that could be each name. A closer spelling shuts out a looser one."""
    found: dict[str, list[int]] = {}
    for closeness, spelling in enumerate((str, key, _loosest_key)):
        taken = {column for columns in found.values() for column in columns}
        columns: dict[str, list[int]] = {}
        for column, cell in enumerate(header):
            if column not in taken:
                columns.setdefault(spelling(cell), []).append(column)
        for name in names:
            wanted = key(name) if closeness else name
            if name not in found and wanted in columns:
                found[name] = columns.pop(wanted)
    return found


def _loosest_key(cell: str) -> str:
    with suppress(UnicodeError):  # UTF-8 that a spreadsheet opened as Windows-1252
        cell = cell.encode("cp1252").decode()
    return key(_UNIT.sub("", cell))
