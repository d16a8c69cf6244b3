"""Numbers, as people and programs write them in a table.

The hard part is the decimal mark. `1,5` and `1.234,5` can be read in only one way, but `1,234` is a
little over one in Germany and over a thousand in England. `NumberReader` settles such a cell by
the other cells of its column and of its table, or else asks.
"""

import math
import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._support.messages import warn
from .._support.types import Floats
from .notations import NOTATION, without_notations
from .reading import HintNeeded

_MARKS = ".,"
_OTHER_MARK = {".": ",", ",": "."}
# No spreadsheet puts these between cells where it would also write 7000 as 7.000.
_SEPARATORS_OF_PROGRAMS = (",", " ", "|")

# Fortran writes 1.0D+03, and leaves the letter out of a three-digit exponent: 0.5-103.
_EXPONENT = r"(?:[eEdDqQ][+-]?\d+)?"
_FORTRAN_EXPONENT_MARK = re.compile(r"[dDqQ]|(?<=\d)(?=[+-])")
_PLAIN_NUMBER = re.compile(
    rf"(?P<number>[+-]?(?:\d+\.?\d*|\.\d+){_EXPONENT}|[+-]?\d*\.\d+[+-]\d{{3}}) ?(?P<percent>%?)"
)
# Digits in groups: 1 234 and 1'234, or with either mark 1,234,567 and India's 12,34,567.
_GROUPED_BY_SPACES = re.compile(r"[+-]?\d{1,3}(?:[ ']\d{3})+(?!\d)")
_GROUPED_BY = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{2,3}})*[{mark}]\d{{3}}")
    for mark in _MARKS
}
# A cell such as 1,234, in which the mark may be a decimal one or set off the thousands.
_AMBIGUOUS = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}} ?%?$", re.MULTILINE) for mark in _MARKS
}
# A line that makes sense only with this decimal mark. For the comma: 1,5 or 1.234,5 or 1.234.567.
_SHOWS_DECIMAL_MARK = {
    mark: re.compile(
        rf"^(?!{_AMBIGUOUS[mark].pattern})[+-]?"
        rf"(?:[\d{other} ']*[{mark}]\d+{_EXPONENT}|\d{{1,3}}(?:[{other}]\d{{3}}){{2,}}) ?%?$",
        re.MULTILINE,
    )
    for mark, other in _OTHER_MARK.items()
}

# Typographic dashes, spaces and apostrophes become plain ones, and invisible characters go.
_TO_ASCII = str.maketrans("−–—‑\xa0\u202f\u2009’\n", "----   ' ", "\u200b\u200e\u200f\ufeff")
# So do the full-width forms of East Asian keyboards, which follow ASCII's order.
_TO_ASCII |= {code: code - ord("！") + ord("!") for code in range(ord("！"), ord("～") + 1)}

# A digit, after any signs, brackets or currency. But Windows's 1.#INF and 1.#QNAN are no numbers.
_NUMERIC_START = re.compile(r"[-+(\[{<>~≈=$€£¥▲△ ]*[.,]?\d(?!\.#)")
_STANDS_FOR_A_NUMBER = re.compile(r"(?i)[+-]?(nan|inf)|n/?a|failed|#[A-Z][A-Z/0]*[!?]|#N/A")


def clean(cell: str) -> str:
    """A cell in plain characters, without the quotes that make a spreadsheet keep it as text.

    A typographic minus becomes a hyphen, for example, and `="7"` becomes `7`.
    """
    if not cell.isascii() or "\n" in cell:
        cell = cell.translate(_TO_ASCII)
    cell = cell.strip()
    if cell.startswith(("'", '"', '="')):
        return cell.removeprefix("=").strip("'\" ")
    return cell


def starts_like_a_number(cell: str) -> bool:
    """Whether a cell seems to be meant as a number, even if it is none, as `12 kN` and `<5` are."""
    return cell[:1].isdigit() or _NUMERIC_START.match(clean(cell)) is not None


def value_of(cell: str) -> float:
    """A cell's number, or NaN. Without its column to go by, 1,234 is taken to be 1234."""
    return parse(clean(cell), ".")


def is_number(cell: str) -> bool:
    """Whether a cell is a number with no suffix or brackets. `NaN` is not."""
    return not math.isnan(value_of(cell))


def is_value(cell: str) -> bool:
    """Whether a cell is data and no name: a number, also as `4.7k`, or a word such as `NaN`."""
    text = clean(cell)
    notation = NOTATION.fullmatch(text)
    number = notation["number"] if notation else text
    return is_number(number) or bool(_STANDS_FOR_A_NUMBER.fullmatch(text))


def parse(cell: str, mark: str) -> float:
    """The number in a cell that has been through `clean`, or NaN.

    `mark` is the decimal mark, "." or ",". It matters only for a cell such as 1,234.
    """
    if grouped := _GROUPED_BY_SPACES.match(cell):
        cell = re.sub("[ ']", "", grouped[0]) + cell[grouped.end() :]
    for separator, other in _OTHER_MARK.items():
        grouped = _GROUPED_BY[separator].match(cell)
        if not grouped:
            continue
        surely_groups = cell.count(separator) > 1 or other in cell
        if surely_groups or (separator != mark and _AMBIGUOUS[separator].match(cell)):
            after_the_groups = cell[grouped.end() :][:1]
            if after_the_groups not in ("", " ", "%", other):
                return math.nan  # such as the date 1.02.2024
            cell = cell.replace(separator, "")
            break
    match = _PLAIN_NUMBER.fullmatch(cell.replace(",", "."))
    if match is None:
        return math.nan
    value = float(_FORTRAN_EXPONENT_MARK.sub("e", match["number"]))
    return value / 100 if match["percent"] else value


@dataclass
class NumberReader:
    """Reads a table's columns block by block, and learns their decimal marks as it goes.

    Attributes
    ----------
    source : str
        The file's name, for messages.
    mark : str or None
        The user's decimal mark, for the columns that do not show one.
    separator : str
        What sets the cells apart, as in `HeaderRow`. It shows which decimal marks are likely.
    """

    source: str
    mark: str | None
    separator: str
    # For each column, the decimal marks, signs and suffixes that its cells have shown so far.
    _seen: dict[int, set[str]] = field(default_factory=dict)
    _warned_of: set[str] = field(default_factory=set)  # the guesses that were announced

    def read(
        self,
        columns: Mapping[int, Sequence[str]],
        lines: Sequence[int],
        unused: Container[int] = (),
    ) -> dict[int, Floats]:
        """Each of the `columns` of cells as numbers, with NaN for a cell that is none.

        `lines` are the rows' line numbers. A number that reads two ways is refused, unless its
        column is among the `unused`, whose exact values do not matter.
        """
        texts = {}  # each column as one string with a cell to a line, which is fast to search
        factors: dict[int, Floats | float] = {}
        for column, cells in columns.items():
            text = "\n".join(map(clean, cells))
            seen = self._seen.setdefault(column, set())
            if column not in unused:
                text, factors[column], example = without_notations(text, seen)
                if example:
                    self._warn_once(
                        "notations",
                        f"{self.source}: {example}, and other suffixes and brackets likewise. If "
                        "they mean something else, write plain numbers.",
                    )
            for mark in _MARKS:
                if mark in text and _SHOWS_DECIMAL_MARK[mark].search(text):
                    seen.add(mark)
            texts[column] = text

        values = {}
        for column, text in texts.items():
            settled = self._decimal_mark(column, text)
            if not settled and column not in unused and any(mark in text for mark in _MARKS):
                self._check_for_two_readings(text, lines)
            values[column] = _parse_lines(text, settled or ".") * factors.get(column, 1)
        return values

    def _warn_once(self, guess: str, message: str) -> None:
        """Announce a kind of guess, unless an earlier column or block has done so."""
        if guess not in self._warned_of:
            self._warned_of.add(guess)
            warn(message)

    def _decimal_mark(self, column: int, text: str) -> str | None:
        """A column's decimal mark: the one that it shows, or the user's, or the other columns'.

        It is None if none of those settles it.
        """
        in_this_column = self._seen[column] & set(_MARKS)
        if len(in_this_column) == 1:
            return in_this_column.pop()
        if self.mark:
            return self.mark
        in_the_table = set(_MARKS) & set[str]().union(*self._seen.values())
        if in_the_table == {","} and "." not in text:
            return ","
        if in_the_table == {"."} and (self.separator == "," or "," not in text):
            return "."
        is_plain = "," not in in_the_table and "," not in text
        return "." if is_plain and self.separator in _SEPARATORS_OF_PROGRAMS else None

    def _check_for_two_readings(self, text: str, lines: Sequence[int]) -> None:
        """Refuse a cell such as 1,234 or 7.000, in a column whose decimal mark is not settled.

        If neither a comma nor a semicolon suggests a country of decimal commas, it is a warning.
        """
        for line, cell in zip(lines, text.split("\n"), strict=True):
            for mark, other in _OTHER_MARK.items():
                if not _AMBIGUOUS[mark].match(cell):
                    continue
                place = f"{self.source}, line {line}"
                readings = f"{cell} could be {parse(cell, mark):g} or {parse(cell, other):g}"
                has_commas = "," in text or any("," in seen for seen in self._seen.values())
                if has_commas or self.separator == ";":
                    raise HintNeeded(
                        f"{place}: {readings}. Say which is the decimal mark, by writing one "
                        "number of that column with four decimals, or",
                        "decimal",
                        ["point", "comma"],
                    )
                self._warn_once(
                    "decimal mark",
                    f"{place}: {readings}, and is read as the first. To say which, give --decimal "
                    "point or --decimal comma, or `decimal` for a file of samples.",
                )
                return


def _parse_lines(text: str, mark: str) -> Floats:
    """`parse` for each line of a text. NumPy does the work if all the numbers are plain."""
    if _OTHER_MARK[mark] not in text and "_" not in text:  # NumPy would read 1_0 as 10
        try:
            return np.array(text.replace(",", ".").split("\n"), dtype=float)
        except ValueError:
            pass  # some cell needs the slower, more forgiving reading
    return np.array([parse(cell, mark) for cell in text.split("\n")])
