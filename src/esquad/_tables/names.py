"""Column names: recognising them as people retype them, and writing them out as plain text."""

import codecs
import csv
import io
import os
import re
import shlex
import subprocess
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from pathlib import Path

from .._support.curve_names import curve_of

_FORMULA_STARTS = ("=", "+", "-", "@")
_UNIT = re.compile(r"\s*(\[[^\]]*\]|\([^)]*\))$")  # the end of `load [kN]` or `load (kN)`
_REMARK = re.compile("remarks?|notes?|comments?|status|description")
_LONGEST_SYMBOL = 3  # letters


def as_literal(text: str) -> str:
    """A cell to write, with an apostrophe in front if a spreadsheet would run it as a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def shell_word(path: Path) -> str:
    """A path as it must be typed in a command: quoted if need be, and never like an option."""
    text = f"./{path}" if re.match("-.", str(path)) else str(path)
    return subprocess.list2cmdline([text]) if os.name == "nt" else shlex.quote(text)


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """Rows as CSV in UTF-8, with the same line ends on every system."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue().encode()


def marked_for_excel(content: bytes, later: Iterable[str] = ()) -> bytes:
    """The start of a CSV file, with a byte order mark if Excel would garble the file without one.

    That is so if `content`, or any of the texts that will be written `later`, goes beyond ASCII.
    """
    is_ascii = content.isascii() and all(map(str.isascii, later))
    return content if is_ascii else codecs.BOM_UTF8 + content


def tidy(cell: str) -> str:
    """A cell as a name: on one line, with single spaces, and without `as_literal`'s apostrophe."""
    one_line = " ".join(cell.split())
    visible = "".join(filter(str.isprintable, one_line)).strip()
    return visible[1:] if visible[:1] == "'" and visible[1:2] in _FORMULA_STARTS else visible


def normalized(name: str) -> str:
    """A name without its case and word breaks, for comparing: `Peak_Load` becomes `peakload`."""
    return _without_breaks(name).casefold()


def is_remark(name: str) -> bool:
    """Whether a column's name, such as `notes` or `status`, says that it holds free text."""
    return _REMARK.fullmatch(normalized(name)) is not None


def open_brackets(text: str) -> int:
    """How many more brackets a text opens than it closes."""
    return sum(map(text.count, "([{（")) - sum(map(text.count, ")]}）"))


def ungarbled(text: str) -> str:
    """Restore UTF-8 that a spreadsheet opened as Windows-1252: `dÃ©bit` becomes `débit`.

    Any other text is returned as it is.
    """
    if text.isascii():
        return text
    # Windows-1252 leaves five bytes below 0xA0 undefined. Windows maps them as Latin-1 does.
    encoded = (letter.encode("latin-1" if letter < "\xa0" else "cp1252") for letter in text)
    try:
        return b"".join(encoded).decode()
    except UnicodeError:
        return text


def as_saved_on_windows(text: str) -> str:
    """Text as Excel's plain CSV has it, with `?` for each letter that Windows-1252 lacks."""
    return text.encode("cp1252", "replace").decode("cp1252")


def matching_columns(header: Sequence[str], names: Sequence[str]) -> dict[str, list[int]]:
    """For each of the `names` that a header has, the columns that could be it.

    Spellings are tried from the strictest on, and a name or a column that has been matched is not
    tried again. A unit is ignored sooner than case is. So in the header `["r", "R [m]"]`, the name
    `R` matches column 1 alone.
    """
    # The brackets of a curve's columns, `T[0]` and `T[1]`, hold no unit.
    curve_sizes = Counter(filter(None, map(curve_of, header)))
    without_units = [
        cell if curve_sizes[curve_of(cell) or ""] > 1 else _without_unit(cell) for cell in header
    ]
    # A name whose letters Excel has replaced can be recognised, unless another looks the same.
    saved = list(map(as_saved_on_windows, names))
    uses = Counter(saved)
    saved = [text if uses[text] == 1 else name for name, text in zip(names, saved, strict=True)]
    spellings: list[Callable[[str], str]] = [str, _without_breaks, normalized]

    found: dict[str, list[int]] = {}
    for texts, spelled, cells in product((names, saved), spellings, (header, without_units)):
        if len(found) == len(names):
            break
        taken = {column for columns in found.values() for column in columns}
        free: dict[str, list[int]] = {}
        for column, cell in enumerate(cells):
            if column not in taken:
                free.setdefault(spelled(cell), []).append(column)
        for name, text in zip(names, texts, strict=True):
            if name not in found and spelled(text) in free:
                found[name] = free.pop(spelled(text))
    return found


def same_names(words: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    """For each of the `words` that is a spelling of one of the `names`, that name.

    Either side may have a unit that the other lacks: `lift` matches `Lift [N]`, and the reverse.
    """
    found: dict[str, str] = {}
    for name, places in matching_columns(words, names).items():
        found |= {words[place]: name for place in places}
    for word, places in matching_columns(names, words).items():
        if len(places) == 1:
            found[word] = names[places[0]]
    return found


def differs_by_case(cell: str, name: str) -> bool:
    """Whether a header's cell that matches a name does so only because case is ignored."""
    spellings = _without_breaks(cell), _without_breaks(_without_unit(cell))
    return _without_breaks(name) not in spellings


def are_two_symbols(one: str, other: str) -> bool:
    """Whether two spellings of a name are so short that case may tell them apart, as in Cd, CD."""
    one, other = (_without_breaks(_without_unit(name)) for name in (one, other))
    return one != other and len(one) <= _LONGEST_SYMBOL


def unit_of(cell: str) -> str:
    """The unit in a name, such as `kN` in `load [kN]`, or an empty string."""
    match = _UNIT.search(cell)
    return _without_breaks(match[1][1:-1]) if match else ""


def _without_breaks(name: str) -> str:
    """A name without spaces, underscores and hyphens, unless it has nothing else."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name)) or name


def _without_unit(cell: str) -> str:
    """`load`, for `load [kN]`."""
    return _UNIT.sub("", cell)
