import os
import re
from collections import namedtuple
from dataclasses import make_dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import esquad
from esquad._runs import problem
from esquad._support import progress

pytestmark = pytest.mark.usefixtures("scratch")

BOX = {"a": (0, 1), "b": (0, 1)}


class Line:
    """a + 2 b, which keeps its calls and is interrupted in one of them."""

    def __init__(self, stop=None):
        self.calls, self.stop = [], stop

    def __call__(self, a, b):
        if len(self.calls) == self.stop:
            raise KeyboardInterrupt
        self.calls.append((a, b))
        return a + 2 * b


def named_file(error):
    return Path(re.search(r"file='(.+)'", error.__notes__[0])[1])


def test_number_gives_a_surrogate_and_leaves_no_file():
    surrogate = esquad.analyse(model := Line(), BOX, runs=12)
    assert model.calls == list(map(tuple, esquad.plan(BOX, 12)))
    assert (surrogate.mean, surrogate.sobol_first["b"]) == approx((1.5, 0.8), abs=1e-3)
    assert list(Path().iterdir()) == []


def test_dict_gives_a_surrogate_for_each_output_and_labels_come_as_text():
    def model(**run):
        return {"output": run["span (m)"], "cost": np.array([{"ρ": 1, "1": 3}[run["kind"]]])}

    inputs = {"span (m)": (2, 4), "kind": ["ρ", "1"]}
    for _ in range(2):  # the second time from the file
        fits = esquad.analyse(model, inputs, 12, file="runs.csv")
        assert {name: fit.mean for name, fit in fits.items()} == approx(
            {"output": 3, "cost": 2}, abs=1e-3
        )


def test_counts_come_as_integers():
    inputs = {"n": stats.randint(1, 4), "x": (0, 2)}
    surrogate = esquad.analyse(lambda n, x: sum([x] * n), inputs, 12)
    assert surrogate.mean == approx(2, abs=1e-3)


@pytest.mark.parametrize(
    "failure", ["diverged", (-1) ** 0.5, None, np.inf, np.ma.masked, pd.NA, [], [1, 2]]
)
def test_later_run_without_a_real_number_has_failed(failure):
    line = Line()
    surrogate = esquad.analyse(lambda a, b: [line(a, b), failure][len(line.calls) == 3], BOX, 12)
    assert "from 11 runs" in surrogate.summary()


def test_correlation_reaches_the_statistics():
    inputs = dict.fromkeys("ab", stats.norm())
    surrogate = esquad.analyse(Line(), inputs, 15, correlation={("a", "b"): 0.5})
    assert surrogate.variance == approx(7, rel=0.01)


def test_run_that_raises_is_reported_and_left_out():
    def model(a, b):
        if 0.4 < a < 0.6:
            raise RuntimeError("no convergence")
        return a + 2 * b

    with pytest.warns(esquad.FitWarning) as caught:
        surrogate = esquad.analyse(model, BOX, 20)
    assert any("RuntimeError('no convergence')" in str(each.message) for each in caught)
    assert surrogate.warnings
    assert surrogate.mean == approx(1.5, abs=1e-3)


def test_model_that_always_fails_shows_why_and_leaves_no_file():
    with pytest.raises(ValueError, match=r"Every run failed.*ZeroDivisionError") as caught:
        esquad.analyse(lambda a, b: a / 0, BOX, 5, file="runs.csv")
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    assert list(Path().iterdir()) == []


def test_interrupted_runs_are_kept_and_not_made_again():
    with pytest.raises(KeyboardInterrupt) as caught:
        esquad.analyse(first := Line(stop=7), BOX, 12)
    path = named_file(caught.value)
    assert np.array_equal(np.loadtxt(path, delimiter=",", skiprows=1)[:, 1:3], first.calls)
    surrogate = esquad.analyse(second := Line(), BOX, 12, file=path)
    assert (len(second.calls), len({*first.calls, *second.calls})) == (5, 12)
    assert surrogate.mean == approx(1.5, abs=1e-3)


def test_failed_fit_keeps_the_runs(monkeypatch):
    def learn_named(*_):
        raise MemoryError

    monkeypatch.setattr(problem, "learn_named", learn_named)
    with pytest.raises(MemoryError) as caught:
        esquad.analyse(Line(), BOX, 6)
    assert len(pd.read_csv(named_file(caught.value))) == 6


def test_command_reads_the_file_of_runs(user):
    user.study(degree=None)
    esquad.analyse(Line(), BOX, 12, file="made.csv")
    (output,) = user.outputs(Path("made.csv")).values()
    assert output["mean"] == approx(1.5, abs=1e-3)


@pytest.mark.parametrize(
    "content",
    [
        "notes\n",
        "run,a,c,y\n1,0,0,1\n",
        "run,a,b,y\n1,0,0,fine\n",
    ],
)
def test_another_file_is_never_overwritten(content):
    Path("mine.csv").write_text(content)
    with pytest.raises(ValueError, match="Choose another name"):
        esquad.analyse(model := Line(), BOX, 5, file="mine.csv")
    assert (Path("mine.csv").read_text(), model.calls) == (content, [])


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (lambda x: x[0], "takes a, b by name"),
        (3, "must be a function"),
        (lambda a, b: "diverged", "returned 'diverged', where one real number"),
        (lambda a, b: {"y": "high"}, "one real number"),
        (lambda a, b: None, "none returned a number"),
    ],
)
def test_unusable_model_is_refused(model, cause):
    with pytest.raises(ValueError, match=cause):
        esquad.analyse(model, BOX, 5)


def test_only_long_work_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", 1000)
    esquad.analyse(Line(), BOX, 6)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    esquad.analyse(Line(), BOX, 6)
    assert re.search("Running.*6/6", capsys.readouterr().err)


def test_frozen_file_of_runs_opens():
    frozen = Path(__file__).parents[1] / "study/stored/analyse/runs.csv"
    Path("runs.csv").write_bytes(frozen.read_bytes())
    surrogate = esquad.analyse(model := Line(), BOX, 12, file="runs.csv")
    assert (model.calls, surrogate.mean) == ([], approx(1.5, abs=1e-3))


class Outage(Line):
    """It raises in every call after the first few."""

    def __call__(self, a, b):
        result = super().__call__(a, b)
        if len(self.calls) > 6:
            raise ConnectionError("no licence")
        return result


def test_retry_makes_only_the_failed_runs_again_and_the_warning_says_so():
    first = Outage()
    for _ in range(2):
        with pytest.warns(esquad.FitWarning, match="8 runs of 14.*retry=True"):
            surrogate = esquad.analyse(first, BOX, 14, file="runs.csv")
        assert (len(first.calls), np.isnan(surrogate.values).sum()) == (14, 8)
    surrogate = esquad.analyse(second := Line(), BOX, 14, file="runs.csv", retry=True)
    assert second.calls == first.calls[6:]
    assert surrogate.values == approx(surrogate.points @ [1, 2])
    assert pd.read_csv("runs.csv")["model output"].tolist() == approx(surrogate.values)


def test_retry_that_fails_again_loses_nothing():
    esquad.analyse(lambda a, b: {"y": a, "z": b if a < 0.5 else None}, BOX, 14, file="runs.csv")
    before, calls = Path("runs.csv").read_bytes(), []
    esquad.analyse(lambda a, b: calls.append(a) or 1 / 0, BOX, 14, file="runs.csv", retry=True)
    assert (len(calls) > 5, min(calls) >= 0.5) == (True, True)
    assert Path("runs.csv").read_bytes() == before


def test_typing_mistake_stops_after_a_few_calls_but_nan_does_not():
    line = Line()
    with pytest.raises(ValueError, match="stopped after 5") as caught:
        esquad.analyse(lambda a, b: line(a, b).rael, BOX, 30)
    assert (len(line.calls), type(caught.value.__cause__)) == (5, AttributeError)
    surrogate = esquad.analyse(lambda a, b: [np.nan, line(a, b)][len(line.calls) > 11], BOX, 14)
    assert np.isnan(surrogate.values).sum() == 6


def test_every_run_is_on_disk_before_the_next_starts():
    seen = []

    def model(a, b):
        seen.append(len(pd.read_csv("runs.csv")) if seen else 0)
        return a

    esquad.analyse(model, BOX, 6, file="runs.csv")
    assert seen == list(range(6))


def test_model_that_changes_its_folder_overwrites_nothing(tmp_path):
    (tmp_path / "case").mkdir()
    (other := tmp_path / "case/results.csv").write_text("mine")
    esquad.analyse(lambda a, b: os.chdir(other.parent) or a, BOX, 6, file="results.csv")
    assert (other.read_text(), len(pd.read_csv(tmp_path / "results.csv"))) == ("mine", 6)


def test_file_that_the_model_writes_to_is_left_to_it():
    def model(a, b):
        Path("results.csv").write_text("the solver's own")
        return a

    with pytest.warns(esquad.FitWarning, match="Something else has written"):
        esquad.analyse(model, BOX, 6, file="results.csv")
    assert Path("results.csv").read_text() == "the solver's own"
    assert [len(pd.read_csv(path)) for path in Path().glob("esquad-runs-*")] == [6]


@pytest.mark.parametrize("cut", [1, 6, 30, 58])
def test_torn_last_line_is_never_taken_for_a_result(cut):
    esquad.analyse(Line(), BOX, 6, file="runs.csv")
    Path("runs.csv").write_bytes(Path("runs.csv").read_bytes()[:-cut])
    with pytest.warns(esquad.FitWarning, match="cut short"):
        surrogate = esquad.analyse(model := Line(), BOX, 6, file="runs.csv")
    assert (len(model.calls), len(pd.read_csv("runs.csv"))) == (1, 6)
    assert surrogate.values.tolist() == [a + 2 * b for a, b in surrogate.points]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"file": "."}, "is a folder"),
        ({"file": "nowhere/runs.csv"}, "no folder"),
        ({"file": 3}, "file must be a name"),
        ({"retry": True}, "Give that as file"),
        ({"executor": 4}, "must be a concurrent.futures.Executor"),
        ({"bounds": (1, 0)}, "lower end below the upper"),
        ({"bounds": {"y": 0}}, "must be two numbers"),
        ({"near": "high"}, "near must be a finite number"),
        ({"correlation": {("a", "c"): 0.5}}, "correlation of a with c"),
    ],
)
def test_bad_option_is_refused_before_any_run(options, cause):
    with pytest.raises(ValueError, match=cause):
        esquad.analyse(model := Line(), BOX, 6, **options)
    assert model.calls == []


@pytest.mark.parametrize(
    "form",
    [
        lambda **parts: parts,
        lambda **parts: pd.Series(parts),
        namedtuple("Result", "y status"),
        make_dataclass("Result", ["y", "status"]),
    ],
)
def test_text_beside_a_number_is_kept_and_not_fitted(form):
    for _ in range(2):
        with pytest.warns(esquad.FitWarning, match="status: 'ok'"):
            fits = esquad.analyse(lambda a, b: form(y=Decimal(a), status="ok"), BOX, 6, file="r")
        assert {name: fit.mean for name, fit in fits.items()} == approx({"y": 0.5}, abs=0.01)
    assert pd.read_csv("r").note.tolist() == ["status: 'ok'"] * 6


def test_unusable_results_are_kept_until_a_mended_model_replaces_them():
    with pytest.raises(ValueError, match="one real number"):
        esquad.analyse(lambda a, b: f"{a} m", BOX, 8, file="runs.csv")
    kept = pd.read_csv("runs.csv", dtype=str)
    assert kept.note.tolist() == [f"model output: '{a} m'" for a in kept.a]
    surrogate = esquad.analyse(Line(), BOX, 8, file="runs.csv")
    assert surrogate.values == approx(surrogate.points @ [1, 2])
    assert list(pd.read_csv("runs.csv")) == ["run", "a", "b", "model output"]


def test_array_gives_a_curve_even_if_the_solver_reuses_it():
    buffer = np.full(3, np.nan)

    def model(a, b):
        buffer[1:] = a, b
        return buffer

    for runs in (6, 6, 8):
        curve = esquad.analyse(model, BOX, runs, file="runs.csv")
        assert np.array_equal(curve.values[:, 1:], curve.points)
        assert curve.mean == approx([np.nan, 0.5, 0.5], abs=0.01, nan_ok=True)


def test_arrays_and_keys_with_brackets_resume_as_what_they_were(user):
    def model(a, b):
        return {"T": [a, a + b], "U[0]": a, "U[1]": b} | ({"late": b} if a > 0.45 else {})

    for _ in range(2):
        fits = esquad.analyse(model, BOX, 10, file="made.csv")
        assert (list(fits), len(fits["T"])) == (["T", "U[0]", "U[1]", "late"], 2)
    user.study(degree=None)
    assert user.fit(Path("made.csv"))["curves"]["T"]["sobol_total"] == approx(fits["T"].sobol_total)


def test_arrays_of_changing_length_are_kept_but_never_fitted_together():
    line = Line()
    with pytest.raises(ValueError, match="changes from run to run") as caught:
        esquad.analyse(lambda a, b: [line(a, b)] * (1 + len(line.calls)), BOX, 30)
    assert pd.read_csv(named_file(caught.value)).count(axis=1).tolist() == [5, 6, 7, 8, 9]


def test_temporary_file_stays_if_it_holds_what_was_not_fitted():
    line = Line()
    with pytest.warns(esquad.FitWarning, match="not fitted are kept in"):
        fits = esquad.analyse(lambda a, b: {"y": line(a, b), "t": [a] * len(line.calls)}, BOX, 6)
    (path,) = Path().glob("esquad-runs-*")
    assert (list(fits), pd.read_csv(path)["t[5]"].count()) == (["y"], 1)


def test_frozen_file_with_arrays_and_notes_opens():
    frozen = Path(__file__).parents[1] / "study/stored/analyse_arrays/runs.csv"
    Path("runs.csv").write_bytes(frozen.read_bytes())
    with pytest.warns(esquad.FitWarning, match="'diverged' in run 2"):
        fits = esquad.analyse(model := Line(), BOX, 10, file="runs.csv")
    assert (model.calls, list(fits)) == ([], ["T", "U[0]"])
    assert fits["T"].mean == approx([0.5, 1], abs=0.01)


def test_new_runs_go_near_the_limit():
    esquad.analyse(Line(), BOX, 8, file="runs.csv")
    for file in ("runs.csv", None):
        surrogate = esquad.analyse(Line(), BOX, 16, file=file, near=2.5)
        # The results span 0 to 3. Where in the margin an exact fit's runs fall rests on round-off.
        distances = np.abs(surrogate.values[8:] - 2.5)
        assert distances.max() < 0.4
        assert np.median(distances) < 0.2


def test_study_gives_its_constants_groups_correlation_outputs_and_codes():
    Path("study.toml").write_text("""
        outputs = ["y"]
        failed = [-999, "diverged"]
        correlation = { a = { b = 0.5 } }
        groups = { all = ["a", "b", "k"] }
        [inputs]
        a = { distribution = "normal", mean = 0, std = 1 }
        k = { distribution = "constant", value = 2 }
        b = { distribution = "normal", mean = 0, std = 1 }
    """)
    faults = iter([{"y": -999}, {"y": 0, "status": "diverged"}])

    def model(a, b, k):
        return next(faults, {"y": a + k * b, "seconds": 3})

    fits = esquad.analyse(model, esquad.read_study("study.toml"), 14)
    esquad.save("fit.json", fits)
    assert (list(fits), np.isnan(fits["y"].values).sum()) == (["y"], 2)
    for fit in (fits["y"], esquad.load("fit.json")["y"]):
        assert (fit.variance, *fit.sobol_group("all")) == approx((7, 1, 1), rel=0.02)
        assert fit.to_frame().loc["k", "sobol_total"] == 0


def test_complex_results_are_kept_and_named():
    with pytest.raises(ValueError, match=r"after 5: the model returned \(.*j\), where one real"):
        esquad.analyse(lambda a, b: a + 1j * b, BOX, 12, file="runs.csv")
    runs = pd.read_csv("runs.csv")
    assert [complex(note.split()[-1]) for note in runs.note] == approx(list(runs.a + 1j * runs.b))

    points = runs[["a", "b"]].to_numpy()
    with pytest.warns(esquad.FitWarning, match="gain holds .*not a real number"):
        fits = esquad.learn(BOX, points, [{"y": a, "gain": a + 1j * b} for a, b in points])
    assert list(fits) == ["y"]


def test_constants_reach_the_model_as_they_were_written():
    Path("study.toml").write_text("""
        [inputs]
        a = { distribution = "uniform", lower = 0, upper = 1 }
        steps = { distribution = "constant", value = 3 }
        start = { distribution = "constant", value = 2.0 }
    """)
    study = esquad.read_study("study.toml")
    curve = esquad.analyse(lambda a, steps, start: np.full(steps, start) + a, study, 6)
    assert curve.mean == approx([2.5] * 3)
    assert list(map(type, study.constants.values())) == [float, float]


def test_runs_that_were_not_kept_and_a_study_path_are_refused_with_the_remedy():
    projected = esquad.project(esquad.Basis.total_order(BOX, 1), lambda x: x[:, 0])
    with pytest.raises(ValueError, match="does not have its runs"):
        esquad.plan(BOX, 2, after=(projected.points, projected.values))
    with pytest.raises(ValueError, match="read_study"):
        esquad.analyse(Line(), "study.toml")


def test_keys_that_differ_between_runs_fail_no_run():
    def model(a, b):
        calls.append(a)
        return {"y": a + b, "left" if a < 0.5 else "right": b}

    calls = []
    with pytest.warns(esquad.FitWarning) as caught:
        fits = esquad.analyse(model, BOX, 12, file="runs.csv")
    assert {str(each.message).split(":")[0] for each in caught} == {"left", "right"}
    esquad.analyse(model, BOX, 12, file="runs.csv", retry=True)
    assert (len(calls), np.isnan(fits["y"].values).sum()) == (12, 0)


def test_warning_names_the_output_that_failed():
    with pytest.warns(esquad.FitWarning, match=r"z failed in \d runs of 12, whose other outputs"):
        esquad.analyse(lambda a, b: {"y": a} | ({"z": b} if a < 0.7 else {}), BOX, 12)


SECONDS = pd.Series(pd.to_timedelta(np.arange(10, 16), unit="s"))


@pytest.mark.parametrize(
    "times",
    [
        SECONDS,
        SECONDS.to_numpy(),
        SECONDS.tolist(),
        SECONDS.astype("category"),
        np.array(list(SECONDS.to_numpy().astype("m8[ns]")), dtype=object),
        pd.Timestamp("2026-01-01", tz="UTC") + SECONDS,
    ],
)
def test_dates_and_durations_are_refused_with_the_remedy(times):
    points, results = esquad.plan(BOX, 6), iter(times)
    for attempt in (
        lambda: esquad.learn(BOX, points, times),
        lambda: esquad.learn(BOX, points, pd.DataFrame({"y": points[:, 0], "t": times})),
        lambda: esquad.learn(BOX, points, [{"t": time} for time in times]),
        lambda: esquad.plan({"wait": pd.Series(times)}, 3),
        lambda: esquad.analyse(lambda a, b: next(results), BOX, 6),
    ):
        with pytest.raises(ValueError, match="into numbers in a unit of your choice"):
            attempt()


def test_program_without_a_console_runs(monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    monkeypatch.setattr("sys.stderr", None)
    assert esquad.analyse(Line(), BOX, 30, error=0.1).mean == approx(1.5, abs=1e-3)


def test_bounds_reach_the_fit_from_the_argument_or_the_study():
    def overshoot(a, b):
        return max(0, a + b - 1.2)

    Path("study.toml").write_text("""
        [inputs]
        a = { distribution = "uniform", lower = 0, upper = 1 }
        b = { distribution = "uniform", lower = 0, upper = 1 }
        [bounds]
        peak = { lower = 0 }
    """)
    study = esquad.read_study("study.toml")
    for fit in (
        esquad.analyse(overshoot, BOX, 40, bounds=(0, None), error=0.02),
        esquad.analyse(overshoot, study, 30),
        esquad.analyse(lambda a, b: {"Peak": overshoot(a, b)}, study, 30)["Peak"],
    ):
        assert fit.probability_above(0) == approx(0.8**2 / 2, abs=0.01)


def test_bound_on_an_unknown_output_loses_no_run():
    with pytest.raises(ValueError, match="Did you mean 'peak'") as caught:
        esquad.analyse(lambda a, b: {"peak": a}, BOX, 8, bounds={"peek": (0, None)})
    assert len(pd.read_csv(named_file(caught.value))) == 8
