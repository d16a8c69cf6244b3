"""The paper's whole method, on its piston. The comments name the paper's sections."""

import itertools

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg

# Table 1: the ranges of the uniform inputs M, S, V0, k, P0, Ta and T0.
LOWER = np.array([30, 0.005, 0.002, 1000, 90_000, 290, 340])
UPPER = np.array([60, 0.020, 0.010, 5000, 110_000, 296, 360])
INPUTS = len(LOWER)


def piston(points: np.ndarray) -> np.ndarray:
    """Section 5: the cycle time, at points whose inputs are scaled to [-1, 1]."""
    M, S, V0, k, P0, Ta, T0 = (LOWER + (UPPER - LOWER) * (points + 1) / 2).T
    force, gas = P0 * S + 19.62 * M - k * V0 / S, P0 * V0 * Ta / T0
    volume = S / (2 * k) * (np.sqrt(force**2 + 4 * k * gas) - force)
    return 2 * np.pi * np.sqrt(M / (k + S**2 * gas / volume**2))


def grid(nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Section 1.3: the points of a tensor Gauss grid, and the square roots of their weights."""
    x, w = legendre.leggauss(nodes)
    places = np.array(list(itertools.product(range(nodes), repeat=INPUTS)))
    return x[places], np.sqrt(w / 2)[places].prod(axis=1)


def matrix(points: np.ndarray, omega: np.ndarray, degree: int) -> np.ndarray:
    """Sections 1.2 and 2.1: A[i, j] = omega_i psi_j(point i), with the terms by total degree."""
    tensor = itertools.product(range(degree, -1, -1), repeat=INPUTS)  # first inputs first
    terms = sorted((j for j in tensor if sum(j) <= degree), key=sum)
    psi = legendre.legvander(points, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)
    return np.column_stack([omega * psi[:, range(INPUTS), j].prod(axis=1) for j in terms])


def pivots(A: np.ndarray) -> list[int]:
    """Section 2.2: pivoted QR takes the row farthest from the span of those already taken."""
    residuals, rows = A.copy(), []
    for _ in range(A.shape[1]):
        squares = np.sum(residuals**2, axis=1)
        row = int(np.argmax(squares >= squares.max() * (1 - 1e-10)))  # the first of any that tie
        residuals -= np.outer(residuals @ residuals[row], residuals[row]) / squares[row]
        rows.append(row)
    return rows


def effective_fit(degree: int, ratio: float) -> tuple[np.ndarray, float]:
    """Section 2.5: the coefficients and the condition number, keeping 1 / ratio of the terms."""
    points, omega = grid(degree + 1)
    A = matrix(points, omega, degree)
    rows = pivots(A)
    b = omega[rows] * piston(points[rows])  # the only runs of the model
    pruned = A[rows, : round(len(rows) / ratio)]  # section 2.3: drop the highest degrees
    lengths = linalg.norm(pruned, axis=0)  # section 2.4: solve with columns of unit length
    return linalg.lstsq(pruned / lengths, b)[0] / lengths, float(np.linalg.cond(pruned))


if __name__ == "__main__":
    x, kappa = effective_fit(degree=2, ratio=1)
    points, omega = grid(5)  # section 5: the error is measured from all 78,125 points
    reference = matrix(points, omega, 2).T @ (omega * piston(points))
    print(f"Table 3, k = 2: error {linalg.norm(x - reference):.4f}, condition number {kappa:.3f}")
