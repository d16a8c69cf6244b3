"""`esquad predict`"""

from collections import Counter
from collections.abc import Container
from itertools import islice
from pathlib import Path

import numpy as np

from .._files.names import as_literal, csv_bytes
from .._files.reading import MB
from .._files.stored import load
from .._files.tables.cells import is_number
from .._files.tables.table import Hints, Table, open_table
from .._files.writing import Target, require_csv_name
from .._fitting.prediction import predictor
from .._support.messages import counted, warn
from .._support.ranges import describe, outside

MAX_BYTES = 10_000 * MB
_CELLS_PER_BLOCK = 200_000


def run(surrogate_path: Path, points_path: Path, output: Path | None, **hints: str | None) -> None:
    require_csv_name(output)
    target = Target(output, refusal="already exists, and may hold results.")
    outputs = load(surrogate_path)
    predict, basis = predictor(outputs.values()), next(iter(outputs.values())).basis
    declared, varying = next(iter(outputs.values()))._declared, basis.names
    constant = [name for name in declared if name not in varying]
    ranges = {name: (declared[name]["value"],) * 2 for name in constant}
    ranges |= {law.name: (law.lower, law.upper) for law in basis._laws}
    strays: Counter[str] = Counter()
    first_stray: dict[str, int] = {}
    with (
        open_table(points_path, MAX_BYTES, varying, constant, Hints(**hints)) as table,
        target.open() as out,
    ):
        kept = _kept_columns(table, outputs)
        out.write(csv_bytes([map(as_literal, [*kept.values(), *outputs])]))
        size = max(1, _CELLS_PER_BLOCK // (len(table.names) + len(outputs)))
        count = 0
        while rows := list(islice(table.rows, size)):
            count += len(rows)
            values = table.read(rows, table.inputs.values())
            for name, column in table.inputs.items():
                if len(beyond := np.flatnonzero(outside(values[column], *ranges[name]))):
                    strays[name] += len(beyond)
                    first_stray.setdefault(name, rows[beyond[0]][0])
            points = np.column_stack([values[table.inputs[name]] for name in varying])
            copied = [
                values[c].tolist() if c in values else [_copy(cells[c]) for _, cells in rows]
                for c in kept
            ]
            with np.errstate(over="ignore", invalid="ignore"):  # only far outside the ranges
                predicted = predict(points).tolist()
            out.write(
                csv_bytes([*given, *new] for *given, new in zip(*copied, predicted, strict=True))
            )
        if not count:
            raise ValueError(f"{points_path} has no points below its header. Add one per line.")
    for name, number in strays.items():
        warn(
            f"{points_path}: {name} is outside its {describe(*ranges[name])} in "
            f"{counted(number, 'row')}, first on line {first_stray[name]}. "
            "The surrogate was not fitted there, and may be far off."
        )


def _kept_columns(table: Table, outputs: Container[str]) -> dict[int, str]:
    """Every named column, so that labels stay with their rows. The predictions keep their names."""
    inputs = {column: name for name, column in table.inputs.items()}
    return {
        column: inputs.get(column, f"{name} (given)" if name in outputs else name)
        for column, name in enumerate(table.names)
        if name
    }


def _copy(cell: str) -> str:
    text = cell.strip()
    return text if text.startswith(("+", "-")) and is_number(text) else as_literal(text)
