"""The images of a design: its points with the inputs permuted and reflected.

A total-order basis and a Gauss grid of uniform inputs have those symmetries. So an image of one
tie-break is another, exactly as likely, and costs no pivoting. It has the same unpruned condition
number, but other errors, since the model has no such symmetry.

The grid must have degree + 1 nodes in each input, as the piston's has.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from replication.experiments.problem import Problem
from replication.support.arrays import Ints


class Images:
    """All d! 2^d images of a design in d inputs, numbered by permutation and then reflection."""

    def __init__(self, problem: Problem, rows: Ints) -> None:
        """`rows` are the design's rows of the problem's grid."""
        shape = _grid_shape(problem)
        nodes = np.array(np.unravel_index(rows, shape))  # (inputs, points)
        flips = np.array(list(itertools.product([False, True], repeat=len(shape))))
        reflected = np.where(flips[:, :, None], shape[0] - 1 - nodes, nodes)
        self._reflections = np.ravel_multi_index(tuple(reflected.swapaxes(0, 1)), shape)
        self._row_numbers = np.arange(problem.rows.size).reshape(shape)
        self.permutations = list(itertools.permutations(range(len(shape))))

    def rows(self, number: int) -> Ints:
        """The grid rows of the image with this number."""
        permutation, reflection = divmod(number, len(self._reflections))
        return self.permuted(self.permutations[permutation])[reflection]

    def permuted(self, permutation: Sequence[int]) -> Ints:
        """(2^d, points): the grid rows of every reflection, with the inputs in this order."""
        return self._row_numbers.transpose(permutation).ravel()[self._reflections]


def random_image(problem: Problem, rows: Ints, rng: np.random.Generator) -> Ints:
    """The grid rows of one image of a design, with every image equally likely."""
    shape = _grid_shape(problem)
    nodes = rng.permutation(np.array(np.unravel_index(rows, shape)))
    reflected = np.where(rng.random((len(shape), 1)) < 0.5, shape[0] - 1 - nodes, nodes)
    return np.asarray(np.ravel_multi_index(tuple(reflected), shape))


def _grid_shape(problem: Problem) -> tuple[int, ...]:
    """The number of nodes in each input."""
    return (int(problem.indices.max()) + 1,) * problem.indices.shape[1]
