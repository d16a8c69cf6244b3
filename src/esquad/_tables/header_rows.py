"""Headers of several rows: merged cells in a spreadsheet, and the levels that pandas writes.

One row of the header names the inputs. Rows above or below it may complete the other names. The
rows are called levels, as in pandas. These two headers both give `a`, `b`, `y[0]` and `y[1]`:

    ,,y,y                a,b,y,
    t,,0,1               ,,0,1
    a,b,,

The last row on the left is an index row. It names the first columns, which were a data frame's
index, and leaves the rest to the levels above it.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from itertools import takewhile

from .._support.messages import listing, quoted, warn
from .cells import is_number
from .header import HeaderRow, filled_width
from .names import tidy
from .row_settings import how_to_skip
from .splitting import Row

# The usual names for a column that labels the rows.
ROW_NAME = re.compile(r"(?i)run|case|name|id|sample")

_MOST_LEVELS = 8  # on either side of the inputs' row. More are taken for notes.


def full_names(
    header: HeaderRow, above: Sequence[Row], below: Sequence[Row], source: str
) -> tuple[list[str], list[list[str]]]:
    """Complete the header's blank and repeated names from its other rows.

    Parameters
    ----------
    header : HeaderRow
        The row that names the inputs.
    above, below : sequence of Row
        All the rows above it, and the first rows below it.
    source : str
        The file's name, for a warning.

    Returns
    -------
    names : list of str
        A name for each column, which may still be blank.
    other_rows : list of list of str
        The cells of the header's other rows, so that they are not read as data.
    """
    below = [row for row in below if any(map(str.strip, row[1]))]
    if header.given_lines:
        upper = [cells for line, cells in above if line in header.given_lines]
        lower = [cells for line, cells in below if line in header.given_lines]
    else:
        upper = levels_above_an_index_row(header.names, header.inputs, above)
        lower = [] if upper else _levels_below(header, below, source)
    names = _completed(header, upper, lower)
    if not header.given_lines:
        upper = _with_higher_levels(header, above, upper, lower)
        names = _completed(header, upper, lower)
    if not (header.given_lines or header.is_printed):
        _warn_of_borrowed_names(header, names, upper, lower, source)
    if lower and not upper:
        names = _without_the_name_of_the_top_level(names, header, lower)

    following = [cells for line, cells in below if line > max(header.given_lines, default=0)]
    if not header.given_lines:
        following = following[len(lower) :]
    if (upper or lower) and following and _names_the_index(following[0], names, header):
        index_row = following[0]
        index_names = _padded(index_row, len(names))
        names = [index_name or name for index_name, name in zip(index_names, names, strict=True)]
        lower = [*lower, index_row]
    return names, [*upper, *lower]


def _warn_of_borrowed_names(
    header: HeaderRow, names: list[str], upper: list[list[str]], lower: list[list[str]], source: str
) -> None:
    """Warn if a column that the header leaves blank is named by what may be a title or a note.

    A true level leaves the named columns empty, but for the level's own name, which pandas writes
    if there are several. And a lone level is needless in a header that names some outputs itself.
    """
    own_names = [name for name in header.other_names if not ROW_NAME.fullmatch(name)]
    borrowed = [
        name
        for name, cell in zip(names, header.names, strict=True)
        if name and not cell and not name.startswith(tuple(own_names))
    ]
    levels = [_padded(cells, len(names)) for cells in (*upper, *lower)]
    spare_words = max((_spare_words(level, header) for level in levels), default=0)
    is_a_level = spare_words <= 1 if len(levels) > 1 else not (spare_words or own_names)
    if borrowed and not is_a_level:
        warn(
            f"{source}: the header on line {header.line} leaves some columns blank, so they are "
            f"named {listing(map(quoted, borrowed))}, from {'above' if upper else 'below'} it. If "
            "that is a title or a note, name them in the header. `header` and `skiprows` (or "
            "--header and --skiprows) say which rows it has."
        )


def _spare_words(level: list[str], header: HeaderRow) -> int:
    """How many of a level's cells are words that stand by an input, and are not its name."""
    cells = ((level[column], header.names[column]) for column in header.inputs)
    return sum(bool(cell) and cell != name and not is_number(cell) for cell, name in cells)


def levels_above_an_index_row(
    names: Sequence[str], inputs: Container[int], above: Sequence[Row]
) -> list[list[str]]:
    """If `names` are an index row, the rows just above it that name its other columns.

    They come from the top down, and there are none for an ordinary header. `inputs` are the columns
    of inputs, which may have a name although they are no part of the index.
    """
    first_name = next((column for column, name in enumerate(names) if name), len(names))
    index_end = next((c for c in range(first_name, len(names)) if not names[c]), len(names))
    if any(names[column] and column not in inputs for column in range(index_end, len(names))):
        return []
    unnamed = [column for column in range(index_end, len(names)) if not names[column]]

    def is_a_level(cells: list[str]) -> bool:
        """Whether a row has text in some column that the header leaves unnamed."""
        return any(cells[column].strip() for column in unnamed if column < len(cells))

    # A blank line has no cells at all. A spreadsheet's empty row has blank ones, and ends levels.
    upwards = [cells for _, cells in reversed(above[-_MOST_LEVELS:]) if cells]
    return list(takewhile(is_a_level, upwards))[::-1]


def _levels_below(header: HeaderRow, below: Sequence[Row], source: str) -> list[list[str]]:
    """The rows just below the header, if they complete any name. Units alone complete none."""
    width = len(header.names)
    levels: list[list[str]] = []
    for line, cells in below[:_MOST_LEVELS]:
        level = _padded(cells, width)
        if not levels and _numbers_the_repeated_names(header, level, below[1:]):
            if not _lacks_a_row_label(header, level, below[1:]):  # so it has the form of a run
                warn(
                    f"{source}, line {line} is read as part of the header, as it numbers the "
                    "columns that share a name. If it is a run, give them different names, or "
                    "set `header` (or --header)."
                )
            return [cells]
        is_data_or_comment = any(header.holds_inputs(cells)) or level[0].startswith("# ")
        names = _completed(header, [], levels)
        is_index_row = bool(levels) and _names_the_index(cells, names, header)
        if is_data_or_comment or is_index_row:
            break
        levels.append(cells)
    if _completed(header, [], levels) != header.names:
        return levels
    if _may_number_the_columns(below, header.inputs):
        line = below[0][0]
        warn(
            f"{source}, line {line} is all zeros or counts the columns, and is read as a run. If "
            f"it is a second row of the header, remove it, or set {how_to_skip(line)}."
        )
    return []


def _with_higher_levels(
    header: HeaderRow, above: Sequence[Row], upper: list[list[str]], lower: list[list[str]]
) -> list[list[str]]:
    """`upper`, with further rows from above it for as long as they complete an unclear name.

    An empty line may stand between two levels. But it sets a title apart from a header that has
    a name for every column.
    """
    names = _completed(header, upper, lower)
    candidates = list(takewhile(lambda cells: cells not in upper, (x for _, x in above)))
    for cells in reversed(candidates[-_MOST_LEVELS:]):
        filled = sum(1 for cell in cells if tidy(cell))
        if filled == 0 and (upper or not all(names[1:])):
            continue
        is_a_title = filled <= 1
        if is_a_title or not _has_unclear_names(names, header.inputs):
            break
        completed = _completed(header, [cells, *upper], lower)
        if completed == names:
            break
        upper, names = [cells, *upper], completed
    return upper


def _without_the_name_of_the_top_level(
    names: list[str], header: HeaderRow, lower: list[list[str]]
) -> list[str]:
    """The names, with the first made blank if it names the top level and not its column.

    In `quantity,a,b,y,y` over `time,,,0,1`, pandas has put the levels' names over an unnamed index.
    They are known by a word in every level, just before inputs that have nothing there.
    """
    first = next((column for column, name in enumerate(header.names) if name), 0)
    name = header.names[first]
    levels = [_padded(cells, len(names)) for cells in lower]
    has_words = all(level[first] and not is_number(level[first]) for level in levels)
    inputs_have_none = not any(level[column] for level in levels for column in header.inputs)
    stands_alone = names[first] == name and not ROW_NAME.fullmatch(name)
    if has_words and first + 1 in header.inputs and inputs_have_none and stands_alone:
        return [*names[:first], "", *names[first + 1 :]]
    return names


def _names_the_index(cells: Sequence[str], names: Sequence[str], header: HeaderRow) -> bool:
    """Whether a row below the levels has text in the first columns alone, where names are blank."""
    width = filled_width(cells)
    if not 0 < width < len(names) or any(header.holds_inputs(cells)):
        return False
    return not any(names[:width]) and not cells[0].startswith("#")


def _has_unclear_names(names: Sequence[str], inputs: Container[int]) -> bool:
    """Whether a column that is no input has a name that cannot stand alone.

    A blank first name does not count, as a column of row numbers often has one.
    """
    unclear = [c for c in _unclear_columns(names) if c not in inputs]
    return any(names[column] or column > 0 for column in unclear)


def _unclear_columns(names: Sequence[str]) -> set[int]:
    """The columns whose name is blank, repeated or only a number."""
    uses = Counter(names)
    return {c for c, name in enumerate(names) if not name or uses[name] > 1 or is_number(name)}


def _completed(header: HeaderRow, upper: list[list[str]], lower: list[list[str]]) -> list[str]:
    """The header's names, completed from the levels above and below it.

    A name that is clear stays as it is, unless another in its group of columns is not.
    """
    names, inputs = header.names, header.inputs
    if not (upper or lower):
        return names
    levels = [_padded(cells, len(names)) for cells in (*upper, names, *lower)]
    _erase_names_of_levels(levels, header_level=len(upper), inputs=inputs)
    paths = _paths(levels, inputs)
    unclear = _unclear_columns(names)
    unclear_groups = {paths[column][0] for column in unclear} - {""}
    path_uses = Counter(paths)
    short_names = _short_names(paths, header_level=len(upper))

    completed = list(names)
    for column, path in enumerate(paths):
        needs_more = column in unclear or path[0] in unclear_groups
        is_an_index = bool(upper) and bool(names[column]) and not any(path[: len(upper)])
        if needs_more and not is_an_index and column not in inputs and path_uses[path] == 1:
            completed[column] = short_names[column]
    return completed


def _erase_names_of_levels(
    levels: list[list[str]], header_level: int, inputs: Container[int]
) -> None:
    """Blank the cells in which pandas names a level, as the `t` of `t,,0,1`. They name no column.

    They stand over the index: the first columns, for which the top level has no names.
    """
    top, names = levels[0], levels[header_level]
    is_index_row = header_level > 0 and not all(names)
    for column in range(len(top)):
        in_the_index = all(names[: column + 1]) if is_index_row else not any(top[: column + 1])
        if not in_the_index or (column in inputs and not is_index_row):
            return
        for place, level in enumerate(levels):
            names_other_columns = any(level[column + 1 :])
            names_the_rows = place > header_level and ROW_NAME.fullmatch(level[column])
            if place != header_level and names_other_columns and not names_the_rows:
                level[column] = ""


def _paths(levels: Sequence[Sequence[str]], inputs: Container[int]) -> list[tuple[str, ...]]:
    """Each column's cells from the top level down, such as `("y", "mean", "0")`.

    A merged cell has its text in its first column alone. So a blank takes the text on its left,
    if both columns are in one group of the level above, and lower levels go on to tell them apart.
    """
    paths: list[tuple[str, ...]] = []
    for column, cells in enumerate(zip(*levels, strict=True)):
        path = list(cells)
        if column > 0 and column - 1 not in inputs:
            left = paths[-1]
            for level in range(len(path)):
                is_divided_below = any(path[level + 1 :]) and any(left[level + 1 :])
                if not path[level] and is_divided_below and tuple(path[:level]) == left[:level]:
                    path[level] = left[level]
        paths.append(tuple(path))
    return paths


def _short_names(paths: Sequence[tuple[str, ...]], header_level: int) -> list[str]:
    """A name for each path, without the levels that tell no columns apart.

    `lift` over a lone `mean` is `lift`, but over `mean` and `std` it gives `lift mean` and `lift
    std`. Numbers go last and in brackets, which makes the columns a curve: `y[0]`, `y[1]`.
    """
    branches: defaultdict[tuple[str, ...], set[str]] = defaultdict(set)
    for path in paths:
        for level, cell in enumerate(path):
            branches[path[:level]].add(cell)

    names = []
    for path in paths:
        words: list[str] = []
        numbers: list[str] = []
        for level, cell in enumerate(path):
            tells_apart = len(branches[path[:level]]) > 1
            if cell and (tells_apart or level == header_level or not words):
                (numbers if is_number(cell) else words).append(cell)
        if not words:
            words, numbers = numbers[:1], numbers[1:]
        names.append(" ".join(words) + "".join(f"[{number}]" for number in numbers))
    return names


def _numbers_the_repeated_names(header: HeaderRow, level: list[str], later: Sequence[Row]) -> bool:
    """Whether a row of numbers is a level, as `,0,0,0,1` is under `,a,b,T,T` in EasyVVUQ's tables.

    Such a row has one number under all the single names, and others that tell repeats apart.
    `later` are the rows below it.
    """
    paths = [path for path in _paths([header.names, level], header.inputs) if path[0]]
    uses = Counter(name for name, _ in paths)
    under_single_names = {cell for name, cell in paths if uses[name] == 1}
    if len(under_single_names) != 1 or len(set(paths)) < len(paths):
        return False
    # A run could show any one of these signs, so it takes two.
    has_zeros = under_single_names == {"0"}
    has_repeated_names = len(uses) < len(paths)
    return has_zeros + has_repeated_names + _lacks_a_row_label(header, level, later) >= 2


def _lacks_a_row_label(header: HeaderRow, row: list[str], later: Sequence[Row]) -> bool:
    """Whether a row is blank in an unnamed first column, in which most later rows have a label.

    An empty margin on the left of a table is no such column.
    """
    first_name = next((column for column, name in enumerate(header.names) if name), 0)
    labelled = sum(any(map(str.strip, cells[:first_name])) for _, cells in later)
    return not any(row[:first_name]) and 2 * labelled > len(later)


def _may_number_the_columns(rows: Sequence[Row], inputs: set[int]) -> bool:
    """Whether the first row is all zeros, or 1, 2, 3, although no later input is a whole number."""
    if not rows:
        return False
    first = rows[0][1]
    zeros = ["0"] * len(first)
    counts = [[str(start + column) for column in range(len(first))] for start in (0, 1)]
    if first not in [zeros, *counts] or len(first) <= len(inputs) + 1:
        return False
    later = {cells[c].removesuffix(".0") for _, cells in rows[1:] for c in inputs if c < len(cells)}
    return len(later) > 2 and not any(map(str.isdecimal, later))


def _padded(cells: Sequence[str], width: int) -> list[str]:
    """Exactly `width` cells, each tidied as a name."""
    return [tidy(cell) for cell in cells[:width]] + [""] * (width - len(cells))
