"""The safeguards of a fit, as a Python user meets them."""

import threading
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from scipy.stats import qmc

import esquad
from esquad import Basis, Design, FitWarning
from esquad._support import memory

pytestmark = pytest.mark.filterwarnings("ignore::esquad.FitWarning")


def basis(count, degree, law=stats.uniform(-1, 2)):  # noqa: B008
    return Basis.total_order({f"x{i}": law for i in range(count)}, degree)


def test_product_that_no_run_shows_is_warned_of():
    design = esquad.subsample(basis(4, 2, stats.norm()), runs=19)
    x = design.points.T
    with pytest.warns(FitWarning, match="unchecked"):
        surrogate = esquad.fit(design, x[0] + x[1] * x[2] * x[3])
    assert surrogate.variance == approx(1)  # the model's is 2


def test_runs_that_move_one_input_at_a_time_cannot_show_products():
    points = np.vstack([step * np.eye(3) for step in np.linspace(-1, 1, 8)])
    with pytest.warns(FitWarning, match="no two inputs move together"):
        esquad.fit(Design.from_points(basis(3, 1), points), points.sum(axis=1))


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_not_reported_as_signal(seed):
    rng = np.random.default_rng(seed)
    design = Design.from_points(basis(10, 3), rng.uniform(-1, 1, (60, 10)))
    surrogate = esquad.fit(design, rng.normal(size=60), prune="auto")
    assert len(surrogate.basis) <= 5
    assert 0.85 < surrogate.loo_error < 1.5


@pytest.mark.parametrize("seed", range(3))
def test_terms_chosen_from_few_runs_have_an_honest_error(seed):
    def model(x):
        return np.exp(x @ (0.7 / np.arange(1, 11)))

    points = 2 * qmc.LatinHypercube(10, seed=seed).random(30) - 1
    surrogate = esquad.fit(Design.from_points(basis(10, 3), points), model(points), prune="auto")
    fresh = np.random.default_rng(seed).uniform(-1, 1, (5000, 10))
    error = np.sqrt(np.mean((surrogate(fresh) - model(fresh)) ** 2)) / model(fresh).std()
    assert error < 2 * surrogate.loo_error


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [0, 2, 1, 3]])
def test_repeats_keep_their_weights(order):
    x, y, weights = np.array([[-1, 0, 0, 1], [0, 0, 10, 0], [1, 100, 0.01, 1]])[:, order]
    design = Design.from_points(basis(1, 1), x[:, None], weights=weights)
    assert esquad.fit(design, y).mean == approx(np.average(y, weights=weights))


def test_pruning_away_an_input_is_warned_of():
    design = esquad.subsample(basis(8, 1))
    surrogate = esquad.fit(design, design.points.sum(axis=1), prune=1.25)
    assert any("x6, x7" in text and "prun" in text.lower() for text in surrogate.warnings)


def test_frames_and_series_are_matched_by_label():
    terms = Basis.total_order({"mass": stats.uniform(), "load": stats.uniform()}, 1)
    frame = pd.DataFrame(np.random.default_rng(0).random((20, 2)), columns=["Load", "Mass"])
    values = (frame.Mass + 3 * frame.Load).sample(frac=1, random_state=0)
    surrogate = esquad.fit(Design.from_points(terms, frame), values)
    assert surrogate.sobol_first == approx({"mass": 0.1, "load": 0.9})
    assert surrogate(frame) == approx(values.sort_index().to_numpy())
    with pytest.raises(ValueError, match="mass"):
        surrogate(frame.rename(columns={"Mass": "weight"}))


def test_threads_leave_the_warning_filters_alone():
    def build():
        for shape in range(2, 6):
            basis(1, 3, stats.weibull_min(shape))

    before = list(warnings.filters)
    threads = [threading.Thread(target=build) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert warnings.filters == before


@pytest.mark.parametrize(
    ("member", "folder", "files"),
    [
        ("0::/job/step", "job", ["memory.max", "memory.current", "inactive_file"]),
        (
            "5:cpu:/\n4:memory:/docker/abc",
            "memory",
            ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"],
        ),
    ],
)
def test_memory_limit_of_a_container_is_respected(tmp_path, monkeypatch, member, folder, files):
    (group := tmp_path / folder).mkdir()
    (tmp_path / "member").write_text(member)
    (group / files[0]).write_text("200000000\n")
    (group / files[1]).write_text("150000000\n")
    (group / "memory.stat").write_text(f"anon 1\n{files[2]} 30000000\n")
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "member")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    with pytest.raises(ValueError, match="80 MB are free"):
        esquad.subsample(basis(7, 4), method="svd")
    (group / files[0]).write_text("max\n")
    assert memory.free_bytes() > 80e6


def test_a_few_runs_off_the_grid_are_not_outvoted():
    design = esquad.subsample(basis(5, 2), runs=150)
    points = np.vstack([design.points, np.random.default_rng(0).uniform(-1, 1, (8, 5))])
    cubic = points[:, 0] ** 3 - 0.6 * points[:, 0]  # zero at every node
    fit = esquad.fit(Design.from_points(design.basis, points), points[:, 1] + cubic)
    assert fit.loo_error == approx((4 / 175 / (1 / 3 + 4 / 175)) ** 0.5, rel=0.5)
