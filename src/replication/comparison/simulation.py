"""The piston experiment, repeated over all that the paper leaves to chance.

Chance decides the random rows, the tie-break, and the order in which terms of equal degree are
pruned. A *draw* is one set of rows and one order. Its *outcome* is the error and the condition
number at each pruning ratio. Draws come in *groups*:

- A random group has one order and many sets of rows, like the 20 fits behind a printed cell.
- An effective group has one tie-break and many orders.

Each group has random streams of its own, so an outcome never depends on what was asked before.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from replication.experiments.images import random_image
from replication.experiments.problem import Problem
from replication.internals import Floats, Ints, pivot_rows, pruned_size
from replication.support.seeds import stream
from replication.toolkit import departures, fits
from replication.toolkit.departures import (
    INT16_PIVOTS,
    OWN_ORDER,
    PRUNING_ORDER,
    ROW_SCALING,
    SPOILED_PIVOTS,
    Conventions,
)


class Simulation:
    """The outcomes of one method on one problem, each computed when it is first asked for."""

    def __init__(
        self, problem: Problem, method: str, seed: int, ratios: Sequence[float], pivotings: int
    ) -> None:
        """`method` is "random" or "effective". Only `pivotings` tie-breaks are computed afresh."""
        self.problem, self.method, self.ratios = problem, method, tuple(ratios)
        self._seed, self._pivotings = seed, pivotings
        self.pivots = cache(self._tie_break)
        self._group = cache(self._random_group if method == "random" else self._effective_group)

    def relevant(self, conventions: Conventions, ratio: float) -> Conventions:
        """Those of the conventions that can change this method's outcome at a ratio."""
        wraps = self.method == "effective" and self.problem.rows.size > departures.FIRST_WRAPPED_ROW
        acts = {PRUNING_ORDER: ratio > 1, INT16_PIVOTS: wraps, SPOILED_PIVOTS: wraps}
        return tuple(name for name in conventions if acts.get(name, True))

    def outcomes(self, conventions: Conventions, groups: int, draws: int, ratio: float) -> Floats:
        """(groups, draws, 2): the error and the condition number of each draw at one ratio.

        Conventions that fix the order leave only the rows to chance. The same number of draws then
        comes in another shape: as one random group, or as effective groups of one draw each.
        """
        # The most pruned ratio is open to the most conventions, and one set must serve all ratios.
        conventions = self.relevant(conventions, max(self.ratios))
        if _fixes_order(conventions):
            total = groups * draws
            groups, draws = (1, total) if self.method == "random" else (total, 1)
        ratios = self._fitted_with(ratio, conventions)
        sizes = tuple(pruned_size(len(self.problem.indices), each) for each in ratios)
        found = np.array([self._group(conventions, group, draws, sizes) for group in range(groups)])
        return found[:, :, ratios.index(ratio)]

    def _fitted_with(self, ratio: float, conventions: Conventions) -> list[float]:
        """The ratios that are fitted along with this one, since one factorisation serves them all.

        As written, that is all of them. Row scaling gives each ratio a matrix of its own, so each
        is fitted alone. Under other conventions the pruned systems are fitted together, and apart
        from the square one, which costs more and is seldom asked for.
        """
        if ROW_SCALING in conventions:
            return [ratio]
        return [each for each in self.ratios if not conventions or (each > 1) == (ratio > 1)]

    def _random_group(
        self, conventions: Conventions, group: int, draws: int, sizes: Sequence[int]
    ) -> Floats:
        """(draws, sizes, 2): the outcomes of fresh sets of random rows, under one order."""
        order, rng = self._orders(conventions, group, 1)[0], self._stream("rows", group)
        grid_size, rescale = self.problem.rows.size, fits.rescaling(conventions)
        designs = [rng.choice(grid_size, len(order), replace=False) for _ in range(draws)]
        return np.array([self.problem.measure(rows, order, sizes, rescale) for rows in designs])

    def _effective_group(
        self, conventions: Conventions, group: int, draws: int, sizes: Sequence[int]
    ) -> Floats:
        """(draws, sizes, 2): the outcomes of one tie-break, under fresh orders."""
        rows = fits.rows_run(self.problem, self.pivots(group), conventions)
        if SPOILED_PIVOTS in conventions:
            rows = departures.spoil(rows, self.problem.rows.size, self._stream("spoil", group))
        orders, rescale = self._orders(conventions, group, draws), fits.rescaling(conventions)
        outcomes = np.tile(self.problem.measure(rows, orders[0], sizes, rescale), (draws, 1, 1))
        # No order changes the square system, so later draws fit only the pruned ones again.
        if pruned := [size for size in sizes if size < len(rows)]:
            for outcome, order in zip(outcomes[1:], orders[1:], strict=True):
                outcome[np.less(sizes, len(rows))] = self.problem.measure(
                    rows, order, pruned, rescale
                )
        return outcomes

    def _orders(self, conventions: Conventions, group: int, count: int) -> list[Ints]:
        """A group's orders of terms. Both methods get the same first one, so they can be paired."""
        if _fixes_order(conventions):
            return [fits.term_order(self.problem, conventions)] * count
        rng = self._stream("order", group)
        return [self.problem.shuffled_order(rng) for _ in range(count)]

    def _tie_break(self, group: int) -> Ints:
        """An effective group's pivots. Later groups take a random image of an earlier one's."""
        rng = self._stream("ties", group)
        if group < self._pivotings:
            return pivot_rows(self.problem.rows, ties=rng)
        return random_image(self.problem, self.pivots(group % self._pivotings), rng)

    def _stream(self, *purpose: str | int) -> np.random.Generator:
        """The random numbers for one purpose, which differ by seed and by degree."""
        return stream(self._seed, "bands", len(self.problem.indices), *purpose)


def _fixes_order(conventions: Conventions) -> bool:
    """Whether the terms have one order under these conventions, and not a shuffled one."""
    return PRUNING_ORDER in conventions or OWN_ORDER in conventions
