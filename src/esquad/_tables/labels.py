"""Recognising the labels of a discrete input, even after a spreadsheet has retyped them."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from .._support.types import Floats
from .cells import clean, is_number, value_of
from .names import as_saved_on_windows, tidy, ungarbled

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE_PART = re.compile(
    rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*|(?P<year>(?:19|20)\d\d)(?!\d)|(?P<number>\d+)"
)


def label_codes(cells: Sequence[str], labels: Sequence[str]) -> Floats:
    """Each cell's place among the labels, or NaN if it is none of them or could be several.

    With the labels `["off", "on"]`, the cells `["ON", "of"]` give `[1, nan]`.
    """
    codes = {cell: _code(cell, labels) for cell in set(cells)}
    return np.array([codes[cell] for cell in cells], dtype=float)


def is_in_doubt(cell: str, label: str) -> bool:
    """Whether a cell that `label_codes` takes for a label could as well be a different label.

    That is so for a date, for lost letters, and for a fraction with other digits, as `1.1` beside
    the version `1.10`. Case, spaces and the way that a whole number is written raise no doubt.
    """
    if _as_retyped(label) != _as_retyped(ungarbled(cell)):
        return True
    has_the_same_digits = clean(cell).replace(",", ".") == clean(label).replace(",", ".")
    return value_of(cell) % 1 > 0 and not has_the_same_digits


def _code(cell: str, labels: Sequence[str]) -> float:
    """The place of the label that a cell stands for, by the strictest test that picks only one."""
    for is_match in (
        lambda label: label == cell,
        lambda label: tidy(label) == tidy(cell),
        lambda label: _as_retyped(label) == _as_retyped(ungarbled(cell)),
        lambda label: as_saved_on_windows(label) == tidy(cell),
        lambda label: _became_the_date(label, cell),
    ):
        matches = [code for code, label in enumerate(labels) if is_match(label)]
        if len(matches) == 1:
            return matches[0]
    return np.nan


def _as_retyped(text: str) -> str | float:
    """What is left of a label after a spreadsheet, which writes TRUE for `true`, and 7 for 007."""
    if is_number(text):
        return value_of(text)
    return unicodedata.normalize("NFKC", clean(tidy(text))).casefold()


def _became_the_date(label: str, cell: str) -> bool:
    """Whether a cell is the date that a spreadsheet would make of a label.

    It turns `1/2` into `2-Jan`, and a workbook stores `2026-01-02 00:00:00`, adding the current
    year. Only a cell that is plainly a date, in another form than the label's, may have the numbers
    in another order. So `40/60` is never `60/40`, nor is `2024-02-01` ever `2024-01-02`.
    """
    date, midnight, _ = cell.partition(" 00:00:00")
    (label_form, wanted), (form, numbers) = _date_parts(label), _date_parts(date)
    if not (wanted and numbers):
        return False
    if form == label_form or set(form) == {"number"}:
        return numbers == wanted
    return sorted(wanted) in (sorted(numbers), sorted(numbers[1:]) if midnight else None)


def _date_parts(text: str) -> tuple[list[str], list[int]]:
    """The kinds and the numbers of a date's two or three parts. Both are empty for other text.

    `2-Jan` gives `["number", "month"]` and `[2, 1]`. A part such as 2024 is a "year".
    """
    text = text.strip().lower()
    parts = list(_DATE_PART.finditer(text))
    if len(parts) not in (2, 3) or _DATE_PART.sub("", text).strip("/. -") or is_number(text):
        return [], []
    numbers = [
        _MONTHS.index(part["month"]) + 1 if part["month"] else int(part[0]) for part in parts
    ]
    return [str(part.lastgroup) for part in parts], numbers
