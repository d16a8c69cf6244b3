"""One tolerance says whether a rounded number stands for an input's value."""

import numpy as np
import pytest
from pytest import approx

from esquad._support.ranges import equal_but_for_rounding, outside, rounding_tolerance


@pytest.mark.parametrize(
    ("exact", "step", "tolerance"),
    [
        (2, 0.1, 1e-3),  # four digits
        (0, 0.1, 1e-4),  # at least a thousandth of the step
        (1000, 0.1, 0.01),  # at most a tenth of it
        (9.81, 0, 4.905e-3),  # a constant
        (2, np.inf, 1e-3),  # an unbounded range
        (0, np.inf, 0),
    ],
)
def test_tolerance(exact, step, tolerance):
    assert rounding_tolerance(exact, step) == approx(tolerance)


@pytest.mark.parametrize(("lower", "upper"), [(0, 1), (1000, 1001), (-3, 250.4)])
def test_ranges_and_joins_allow_the_same_rounding(lower, upper):
    ends = np.array([lower, upper], dtype=float)
    distances = np.geomspace(1e-7, 1, 50)
    for end, values in ((lower, lower - distances), (upper, upper + distances)):
        accepted = ~outside(values, lower, upper)
        assert (accepted[0], accepted[-1]) == (True, False)
        assert (accepted == equal_but_for_rounding(values, np.full(50, end), ends)).all()
