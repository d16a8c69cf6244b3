"""What is believed of the weights before any run: a normal distribution of their logarithms.

The parameters are the logarithms of the joint weights, by input and degree, then those of the
weights alone, then those of the level, the noise, and the noise of derivatives.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import linalg, special

from ..._support.types import Floats
from .axes import Axis
from .weights import Weights

T: dict[str, Any] = dict(  # noqa: C408
    g=-2.0,
    r=-1.5,
    t=0.3,
    a=0.0,
    sg=3.0,
    sr=1.5,
    st=0.7,
    sq=1.5,
    ig=2.5,
    ir=1.0,
    it=0.3,
    iq=0.5,
    par=1.0,
    iid=0.7,
    sa=3.0,
    ia=2.0,
    sar=0.5,
    iar=0.5,
    aiid=0.5,
    n=-12.0,
    sn=8.0,
    n0=-5.0,
    rough=1.2,
    damp=0.3,
    tol=0.05,
    first=6,
    flip=1,
    pen=0.5,
    gd=0.0,
)


class Prior:
    def __init__(self, axes: Sequence[Axis]) -> None:
        tops = [int(axis.degrees[-1]) for axis in axes]
        self._input = np.repeat(np.arange(len(axes)), tops)
        self._degree = j = np.concatenate([np.arange(1.0, top + 1) for top in tops])
        firsts = np.cumsum([0, *tops[:-1]])
        slots = [first + axis.degrees - 1 for first, axis in zip(firsts, axes, strict=True)]
        # The parameter of each polynomial. The contrasts between labels share one equally.
        self._slots = np.concatenate(slots)
        self._shares = 1 / np.bincount(self._slots)[self._slots]
        self._starts = np.flatnonzero(np.diff(self._slots, prepend=-1))
        ends = np.cumsum([axis.size for axis in axes])
        self._spans = [slice(end - axis.size, end) for end, axis in zip(ends, axes, strict=True)]
        self._varying = np.concatenate([np.arange(axis.size) > 0 for axis in axes])
        joint = (
            T["g"]
            - T["gd"] * np.log(len(axes) / 6)
            + T["r"] * (j - 1)
            - T["t"] * special.gammaln(j + 1)
        )
        self.mean = np.concatenate([joint, joint + T["a"], [0, T["n"], T["n"]]])
        self.precision = self._precision()

    def start(self, rough: bool) -> Floats:
        j = self._degree
        lift = rough * (T["rough"] * (j - 1) + T["t"] * special.gammaln(j + 1))
        return self.mean + np.concatenate([lift, lift, [0, T["n0"] - T["n"], T["n0"] - T["n"]]])

    def adopted(self, other: "Prior", parameters: Floats) -> Floats:
        """The parameters of another prior, whose inputs may have other highest degrees."""
        if other is self:
            return parameters
        keys, known = (each._input * 1000 + each._degree for each in (self, other))
        nearest = np.searchsorted(known, keys, side="right") - 1
        places = np.concatenate([nearest, nearest + len(known), [-3, -2, -1]])
        return self.mean + (parameters - other.mean)[places]

    def weights(self, parameters: Floats) -> Weights:
        numbers = np.exp(np.clip(parameters, -200, 30))
        both = np.zeros((2, len(self._varying)))
        both[0] = 1
        both[:, self._varying] = numbers[:-3].reshape(2, -1)[:, self._slots] * self._shares
        joint, alone = ([row[span] for span in self._spans] for row in both)
        return Weights(joint, alone, *numbers[-3:])

    def by_parameter(self, by_polynomial: Floats) -> Floats:
        """Sums along the last axis over the polynomials that share a parameter."""
        if len(self._starts) == len(self._slots):
            return by_polynomial
        return np.add.reduceat(by_polynomial, self._starts, axis=-1)

    def _precision(self) -> Floats:
        j, same = self._degree, self._input[:, None] == self._input
        shapes = np.column_stack([j**0, j - 1, special.gammaln(j + 1), np.log(j), j % 2 - 0.5])

        def covariance(shared: list[float], own: list[float], single: float) -> Floats:
            common, each = shapes * shared, shapes * own
            return common @ common.T + same * (each @ each.T) + single**2 * np.eye(len(j))

        joint = linalg.inv(
            covariance(
                [T["sg"], T["sr"], T["st"], T["sq"], T.get("spar", 0)],
                [T["ig"], T["ir"], T["it"], T["iq"], T["par"]],
                T["iid"],
            )
        )
        extra = linalg.inv(
            covariance([T["sa"], T["sar"], 0, 0, 0], [T["ia"], T["iar"], 0, 0, 0], T["aiid"])
        )
        both = np.block([[joint + extra, -extra], [-extra, extra]])
        return linalg.block_diag(both, np.diag(np.array([3, T["sn"], T["sn"]]) ** -2.0))
