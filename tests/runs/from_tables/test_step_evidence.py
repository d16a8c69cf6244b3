"""The tests for a trend along the steps, against their textbook forms and against noise."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from esquad._runs.from_tables import step_evidence


def scaled(table):
    """Each row, which is a run, centred and of unit length."""
    centred = table - table.mean(axis=1, keepdims=True)
    return centred / np.linalg.norm(centred, axis=1, keepdims=True)


@pytest.mark.parametrize(("runs", "steps"), [(8, 3), (4, 9)])
def test_shared_shape_is_the_f_test_of_a_two_way_table(runs, steps):
    table = scaled(np.random.default_rng(0).normal(size=(runs, steps)) + np.linspace(0, 2, steps))
    means = table.mean(axis=0)
    between, within = steps - 1, (runs - 1) * (steps - 1)
    f = (runs * (means**2).sum() / between) / (((table - means) ** 2).sum() / within)
    found = step_evidence._p_value_of_a_shared_shape(
        table.ravel(), np.tile(np.arange(steps), runs), np.full(runs, steps)
    )
    assert found == approx(stats.f.sf(f, between, within))


def smoothness(table):
    runs, steps = table.shape
    return step_evidence._p_value_of_smoothness(
        scaled(table).ravel(), np.repeat(np.arange(runs), steps), np.full(runs, steps)
    )


def test_noise_is_as_often_smoother_than_expected_as_rougher():
    noise = np.random.default_rng(1).normal(size=(400, 20, 10))
    assert np.median(list(map(smoothness, noise))) == approx(0.5, abs=0.06)


def test_waves_are_smooth_and_a_zigzag_is_not():
    steps, phases = np.arange(12), np.linspace(0, 2 * np.pi, 10, endpoint=False)[:, None]
    assert smoothness(np.sin(steps / 2 + phases)) < 1e-6
    assert smoothness((-1.0) ** steps + phases) > 0.999
