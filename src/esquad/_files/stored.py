"""Saved surrogates. docs/formats.md describes the file, and every version must stay readable.

The file holds the polynomials' recurrences rather than a recipe for them, so its predictions
cannot change with SciPy or with the way that they are computed.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from .._cli.outputs import Output
from .._cli.summary import statistics
from .._fitting.surrogate import evaluate_expansion
from .._polynomials.recurrence import Polynomials
from .._support.types import Floats, Ints
from .reading import MB, read_text
from .study import Study

FORMAT, VERSION = "esquad-surrogate", 1
MAX_BYTES = 500 * MB


@dataclass(frozen=True)
class Stored:
    polynomials: dict[str, Polynomials]  # of the varying inputs, in the order of the indices
    ranges: dict[str, tuple[float, float]]  # of every input
    expansions: dict[str, tuple[Ints, Floats]]  # output -> indices, coefficients

    def predict(self, points: Floats) -> list[Floats]:
        families = list(self.polynomials.values())
        with np.errstate(over="ignore", invalid="ignore"):  # only far outside the ranges
            return [evaluate_expansion(families, *e, points) for e in self.expansions.values()]


def dumps(study: Study, outputs: list[Output]) -> bytes:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"esquad {__version__}",
        "inputs": [_input_record(study, name) for name in study.entries],
        "outputs": [
            {
                "name": output.name,
                "runs": len(output.design),
                "statistics": statistics(study, output),
                "indices": output.surrogate.basis.indices.tolist(),
                "coefficients": output.surrogate.coefficients.tolist(),
            }
            for output in outputs
        ],
    }
    content = f"{json.dumps(document, allow_nan=False)}\n".encode()
    if len(content) > MAX_BYTES:
        raise ValueError(f"The surrogate would exceed {MAX_BYTES // MB} MB. Fit fewer outputs.")
    return content


def _input_record(study: Study, name: str) -> dict[str, Any]:
    declared = {k: v for k, v in study.entries[name].items() if v not in (np.inf, -np.inf)}
    if name in study.constants:
        return {"name": name, "declared": declared, "range": [study.constants[name]] * 2}
    family = study.basis._polynomials[study.basis.names.index(name)]
    recurrence = {
        "centre": family.centre,
        "scale": family.scale,
        "diagonal": family.diagonal.tolist(),
        "off_diagonal": family.off_diagonal.tolist(),
    }
    bounds = study.usual_range(name)
    return {"name": name, "declared": declared, "range": bounds, "polynomials": recurrence}


def is_surrogate(path: Path) -> bool:
    try:
        _document(path)
    except ValueError:
        return False
    return True


def load(path: Path) -> Stored:
    document = _document(path)
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ValueError(
            f"{path} has format version {version}, and this esquad reads up to {VERSION}. "
            "Upgrade esquad."
        )
    try:
        _require(version == VERSION, "version")
        return _from_version_1(document)
    except (KeyError, TypeError, ValueError, OverflowError) as error:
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


def _from_version_1(document: dict[str, Any]) -> Stored:
    inputs, outputs = _by_name(document["inputs"]), _by_name(document["outputs"])
    ranges = {name: tuple(_finite(entry["range"], (2,), "range")) for name, entry in inputs.items()}
    polynomials = {
        name: _polynomials(entry["polynomials"])
        for name, entry in inputs.items()
        if ranges[name][0] != ranges[name][1]
    }
    counts = [len(family.diagonal) for family in polynomials.values()]
    expansions = {}
    for name, entry in outputs.items():
        terms = len(entry["indices"])
        indices = _finite(entry["indices"], (terms, len(counts)), "indices")
        _require(
            counts and ((indices >= 0) & (indices < counts) & (indices % 1 == 0)).all(), "indices"
        )
        coefficients = _finite(entry["coefficients"], (terms,), "coefficients")
        expansions[name] = indices.astype(np.intp), coefficients
    return Stored(polynomials, ranges, expansions)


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
