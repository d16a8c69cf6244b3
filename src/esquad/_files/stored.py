"""Saved surrogates. docs/formats.md describes the file, and every version must stay readable.

The file holds the polynomials' recurrences rather than a recipe for them, so its predictions
cannot change with SciPy or with the way that they are computed.
"""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from .._fitting.surrogate import Record, Surrogate
from .._polynomials.basis import Basis
from .._polynomials.recorded import Recorded
from .._polynomials.recurrence import Polynomials
from .._support.types import Floats
from .reading import MB, read_text
from .statistics import number, statistics
from .writing import Target

FORMAT, VERSION = "esquad-surrogate", 1
MAX_BYTES = 500 * MB


def save(path: str | PathLike[str], surrogates: Mapping[str, Surrogate]) -> None:
    """Save surrogates as the JSON file that `load` and `esquad predict` read.

    Parameters
    ----------
    path : str or path
        An existing file is replaced only if it is a saved surrogate.
    surrogates : dict
        Each output's name, and its Surrogate. They must all have the same inputs.

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> basis = esquad.Basis.total_order({"x": stats.gumbel_r()}, 2)
    >>> esquad.save("fit.json", {"lift": esquad.project(basis, lambda x: x[:, 0] ** 2)})
    """
    surrogate_target(Path(path)).write(dumps(surrogates))


def surrogate_target(path: Path | None) -> Target:
    return Target(path, _is_surrogate, "exists, and is not a saved surrogate.")


def dumps(surrogates: Mapping[str, Surrogate]) -> bytes:
    entries = surrogates.items() if isinstance(surrogates, Mapping) else []
    if not entries or not all(isinstance(n, str) and isinstance(s, Surrogate) for n, s in entries):
        raise ValueError('surrogates must map names to surrogates, as in {"lift": surrogate}.')
    document = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"esquad {__version__}",
        "inputs": _input_records(list(surrogates.values())),
        "outputs": [
            {
                "name": name,
                "runs": surrogate._record.runs,
                "condition_number": number(surrogate.condition_number),
                "statistics": statistics(surrogate),
                "indices": surrogate.basis.indices.tolist(),
                "coefficients": surrogate.coefficients.tolist(),
            }
            for name, surrogate in entries
        ],
    }
    content = f"{json.dumps(document, allow_nan=False)}\n".encode()
    if len(content) > MAX_BYTES:
        raise ValueError(f"The surrogate would exceed {MAX_BYTES // MB} MB. Fit fewer outputs.")
    return content


def _input_records(surrogates: list[Surrogate]) -> list[dict[str, Any]]:
    bases = list(dict.fromkeys(surrogate.basis for surrogate in surrogates))
    if len({basis.names for basis in bases}) > 1:
        raise ValueError("The surrogates have different inputs. Save each in a file of its own.")
    records: dict[str, dict[str, Any]] = {}
    for name, entry in surrogates[0]._declared.items():
        declared = {key: value for key, value in entry.items() if value not in (np.inf, -np.inf)}
        records[name] = {"name": name, "declared": declared, "range": [entry.get("value")] * 2}
    for column, law in enumerate(bases[0]._laws):
        family = _longest(law.name, {basis._polynomials[column] for basis in bases})
        record = records.setdefault(law.name, {"name": law.name, "declared": {}})
        record["range"] = law.usual_range(len(family.diagonal))
        record["polynomials"] = {
            key: np.asarray(x).tolist() for key, x in vars(family).items() if x is not None
        }
    return list(records.values())


def _longest(name: str, families: set[Polynomials]) -> Polynomials:
    longest = max(families, key=lambda family: len(family.diagonal))
    for family in families:
        nodes = longest.gauss_rule()[0]
        if not np.allclose(family(nodes), longest(nodes)[:, : len(family.diagonal)], 1e-9, 1e-9):
            raise ValueError(
                f"The surrogates have different distributions for {name!r}. "
                "Save each in a file of its own."
            )
    return longest


def _is_surrogate(path: Path) -> bool:
    try:
        _document(path)
    except ValueError:
        return False
    return True


def load(path: str | PathLike[str]) -> dict[str, Surrogate]:
    """Open a file that `save` or `esquad fit -o` wrote, in this release or an earlier one.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    dict
        Each output's name, and its Surrogate, with its statistics and warnings.

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> basis = esquad.Basis.total_order({"x": stats.norm(3, 1)}, 2)
    >>> esquad.save("fit.json", {"lift": esquad.project(basis, lambda x: x[:, 0] ** 2)})
    >>> esquad.load("fit.json")
    {'lift': <Surrogate of 3 terms, mean 10>}
    """
    document = _document(Path(path))
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ValueError(
            f"{path} has format version {version}, and this esquad reads up to {VERSION}. "
            "Upgrade esquad."
        )
    try:
        _require(version == VERSION, "version")
        return _from_version_1(document)
    except (KeyError, AttributeError, TypeError, ValueError, OverflowError) as error:
        problem = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(
            f"{path} is damaged: {problem}. Make it again with `esquad fit -o`."
        ) from None


def _document(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES, "a surrogate")[0]
    problem = ""
    try:
        document = json.loads(text)
        if isinstance(document, dict) and document.get("format") == FORMAT:
            return document
    except (ValueError, RecursionError) as error:
        problem = f", or is damaged (invalid JSON: {error})"
    raise ValueError(f"{path} is not a saved surrogate{problem}. Make one with `esquad fit -o`.")


def _from_version_1(document: dict[str, Any]) -> dict[str, Surrogate]:
    inputs = _by_name(document["inputs"])
    laws = tuple(
        Recorded(name, bounds, {None: _polynomials(entry["polynomials"])}, NotImplemented)
        for name, entry in inputs.items()
        if np.ptp(bounds := _finite(entry["range"], (2,), "range"))
    )
    names, families = tuple(law.name for law in laws), tuple(law._families[None] for law in laws)
    counts = [len(family.diagonal) for family in families]
    declared = {
        name: entry["declared"] | ({} if name in names else {"value": float(entry["range"][0])})
        for name, entry in inputs.items()
    }
    bases: dict[bytes, Basis] = {}
    surrogates = {}
    for name, entry in _by_name(document["outputs"]).items():
        terms, stated = len(entry["indices"]), entry["statistics"]
        indices = _finite(entry["indices"], (terms, len(counts)), "indices")
        valid = counts and ((indices >= 0) & (indices < counts) & (indices % 1 == 0)).all()
        _require(valid and not indices[0].any(), "indices")
        basis = Basis(names, indices.astype(np.intp), laws, families)
        surrogates[name] = Surrogate(
            bases.setdefault(indices.tobytes(), basis),
            _finite(entry["coefficients"], (terms,), "coefficients"),
            float(entry.get("condition_number") or math.nan),
            None if stated["loo_error"] is None else float(stated["loo_error"]),
            tuple(map(str, stated.get("warnings", ()))),
            _record=Record(int(entry["runs"])),
            _declared=declared,
        )
    return surrogates


def _by_name(records: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    named = {record["name"]: record for record in records}
    _require(0 < len(named) == len(records) and all(isinstance(n, str) for n in named), "name")
    return named


def _polynomials(record: dict[str, Any]) -> Polynomials:
    count = len(record["diagonal"])
    centre, scale = _finite([record["centre"], record["scale"]], (2,), "polynomials")
    off_diagonal = _finite(record["off_diagonal"], (count - 1,), "off_diagonal")
    _require(scale > 0 and (off_diagonal > 0).all(), "polynomials")
    return Polynomials(
        centre, scale, _finite(record["diagonal"], (count,), "diagonal"), off_diagonal
    )


def _finite(values: object, shape: tuple[int, ...], field: str) -> Floats:
    array = np.array(values, dtype=float)
    _require(array.shape == shape and np.isfinite(array).all(), field)
    return array


def _require(condition: object, field: str) -> None:
    if not condition:
        raise ValueError(f"{field!r} is not valid")
