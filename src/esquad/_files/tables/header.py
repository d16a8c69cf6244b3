"""Finding the row that names the columns, below any titles and notes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..._support.messages import listing, suggestion
from ..names import matching_columns, tidy
from .cells import starts_like_a_number
from .splitting import Row

SEARCHED_LINES = 200
MAX_COLUMNS = 20_000


@dataclass(frozen=True)
class Header:
    line: int
    names: list[str]
    matches: dict[str, list[int]]  # input -> the columns that could be it
    missing: list[str]
    has_data: bool = False

    @property
    def merit(self) -> tuple[int, bool]:
        return -len(self.missing), self.has_data

    def holds_inputs(self, cells: Sequence[str]) -> list[bool]:
        columns = (found[0] for found in self.matches.values())
        return [c < len(cells) and starts_like_a_number(cells[c]) for c in columns]


def header_of(row: Row, required: Sequence[str], optional: Sequence[str] = ()) -> Header:
    line, cells = row
    names = [tidy(cell) for cell in cells]
    matches = matching_columns(names, [*required, *optional])
    return Header(line, names, matches, [name for name in required if name not in matches])


def best_header(rows: Iterable[Row], required: Sequence[str], optional: Sequence[str]) -> Header:
    """The row that names most inputs. Of several, the last before the numbers start."""
    best = Header(0, [], {}, list(required))
    for row in rows:
        if not best.missing and any(best.holds_inputs(row[1])):
            return Header(best.line, best.names, best.matches, [], has_data=True)
        numeric = all(map(starts_like_a_number, filter(None, row[1][:50])))
        if numeric and not set(required) & set(row[1]):
            continue
        found = header_of(row, required, optional)
        wider = not best.matches and len(found.names) > len(best.names)
        if not found.missing or len(found.missing) < len(best.missing) or wider:
            best = found
    return best


def input_columns(header: Header, source: str) -> dict[str, int]:
    """Each input's column, or an error that says what is wrong with the header."""
    if len(header.names) > MAX_COLUMNS:
        raise ValueError(f"{source} has over {MAX_COLUMNS:,} columns. Split its outputs.")
    if header.missing:
        taken = {columns[0] for columns in header.matches.values()}
        others = [name for column, name in enumerate(header.names) if name and column not in taken]
        seen = f" Line {header.line} has {listing(filter(None, header.names))[:300]}."
        hint = suggestion(header.missing[0], others).replace("Did you mean", "Is it")
        raise ValueError(
            f"{source} has no column for {listing(map(repr, header.missing))}.{hint}"
            f"{seen if header.names else ''} One of its first {SEARCHED_LINES} lines must name "
            "every input, with one run per line below it."
        )
    for name, columns in header.matches.items():
        if len(columns) > 1:
            raise ValueError(
                f"{source}, line {header.line}: columns {listing(c + 1 for c in columns)} could "
                f"each be the input {name!r}. Rename or remove all but one."
            )
    return {name: columns[0] for name, columns in header.matches.items()}
