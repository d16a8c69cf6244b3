"""Several files as one table: batches are stacked, and results are joined to their design."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._distributions.laws import Law
from ..._support.curve_names import curve_of
from ..._support.messages import listing, warn
from ..._support.ranges import equal_but_for_rounding
from ..._support.types import Ints
from ..._tables.header import MissingColumns
from ..._tables.names import are_two_symbols, same_names, unit_of
from .batch import Batch
from .pairing import with_points
from .run_column import NO_ROW


def joined(batches: Sequence[Batch], laws: Sequence[Law]) -> Batch:
    """One batch with the runs of all the files.

    A row of a later file fills the gaps of the same run in an earlier one, such as a failed
    result. If it is another run, or disagrees with what is known, it is added as a new row.
    """
    if all(batch.missing_inputs for batch in batches):
        raise without_a_design(batches[0].missing_inputs)
    batches = with_points(batches, laws)
    batches = [
        _without_outdated_statuses(batch, later=batches[place + 1 :])
        for place, batch in enumerate(batches)
    ]
    whole, *others = sorted(batches, key=lambda batch: bool(batch.missing_inputs))  # designs first
    for batch in others:
        _warn_of_units(whole, batch)
        whole = _merged(whole, _respelled(batch, whole))
    return replace(whole, source=listing(batch.source for batch in batches))


def without_a_design(missing_inputs: MissingColumns | None) -> ValueError:
    """The refusal of a file that lacks the inputs, when no other file has them."""
    return ValueError(f"{missing_inputs} If it has results alone, name the design's file too.")


def _without_outdated_statuses(batch: Batch, later: Sequence[Batch]) -> Batch:
    """A batch without the text of its runs that gave no numbers, if a later file may redo them.

    Otherwise the `diverged` of a first try would count against the rerun that succeeded.
    """
    numeric = {name: column for name, column in batch.columns.items() if column.has_numbers}
    if not any(numeric.keys() & other.columns.keys() for other in later):
        return batch
    gave_numbers = np.any([np.isfinite(column.values) for column in numeric.values()], axis=0)
    rows = np.where(gave_numbers, np.arange(batch.size), NO_ROW)
    columns = {
        name: column if name in numeric else column.at(rows)
        for name, column in batch.columns.items()
    }
    return replace(batch, columns=columns)


def _warn_of_units(first: Batch, batch: Batch) -> None:
    """Warn of an input for which two files name different units, as `a [m]` and `a [mm]`."""
    for name in first.headings.keys() & batch.headings.keys():
        one, other = first.headings[name], batch.headings[name]
        if len({unit_of(one), unit_of(other)} - {""}) > 1:
            warn(
                f"{first.source} has {one!r}, but {batch.source} has {other!r}. Units are not "
                "converted, so give both in that of the study file."
            )


def _respelled(batch: Batch, whole: Batch) -> Batch:
    """A batch with its columns spelled as in the earlier files, so that `lift` joins `Lift`.

    Columns with different units stay apart. Nothing is renamed if two would get the same name.
    """
    earlier = [name for name in whole.columns if name not in batch.columns and not curve_of(name)]
    later = [name for name in batch.columns if name not in whole.columns and not curve_of(name)]
    spelling = same_names(later, earlier)
    columns = {spelling.get(name, name): column for name, column in batch.columns.items()}
    if len(columns) < len(batch.columns):
        return batch
    if symbols := [
        f"{name!r} as {known!r}" for name, known in spelling.items() if are_two_symbols(name, known)
    ]:
        warn(
            f"{batch.source} is joined to {whole.source} with {listing(symbols)}. If they are "
            "different outputs, rename one."
        )
    return replace(batch, columns=columns)


def _merged(whole: Batch, batch: Batch) -> Batch:
    """The runs so far, `whole`, with those of one more batch filled in or added at the end."""
    places = _places_in(whole, batch)
    size = max(whole.size, places.max() + 1)
    # For each row of the result, the row that it takes from either side, or NO_ROW.
    from_whole = np.where(np.arange(size) < whole.size, np.arange(size), NO_ROW)
    from_batch = np.full(size, NO_ROW)
    from_batch[places] = np.arange(batch.size)

    columns = {name: column.at(from_whole) for name, column in whole.columns.items()}
    for name, column in batch.columns.items():
        later = column.at(from_batch)
        columns[name] = columns[name].filled_from(later) if name in columns else later
    origins = [
        (whole, place) if row == NO_ROW else (batch, row)
        for place, row in enumerate(from_batch.tolist())
    ]
    return replace(
        whole,
        labels=[origin.labels[row] for origin, row in origins],
        run_ids=[origin.run_ids[row] for origin, row in origins],
        points=np.vstack([whole.points, batch.points[places >= whole.size]]),
        columns=columns,
    )


def _places_in(whole: Batch, batch: Batch) -> Ints:
    """The row of `whole` that each row of `batch` belongs to, or a new one beyond its end.

    A row belongs to the same run at the same point, if no number of theirs disagrees.
    """
    unclaimed: dict[str, list[int]] = {}
    for row, identity in enumerate(_identities(whole)):
        unclaimed.setdefault(identity, []).append(row)
    places = np.full(batch.size, NO_ROW)
    for row, identity in enumerate(_identities(batch)):
        if unclaimed.get(identity):
            places[row] = unclaimed[identity].pop(0)

    same_point = equal_but_for_rounding(whole.points[places], batch.points, whole.points)
    belongs = (places != NO_ROW) & same_point.all(axis=1)
    for name in whole.columns.keys() & batch.columns.keys():
        old, new = whole.columns[name].values[places], batch.columns[name].values
        belongs &= np.isnan(old) | np.isnan(new) | (old == new)
    places[~belongs] = whole.size + np.arange(np.count_nonzero(~belongs))
    return places


def _identities(batch: Batch) -> list[str]:
    """What identifies each row's run: its number or, if it has none, its point."""
    points = batch.points.tolist()
    return [run or str(point) for run, point in zip(batch.run_ids, points, strict=True)]
