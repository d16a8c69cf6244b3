import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esquad

BOX = {"a": (0, 1), "b": (0, 1)}
TIMES = np.arange(3.0)
POINTS = np.random.default_rng(0).random((12, 2))
LINES = POINTS[:, :1] + POINTS[:, 1:] * TIMES  # a + b t: b has (0 + 1 + 4) / 8 of the variance
DESIGN = esquad.Design.from_points(esquad.Basis.total_order(BOX, 1), POINTS)


def fit(values):
    return esquad.fit(DESIGN, values, recover=True)


@pytest.fixture(scope="module")
def learned():
    return esquad.learn(BOX, POINTS, LINES)


def assert_is_the_lines(curve):
    assert len(curve) == len(list(curve)) == 3
    assert curve.mean == approx(0.5 + TIMES / 2, abs=1e-3)
    assert curve.variance == approx((1 + TIMES**2) / 12, abs=1e-3)
    for shares in (curve.sobol_first, curve.sobol_total, curve.shapley):
        assert shares == approx({"a": 3 / 8, "b": 5 / 8}, abs=1e-3)
    assert curve([[0.2, 0.5], [1, 0]]) == approx(np.array([[0.2, 0.7, 1.2], [1, 1, 1]]), abs=1e-3)
    assert curve[-1].sobol_total["b"] == approx(0.8, abs=1e-3)


def test_learned_curve(learned):
    assert_is_the_lines(learned)
    assert_is_the_lines(pickle.loads(pickle.dumps(learned)))
    assert repr(learned).startswith("<Curve of 3 columns and 2 inputs: error ")
    assert learned.plot()._repr_png_().startswith(b"\x89PNG")
    with pytest.warns(esquad.FitWarning, match="a is outside") as caught:
        learned([[3, 0.5]])
    assert len(caught) == 1
    with pytest.raises(IndexError, match="0 to 2"):
        learned[3]


@pytest.mark.parametrize(
    "values",
    [
        LINES,
        LINES.tolist(),
        LINES[:, None, :],
        pd.Series(list(LINES)),
        [None, *LINES[1:]],
        [LINES[0, :2], *LINES[1:]],
        np.ma.masked_equal(np.vstack([[-9] * 3, LINES[1:]]), -9),
        list(np.ma.masked_equal(np.vstack([[-9] * 3, LINES[1:]]), -9)),
    ],
)
def test_forms_of_a_curve(values):
    assert_is_the_lines(fit(values))


def test_one_column_is_one_output_and_keys_with_brackets_stay_apart():
    assert fit(LINES[:, 1:2]).mean == approx(1)
    fits = fit({"T[0]": LINES[:, 0], "T[1]": LINES[:, 1]})
    assert {name: each.mean for name, each in fits.items()} == approx({"T[0]": 0.5, "T[1]": 1})


def test_list_of_dicts_may_hold_numbers_arrays_text_and_gaps():
    runs = [{"T": line, "<y>": line[1], "status": "ok"} for line in LINES]
    runs[2], runs[5] = None, {"T": LINES[5]}
    with pytest.warns(esquad.FitWarning, match="status holds 'ok'"):
        fits = fit(runs)
    assert [(name, each.name) for name, each in fits.items()] == [("T", "T"), ("<y>", "<y>")]
    assert_is_the_lines(fits["T"])
    assert np.flatnonzero(np.isnan(fits["<y>"].values)).tolist() == [2, 5]
    assert fits.to_frame().loc[("T", "b"), "sobol_total"] == approx(5 / 8)
    assert fits["<y>"].summary().startswith("<y>: ")
    assert all(title in fits._repr_html_() for title in ("T: a curve", "&lt;y&gt;: "))


def test_runs_are_at_hand_for_plan_and_are_copies():
    inputs, values = {"x": (0, 1), "kind": ["p", "q"]}, np.append(np.nan, np.arange(7) / 7)
    points = [[x, "pq"[row % 2]] for row, x in enumerate(np.nan_to_num(values, nan=0.95))]
    surrogate = esquad.learn(inputs, points, values)
    assert surrogate.points.tolist() == points
    assert np.array_equal(surrogate.values, values, equal_nan=True)
    assert not np.shares_memory(surrogate.values, values)
    assert esquad.plan(inputs, 2, after=(surrogate.points, surrogate.values)).shape == (2, 2)


def test_column_without_results_keeps_its_place(tmp_path):
    curve = fit(np.insert(LINES, 1, np.nan, axis=1))
    esquad.save(tmp_path / "fit.json", {"T": curve})
    for each in (curve, esquad.load(tmp_path / "fit.json")["T"]):
        assert each([0.2, 0.5])[0] == approx([0.2, np.nan, 0.7, 1.2], nan_ok=True)
        assert each.sobol_total["b"] == approx(5 / 8)
        with pytest.raises(ValueError, match="could not be fitted"):
            each[1]


def test_curve_with_gradients():
    slopes = np.broadcast_to(np.column_stack([np.ones(3), TIMES]), (5, 3, 2))
    assert_is_the_lines(esquad.learn(BOX, POINTS[:5], LINES[:5], gradients=slopes))


def test_python_and_the_command_agree(user):
    user.study(degree=1)
    bent = LINES**2
    table = pd.DataFrame(np.hstack([POINTS, bent]), columns=["a", "b", "T[0]", "T[1]", "T[2]"])
    fits = fit({"T": bent})
    assert fits["T"].sobol_total == approx(user.fit(table)["curves"]["T"]["sobol_total"])
    printed = user.succeeds("fit", "study.toml", "runs.csv").stdout.rstrip()
    assert fits.summary().partition("\nWarning")[0] == printed


def test_saved_curve_comes_back_and_damage_is_named(learned, tmp_path):
    esquad.save(path := tmp_path / "fit.json", {"T": learned, "U[0]": learned[0]})
    loaded = esquad.load(path)
    assert list(loaded) == ["T", "U[0]"]
    assert np.array_equal(loaded["T"].points, learned.points)
    assert np.array_equal(loaded["T"].values, learned.values)
    assert loaded["T"](POINTS) == approx(learned(POINTS))
    path.write_text(json.dumps(json.loads(path.read_text()) | {"curve_lengths": {"V": 3}}))
    with pytest.raises(ValueError, match="damaged"):
        esquad.load(path)


def test_frozen_curve_opens():
    fits = esquad.load(Path(__file__).parents[1] / "study/stored/version4_curve/surrogate.json")
    assert_is_the_lines(fits["T"])
    assert fits["y"].mean == approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (LINES.T, "Transpose it"),
        (LINES[:, :0], "must have shape"),
        ([np.ones(2 + row) for row in range(12)], "changes from run to run"),
        ({"T": LINES, "T[1]": LINES[:, 1]}, "Rename one"),
        ([{"status": "ok"}] * 12, "status holds 'ok'"),
    ],
)
def test_unusable_values_are_refused(values, cause):
    with pytest.raises(ValueError, match=cause):
        fit(values)


def test_array_with_two_axes_is_one_curve():
    with pytest.warns(esquad.FitWarning, match=r"shape \(2, 3\)"):
        curve = fit(np.stack([LINES, -LINES], axis=1))
    assert curve.mean == approx([0.5, 1, 1.5, -0.5, -1, -1.5])


def test_group_named_after_an_input_is_the_group():
    problem = {"names": ["a", "b", "c"], "bounds": [[0, 1]] * 3, "groups": ["a", "a", "c"]}
    surrogate = esquad.project(esquad.Basis.total_order(problem, 1), lambda x: x @ [1, 2, 3])
    assert surrogate.sobol_group("a") == approx((5 / 14, 5 / 14))
    assert surrogate.sobol_group("b") == approx((4 / 14, 4 / 14))
