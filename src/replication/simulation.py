"""The piston experiment, repeated over all that the paper leaves to chance.

Chance decides the random rows, the pivot ties, and the order of equally ranked terms. Draws come
in *groups*. Random draws in a group share an order, as the 20 behind one of the paper's cells do.
Effective draws in a group share their pivots, which are the costly part.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import linalg

import esquad

from . import conventions as switches
from .conventions import INT16_PIVOTS, PRUNING_ORDER, ROW_SCALING, Conventions
from .internals import (
    Floats,
    Grid,
    GridRows,
    Ints,
    condition_number,
    pivot_rows,
    pruned_size,
    solve,
)
from .models import Model
from .seeds import stream

# Up to here the normal equations give eight digits, several times faster than an SVD.
_WELL_CONDITIONED = 1e4


@dataclass(frozen=True, eq=False)
class Problem:
    """A x = b on a whole grid, and the coefficients that errors are measured from."""

    indices: Ints
    rows: GridRows
    right_side: Floats
    reference: Floats

    @classmethod
    def of(cls, model: Model, degree: int, reference_nodes: int) -> "Problem":
        basis = esquad.Basis.total_order(model.inputs, degree)
        grid = Grid.of(basis)
        points, weights = grid.rule()
        reference = esquad.project(basis, model, nodes=reference_nodes).coefficients
        return cls(basis.indices, GridRows(grid), np.sqrt(weights) * model(points), reference)

    def choose_rows(self, method: str, rng: np.random.Generator) -> Ints:
        if method == "effective":
            return pivot_rows(self.rows, ties=rng)
        return rng.choice(self.rows.size, self.rows.terms, replace=False)

    def relevant(self, conventions: Conventions, method: str, ratio: float) -> Conventions:
        """Those of the conventions that can change this experiment."""
        acts = {
            ROW_SCALING: True,
            PRUNING_ORDER: ratio > 1,
            INT16_PIVOTS: method == "effective" and self.rows.size > 2**15,
        }
        return tuple(name for name in conventions if acts[name])

    def term_order(self, conventions: Conventions, tie_order: Ints) -> Ints:
        """Pruning drops terms from the end of this order."""
        if PRUNING_ORDER in conventions:
            return np.lexsort((tie_order, self._largest_degree_ranks))
        return np.lexsort((tie_order, self.indices.sum(axis=1)))

    @cached_property
    def _largest_degree_ranks(self) -> Ints:
        return switches.largest_degree_ranks(self.indices)

    def measure(self, rows: Ints, terms: Ints, conventions: Conventions) -> tuple[float, float]:
        """The coefficient error and the condition number. Both are infinite if singular."""
        if INT16_PIVOTS in conventions:
            rows = switches.wrap_to_int16(rows, self.rows.size)
        matrix, right_side = self.rows.take(rows).take(terms, axis=1), self.right_side[rows]
        if ROW_SCALING in conventions:
            matrix, right_side = switches.scale_rows(matrix, right_side)
        solution, kappa = _solve_and_condition(matrix, right_side)
        return float(np.linalg.norm(solution - self.reference[terms])), kappa


class Simulation:
    """Outcomes of one method on one problem, computed when first asked for."""

    def __init__(self, problem: Problem, method: str, seed: int) -> None:
        self.problem, self.method, self._seed = problem, method, seed
        self._pivots = cache(self._draw_rows)
        self._orders = cache(self._draw_order)
        self._outcome = cache(self._measure)

    def outcomes(self, ratio: float, conventions: Conventions, groups: int, draws: int) -> Floats:
        """(groups, draws, 2): the coefficient error and the condition number."""
        relevant = self.problem.relevant(conventions, self.method, ratio)
        if self.method == "effective" and ratio == 1:
            draws = 1  # nothing is pruned, so a group's draws are all the same
        return np.array(
            [[self._outcome(ratio, relevant, g, d) for d in range(draws)] for g in range(groups)]
        )

    def _measure(
        self, ratio: float, conventions: Conventions, group: int, draw: int
    ) -> tuple[float, float]:
        if self.method == "effective":
            rows, order = self._pivots(group), self._draw_order(conventions, group, draw)
        else:
            rows, order = self._draw_rows(group, draw), self._orders(conventions, group)
        return self.problem.measure(rows, order[: pruned_size(len(order), ratio)], conventions)

    def _draw_rows(self, *key: int) -> Ints:
        return self.problem.choose_rows(self.method, self._stream("rows", *key))

    def _draw_order(self, conventions: Conventions, *key: int) -> Ints:
        tie_order = self._stream("order", *key).permutation(self.problem.rows.terms)
        return self.problem.term_order(conventions, tie_order)

    def _stream(self, *purpose: str | int) -> np.random.Generator:
        return stream(self._seed, "bands", self.method, self.problem.rows.terms, *purpose)


def _solve_and_condition(matrix: Floats, right_side: Floats) -> tuple[Floats, float]:
    gram = linalg.blas.dsyrk(1.0, matrix.T, lower=1)
    smallest, largest = _extreme_eigenvalues(gram)
    if smallest * _WELL_CONDITIONED**2 > largest:
        solution = linalg.lapack.dposv(gram, right_side @ matrix, lower=1, overwrite_a=1)[1]
        return solution, float(np.sqrt(largest / smallest))
    kappa = condition_number(matrix)
    return (np.full(len(gram), np.inf) if np.isinf(kappa) else solve(matrix, right_side)), kappa


def _extreme_eigenvalues(lower: Floats) -> tuple[float, float]:
    """Bisection for the two that are needed costs less than finding them all."""
    size = len(lower)
    _, diagonal, off_diagonal, _, _ = linalg.lapack.dsytrd(lower, lower=1, lwork=8 * size)
    smallest, largest = (
        linalg.lapack.dstebz(diagonal, off_diagonal, 2, 0, 0, rank, rank, 0, "E")[1][0]
        for rank in (1, size)
    )
    return smallest, largest
