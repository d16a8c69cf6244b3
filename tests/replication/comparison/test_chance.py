import numpy as np
import pytest
from scipy import stats

from replication.comparison.chance import match_probabilities

PRINTED = ["1.20", "1.10"]


@pytest.mark.parametrize("correlation", [0, 0.9, -0.6])
def test_chance_of_the_digits_is_that_of_a_lognormal_pair(correlation):
    logs = stats.multivariate_normal([0, 0], 0.04 * np.array([[1, correlation], [correlation, 1]]))
    low, high = np.log([[1.195, 1.095], [1.21, 1.11]])
    exact = logs.pdf((low + high) / 2) * np.prod(high - low)
    marginals = np.prod(stats.norm(0, 0.2).cdf(high) - stats.norm(0, 0.2).cdf(low))
    estimates = match_probabilities(np.exp(logs.rvs(20_000, random_state=0)), PRINTED)
    assert estimates == pytest.approx((marginals, exact), rel=0.2)


def test_a_value_with_few_outcomes_has_the_share_of_the_printed_one():
    sample = np.tile([1.2, 2, 3, 4], 100)[:, None]
    assert match_probabilities(sample, ["1.2000"]) == pytest.approx((0.25, 0.25))
