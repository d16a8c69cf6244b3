import json
from pathlib import Path
from unittest.mock import ANY

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esquad

COMMAND = "fit", "study.toml", "runs.csv"
SHARES = approx({"a": 0.2, "b": 0.8})


def scattered(count):
    return pd.DataFrame(np.random.default_rng(0).random((count, 2)), columns=["a", "b"])


def test_json_has_the_documented_shape(user, linear):
    y = {"sobol_first": SHARES, "sobol_total": SHARES, "loo_error": None, "intervals": None}
    y |= {"mean": approx(1.5), "variance": approx(5 / 12), "sobol_groups": {}, "changes": []}
    y |= {"sobol_second": {"a": {"b": approx(0)}, "b": {"a": approx(0)}}, "warnings": [ANY]}
    y |= {"shapley": approx({"a": 0.2, "b": 0.8}), "noise_variance": 0, "checked": False}
    assert user.fit(linear) == {"runs_used": 6, "outputs": {"y": y}}


def test_summary_gives_the_statistics_and_a_way_to_an_error_estimate(user, linear):
    linear.to_csv("runs.csv", index=False)
    printed = user.succeeds(*COMMAND)
    words = " ".join(printed.stdout.split())
    assert "mean 1.5 standard deviation 0.645497 error estimate none" in words
    assert "b 0.800 0.800 a 0.200 0.200" in words
    user.succeeds(*printed.stderr.partition("esquad ")[2].split())
    longer = pd.concat([linear, pd.read_csv("more.csv")]).eval("y = exp(a + b)")
    assert list(longer.run) == list(range(1, 13))
    assert 0 < user.outputs(longer)["y"]["loo_error"] < 0.2
    assert user.warnings == ""


def test_long_names_that_differ_in_the_middle_can_be_told_apart(user, unit):
    names = [f"thickness of the wall in section {n} of the pipe, in metres" for n in (1, 2, 10)]
    user.study(1, **dict.fromkeys(names, unit))
    runs = user.design()
    runs.assign(y=runs[names] @ [3, 2, 1]).to_csv("runs.csv", index=False)
    lines = user.succeeds(*COMMAND).stdout.splitlines()[-3:]
    assert [line.partition("section ")[2].split()[0] for line in lines] == ["1", "2", "10"]


def test_constant_output_has_undefined_indices_alone(user, linear):
    outputs = user.outputs(linear.assign(pressure=101.3))
    assert (outputs["pressure"]["mean"], outputs["pressure"]["variance"]) == (101.3, 0)
    assert outputs["pressure"]["sobol_first"] == {"a": None, "b": None}
    assert outputs["y"]["sobol_first"] == SHARES
    assert "undefined" in user.succeeds(*COMMAND, "--plot", "fit.png").stdout


@pytest.mark.parametrize(
    ("row", "cell"),
    [*enumerate(["", "NaN", "failed", "inf", "#N/A", "-1.#IND"]), (0, "*****"), (1, "Err:502")],
)
def test_failed_run_is_left_out_of_its_output_alone(user, linear, row, cell):
    runs = linear.eval("z = a * b").astype({"y": object})
    runs.loc[row, "y"] = cell
    outputs = user.outputs(runs)
    assert outputs["y"]["sobol_first"] == SHARES
    assert outputs["z"]["variance"] == approx(7 / 144)
    assert f"y: No result for run {row + 1} (line {row + 2})" in user.warnings
    assert "Dropped 1 term of degree 2" in user.warnings
    assert "z: No result" not in user.warnings


def test_lower_degrees_outlive_many_failures(user):
    user.study(4)
    runs = user.design().eval("y = a * b")
    runs.loc[[0, 3, 4, 8, 9], "y"] = np.nan
    result = user.fit(runs)
    assert result["runs_used"] == 10
    assert result["outputs"]["y"]["variance"] == approx(7 / 144)


def test_refusal_comes_only_when_nothing_useful_is_left(user, linear):
    runs = linear.assign(z=linear.y.where(linear.run < 3), w="failed")
    assert list(user.outputs(runs)) == ["y"]
    assert "z cannot be fitted: it has only 2 usable runs" in user.warnings
    assert "'w' (text, such as 'failed')" in user.warnings
    runs.drop(columns="y").to_csv("runs.csv", index=False)
    assert "only 2 usable runs" in user.refused(*COMMAND, "-o", "saved.json")


def test_order_rounding_and_repeats_do_not_change_the_fit(user):
    user.study(3)
    runs = user.design().eval("y = exp(a + 2 * b)")
    exact = user.fit(runs)
    assert user.fit(runs.iloc[::-1]) == user.fit(pd.concat([runs, runs[2:5]])) == exact
    mixed = user.fit(pd.concat([runs.round(6).iloc[::-1], runs]))
    assert mixed["runs_used"] == 10
    assert mixed["outputs"]["y"]["loo_error"] is None  # a twin is no spare run
    assert mixed["outputs"]["y"]["variance"] == approx(exact["outputs"]["y"]["variance"], rel=1e-5)
    assert "disagree" not in user.warnings


def test_repeats_that_disagree_are_averaged(user, linear):
    y = user.outputs(pd.concat([linear, linear.eval("y = y + 1")]))["y"]
    assert y["mean"] == approx(2)
    assert "Repeated runs disagree: run 1" in user.warnings


@pytest.mark.parametrize("prune", ["1", "1.25", "auto"])
def test_runs_of_another_design(user, prune):
    user.study()
    y = user.outputs(scattered(20).eval("y = a * b"), "--prune", prune)["y"]
    assert y["variance"] == approx(7 / 144)
    assert y["loo_error"] < 1e-10


def test_clustered_runs_are_ill_conditioned(user):
    user.study()
    y = user.outputs((0.5 + scattered(12) / 25).eval("y = a + 2 * b"))["y"]
    assert y["sobol_first"] == SHARES
    assert "The fit is ill-conditioned" in user.warnings


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("b = 0.5", "b never varies"),
        ("b = a", "a - b is 0 in every run"),
        ("y = y * 1e200", "too large"),
        ("a = a - 3 * (run == 2)", "line 3: a = -2.887298335 is outside its range [0, 1]"),
    ],
)
def test_runs_that_cannot_be_fitted_are_refused(user, linear, change, message):
    linear.eval(change).to_csv("runs.csv", index=False)
    assert message in user.refused(*COMMAND)


def test_run_in_the_wrong_units_of_an_unbounded_input(user):
    user.study(1, x='{ distribution = "normal", mean = 10, std = 1 }')
    user.fit("x,y\n9,1\n11,2\n10000,3\n")
    assert "line 4, x is far out in the tail" in user.warnings


def test_pruning_away_an_input_is_pointed_out(user, linear):
    user.fit(linear, "--prune", 3)
    assert "no term in b" in user.warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--prune 0.5", "at least 1"),
        ("--prune nan", "at least 1"),
        ("-o runs.csv", "not a saved surrogate"),
        ("-o study.toml", "not a saved surrogate"),
        ("-o saved.json --plot fit.doc", ".png"),
        ("-o saved.json --plot absent/fit.png", "no folder"),
        ("-o fit.png --plot fit.png", "both name"),
        ("--encoding klingon", "not an encoding"),
        ("--encoding utf-16", "runs.csv is not in utf-16"),
    ],
)
def test_bad_option_changes_nothing(user, linear, options, message):
    linear.to_csv("runs.csv", index=False)
    assert message in user.refused(*COMMAND, *options.split())


def test_names_stay_text_in_tables_and_figures(user, unit):
    user.study(1, **{"=SUM(A1)": unit, r"$\nosuch$": unit})
    runs = user.design("--runs", 4)
    assert list(runs) == ["run", "'=SUM(A1)", r"$\nosuch$"]
    runs["@cost $^$"] = runs.iloc[:, 1] + 2 * runs.iloc[:, 2]
    runs["label"] = "=1+1"
    cost = user.outputs(runs, "-o", "saved.json", "--plot", "fit.svg")["@cost $^$"]
    assert cost["sobol_first"] == approx({"=SUM(A1)": 0.2, r"$\nosuch$": 0.8})
    assert all(
        text in Path("fit.svg").read_text() for text in (r"$\nosuch$", "@cost $^$", "actual")
    )
    predicted = user.table("predict", "saved.json", "runs.csv")
    assert not any(name.startswith(("=", "@")) for name in predicted)
    assert set(predicted.label) == {"'=1+1"}


def test_interpolant_is_not_plotted_against_its_own_runs(user, linear):
    for _ in range(2):  # a second fit replaces its own files
        user.fit(linear, "--plot", "fit.svg", "-o", "saved.json")
    assert "Sobol index" in Path("fit.svg").read_text()
    assert "actual" not in Path("fit.svg").read_text()
    assert json.loads(Path("saved.json").read_text())["version"] == 1


@pytest.mark.parametrize("prune", [1, 3, "auto"])
@pytest.mark.parametrize("count", [5, 9, 40])
def test_python_and_the_command_agree(user, count, prune):
    user.study()
    runs = scattered(count).eval("y = sin(9 * a) + b").eval("z = exp(a * b)")
    printed = user.outputs(runs, "--prune", prune, "-o", "saved.json")
    study = esquad.read_study("study.toml")
    design = esquad.Design.from_points(study.basis, runs, nodes=study.nodes)
    with pytest.warns(esquad.FitWarning) as issued:
        fits = esquad.fit(design, {"y": runs.y, "z": runs.z}, prune=prune, recover=True)
    for name, loaded in esquad.load("saved.json").items():
        assert fits[name].coefficients == approx(loaded.coefficients, abs=1e-12)
        assert fits[name].loo_error == approx(loaded.loo_error)
        assert list(fits[name].warnings) == list(loaded.warnings) == printed[name]["warnings"]
    assert all(str(each.message) in user.warnings for each in issued)
    assert {each.filename for each in issued} == {__file__}


def test_one_failed_run_under_many_outputs_is_one_warning(user, linear):
    outputs = {f"y{n}": n * linear.y.where(linear.run != 2) for n in range(1, 1001)}
    fits = user.outputs(pd.concat([linear.drop(columns="y"), pd.DataFrame(outputs)], axis=1))
    assert fits["y1000"]["mean"] == approx(1500)
    assert user.warnings.count("No result") == 1
