"""Evaluating expansions, one at a time or many together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._polynomials.basis import Basis, evaluate_terms
from .._support.types import Floats

_BLOCK = 2**20  # floats in the matrix of terms at one time


def evaluate(basis: Basis, coefficients: Floats, points: Floats) -> Floats:
    """`coefficients` has a row for each term, and may have a column for each output."""
    values = np.empty((len(points), *coefficients.shape[1:]))
    step = max(1, _BLOCK // len(basis))
    for start in range(0, len(points), step):
        block = slice(start, start + step)
        terms = evaluate_terms(basis._polynomials, basis.indices, points[block])
        values[block] = terms @ coefficients
    return values


def merged(expansions: Sequence[tuple[Basis, Floats]]) -> tuple[Basis, Floats]:
    """Expansions in the same polynomials as one, so that each term is evaluated once."""
    place: dict[bytes, int] = {}
    rows = {
        basis: [place.setdefault(term.tobytes(), len(place)) for term in basis.indices]
        for basis in dict.fromkeys(basis for basis, _ in expansions)
    }
    matrix = np.zeros((len(expansions), len(place)))
    for output, (basis, coefficients) in zip(matrix, expansions, strict=True):
        np.add.at(output, rows[basis], coefficients)
    indices = np.frombuffer(b"".join(place), dtype=np.intp).reshape(len(place), -1)
    return replace(basis, indices=indices), matrix.T
