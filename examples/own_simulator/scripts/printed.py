"""From what a simulator prints to the columns of a table."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

_START = re.compile(r'\{\s*"')


def printed_outputs(content: bytes) -> dict[str, Any]:
    """The last JSON object that holds a number, whatever is printed around it."""
    text = content.decode(json.detect_encoding(content), "replace")
    outputs: dict[str, Any] = {}
    end = 0
    while start := _START.search(text, end):
        try:
            found, end = json.JSONDecoder().raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            # The results may be cut short, and neither a part nor an earlier step will do for them.
            outputs, end = {}, max(error.pos, start.end())
            continue
        if _has_a_number(found) or not _has_a_number(outputs):
            outputs = found
    return outputs


def columns(
    results: Sequence[Mapping[str, Any]], points: Sequence[Mapping[str, Any]]
) -> dict[str, list[Any]]:
    """Each output over the runs, without those that only repeat an input."""
    rows = [dict(_flattened("", outputs)) for outputs in results]
    table = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        cells = [row.get(name) for row in rows]
        namesakes = [x for x in points[0] if name.casefold() == x.casefold() or _ends(name, x)]
        if not any(all(map(_echoes, cells, (point[x] for point in points))) for x in namesakes):
            taken = name in points[0] or name.casefold() in ("run", "status")
            table[f"output {name}" if taken else name] = cells
    return table


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A list becomes the curve T[0], T[1], and an object the columns wing.lift, wing.drag."""
    if isinstance(value, dict):
        for part, item in value.items():
            yield from _flattened(f"{name}.{part}" if name else part, item)
    elif isinstance(value, list):
        for number, item in enumerate(value):
            yield from _flattened(f"{name}[{number}]", item)
    else:
        yield name, value


def _has_a_number(outputs: dict[str, Any]) -> bool:
    return any(type(value) in (int, float) for _, value in _flattened("", outputs))


def _ends(name: str, part: str) -> bool:
    return name.endswith(f".{part}")


def _echoes(cell: Any, given: float | str) -> bool:
    """Whether a cell is missing, or is the input, perhaps rounded or in single precision."""
    if cell is None or isinstance(given, str):
        return cell in (None, given)
    try:
        value = float(cell)
    except ValueError:
        return False
    rounded = value != 0 and any(value == float(f"{given:.{n}e}") for n in range(7))
    return rounded or abs(value - given) <= 1e-6 * abs(given) or value == round(given, 2)
