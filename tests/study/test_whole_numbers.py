"""A range of whole numbers, declared by its ends."""

import pytest
from pytest import approx


@pytest.mark.parametrize("degree", [2, None])
def test_range_is_the_list_of_its_values(user, unit, degree):
    user.study(
        degree, teeth=f'{{ distribution = "discrete", values = {[*range(12, 41)]} }}', a=unit
    )
    listed = user.succeeds("design", "study.toml").stdout
    user.study(degree, teeth='{ distribution = "discrete", lower = 12, upper = 40 }', a=unit)
    assert user.succeeds("design", "study.toml").stdout == listed
    y = user.outputs(user.design().eval("y = teeth + 0.0"), "-o", "saved.json")["y"]
    assert (y["mean"], y["variance"]) == approx((26, (29**2 - 1) / 12), rel=1e-4)
    predicted = user.table("predict", "saved.json", "runs.csv")
    assert predicted.y.tolist() == approx(predicted.teeth.tolist(), rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("lower = 1.5, upper = 4", "must be whole numbers"),
        ("lower = 4, upper = 1", "Swap them"),
        ("lower = 4", "either 'values', or both"),
        ("lower = 1, upper = 3, values = [1, 2]", "either 'values', or both"),
        ("lower = 0, upper = 1e9", "over 1,000,000 values"),
        ("lower = 1, upper = 3, probabilities = [0.5, 0.5]", "3 values and 2 probabilities"),
    ],
)
def test_bad_range_is_refused(user, keys, message):
    user.study(1, n=f'{{ distribution = "discrete", {keys} }}')
    assert message in user.refused("design", "study.toml")
