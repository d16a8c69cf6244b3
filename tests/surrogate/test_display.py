import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import esquad

PROBLEM = {"names": ["a", "<b>", "c"], "bounds": [[0, 1]] * 3, "groups": ["g", "g", "h"]}


@pytest.fixture(scope="module")
def learned():
    points = esquad.plan(PROBLEM, 15)
    return esquad.learn(PROBLEM, points, points @ [1, 2, 5**0.5])


@pytest.fixture(params=["learned", "loaded", "fitted", "projected", "constant"])
def any_surrogate(request, learned, tmp_path):
    basis = esquad.Basis.total_order(PROBLEM, 1)
    design = esquad.subsample(basis)
    esquad.save(tmp_path / "saved.json", {"y": learned})
    return {
        "learned": learned,
        "loaded": esquad.load(tmp_path / "saved.json")["y"],
        "fitted": esquad.fit(design, design.points.sum(axis=1)),
        "projected": esquad.project(basis, lambda x: x.sum(axis=1)),
        "constant": esquad.fit(design, np.ones(4)),
    }[request.param]


def test_every_kind_of_surrogate_shows_itself(any_surrogate):
    assert len(repr(any_surrogate)) < 100
    assert any_surrogate.std == approx(any_surrogate.variance**0.5)
    assert list(any_surrogate.to_frame().index) == PROBLEM["names"]
    for text in (any_surrogate.summary(), any_surrogate._repr_html_()):
        assert text.count("Warning: ") == len(any_surrogate.warnings)
        assert ("standard deviation" in text, " 0 runs" in text) == (True, False)
    figure = any_surrogate.plot()
    assert isinstance(figure, Figure)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_error_over_100_percent_has_no_exponent(learned):
    assert "error 140%" in repr(replace(learned, loo_error=1.43))


def test_frame_has_the_indices_inside_their_intervals(learned):
    frame = learned.to_frame()
    for kind in ("sobol_first", "sobol_total", "shapley"):
        assert frame[kind].tolist() == approx([0.1, 0.4, 0.5], abs=1e-3)
        assert frame[kind].between(frame[f"{kind}_low"], frame[f"{kind}_high"]).all()


def test_html_is_a_ranked_table_with_escaped_names(learned):
    rows = re.findall(
        r">([^<>]+)</th><td[^>]*>(0\.\d+)", learned._repr_html_().partition("input")[2]
    )
    assert rows[:3] == [("c", "0.500"), ("&lt;b&gt;", "0.400"), ("a", "0.100")]


def test_salib_groups_have_indices(any_surrogate):
    assert any_surrogate.sobol_group("g") == approx(
        any_surrogate.sobol_group("a", "<b>"), nan_ok=True
    )


def test_summary_is_what_the_command_prints(user):
    user.study(settings="nodes = 5")
    runs = user.design("--runs", 15).eval("output = exp(a) * b")
    runs.to_csv("runs.csv", index=False)
    printed = user.succeeds("fit", "study.toml", "runs.csv", "-o", "saved.json").stdout
    summary = esquad.load(Path("saved.json"))["output"].summary()
    assert repr(summary).partition("\nWarning")[0] == printed.rstrip()


def test_data_frame_of_outputs_is_matched_by_its_index():
    inputs = {"a": (0, 1), "b": (0, 1)}
    points = pd.DataFrame(esquad.plan(inputs, 12), columns=["a", "b"])
    outputs = pd.DataFrame({"y": points.a, "z": 4 * points.b})[::-1]
    design = esquad.Design.from_points(esquad.Basis.total_order(inputs, 1), points)
    for fits in (esquad.learn(inputs, points, outputs), esquad.fit(design, outputs)):
        assert [fit([0.2, 0.5])[0] for fit in fits.values()] == approx([0.2, 2], abs=1e-3)
    with pytest.raises(ValueError, match="same name"):
        esquad.learn(inputs, points, outputs[["y", "y"]])
