"""Orthonormal polynomials of one input, and their Gauss rules."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from .._support.types import Floats


@dataclass(frozen=True, eq=False)
class Polynomials:
    """The polynomials psi_0 .. psi_(p-1) of z = (x - centre) / scale.

    With a = `diagonal` (p entries) and b = `off_diagonal` (p - 1 entries), psi_0 = 1 and

        b_j psi_(j+1) = (z - a_j) psi_j - b_(j-1) psi_(j-1).
    """

    centre: float
    scale: float
    diagonal: Floats
    off_diagonal: Floats

    def __call__(self, x: Floats) -> Floats:
        """Values at x, in the input's own units: (N,) -> (N, p)."""
        return self._standard((x - self.centre) / self.scale)

    def weights_at(self, x: Floats) -> Floats:
        """1 / sum_j psi_j(x)^2: the Gauss weight at a node, and its extension to any x."""
        return 1 / np.sum(self(x) ** 2, axis=1)

    def gauss_rule(self) -> tuple[Floats, Floats, Floats]:
        """The p ascending nodes, their weights, and the table sqrt(weight_i) psi_j(node_i)."""
        z = eigvalsh_tridiagonal(self.diagonal, self.off_diagonal)
        if not self.diagonal.any():
            z = (z - z[::-1]) / 2  # an exactly symmetric rule, with its middle node at the centre
        values = self._standard(z)
        weights = 1 / np.sum(values**2, axis=1)
        return self.centre + self.scale * z, weights, np.sqrt(weights)[:, None] * values

    def _standard(self, z: Floats) -> Floats:
        a, b = self.diagonal, self.off_diagonal
        values = np.ones((len(a), len(z)))
        for j in range(len(b)):
            previous = b[j - 1] * values[j - 1] if j else 0.0
            values[j + 1] = ((z - a[j]) * values[j] - previous) / b[j]
        return values.T
