"""Files of runs that have been edited, or that cannot be written."""

import errno
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esquad

pytestmark = pytest.mark.usefixtures("scratch")

BOX = {"a": (0, 1), "b": (0, 1)}
FILE = Path("runs.csv")
STORED = Path(__file__).parents[1] / "study/stored"


def line(a, b):
    return a + 2 * b


def named(a, b):
    return {"y": a + 2 * b, "T": [a, a + b, b if a < 0.8 else np.nan]}


def resume(model, runs=10, inputs=BOX, **options):
    """The fit, and the number of runs that were made for it."""
    calls = []
    fit = esquad.analyse(
        lambda **x: calls.append(x) or model(**x), inputs, runs, file=FILE, **options
    )
    return fit, len(calls)


def table():
    return pd.read_csv(FILE)


def save(frame, **options):
    frame.to_csv(FILE, **{"index": False} | options)


EDITS = {
    "saved": save,
    "sorted": lambda runs: save(runs.sort_values("b")),
    "index": lambda runs: save(runs.sort_values("b"), index=True),
    "index twice": lambda runs: save(runs.reset_index(), index=True),
    "comments": lambda runs: save(runs.assign(comment=["look, 2 peaks"] + [""] * 9, by="Anna")),
    "semicolons": lambda runs: save(runs, sep=";", decimal=",", lineterminator="\r\n"),
    "unicode text": lambda runs: save(runs, sep="\t", encoding="utf-16"),
    "reversed columns": lambda runs: save(runs[runs.columns[::-1]]),
    "no numbers": lambda runs: save(runs.drop(columns="run")),
    "no last break": lambda runs: FILE.write_text(
        runs.to_csv(index=False, lineterminator="\r\n").strip(), newline=""
    ),
}


@pytest.mark.parametrize("edit", EDITS)
def test_edit_costs_no_run_and_changes_no_fit(edit):
    first, _ = resume(line)
    EDITS[edit](table())
    edited = FILE.read_bytes()
    with warnings.catch_warnings(action="error"):
        again, made = resume(line)
    assert (made, FILE.read_bytes()) == (0, edited)
    assert np.array_equal(again.coefficients, first.coefficients)
    for expected in (2, 0):
        longer, made = resume(line, 12)
        assert made == expected
        assert np.array_equal(longer.points[:10], first.points)
        assert longer.values == approx(longer.points @ [1, 2])
    assert sorted(os.listdir()) == ["runs.csv"]


@pytest.mark.parametrize("edit", ["saved", "index", "comments", "semicolons", "reversed columns"])
def test_named_outputs_and_curves_survive_an_edit(edit):
    first, _ = resume(named)
    assert np.isnan(first["T"].values).any()
    EDITS[edit](table())
    for runs in (10, 12):
        fits, made = resume(named, runs)
        assert made == runs - 10
        assert np.array_equal(fits["T"].values[:10], first["T"].values, equal_nan=True)
    assert sorted(fits) == ["T", "y"]


def test_curve_that_pandas_saved_again_is_a_curve():
    first, _ = resume(lambda a, b: named(a, b)["T"])
    save(table())
    curve, made = resume(line)
    assert (type(curve), made) == (esquad.Curve, 0)
    assert np.array_equal(curve.values, first.values, equal_nan=True)


def test_users_columns_and_run_numbers_stay_with_their_runs():
    resume(line)
    mine = table().assign(cost=np.arange(10) / 4, todo="", note=["odd"] + [""] * 9)
    mine.loc[4, "model output"] = np.nan
    save(mine.drop(index=2)[::-1])
    with pytest.warns(esquad.FitWarning, match="'cost' is kept but not fitted"):
        assert "run 5" in resume(line, 9)[0].warnings[0]
    surrogate, made = resume(line, retry=True)
    assert (made, type(surrogate)) == (2, esquad.Surrogate)
    after = table()
    assert (list(after), after.run.tolist()) == (list(mine), [1, 2, *range(4, 12)])
    assert after.cost.tolist()[:9] == mine.cost.drop(index=2).tolist()
    assert after.note.dropna().to_dict() == {0: "odd"}


def test_renamed_output_is_named_once_new_runs_show_it():
    resume(line)
    save(table().rename(columns={"model output": "stress"}))
    with pytest.warns(esquad.FitWarning, match="has 'stress', but the new runs gave only 'model"):
        resume(line, 14)


@pytest.mark.parametrize("style", ["{} kN", "${}"])
def test_output_that_was_given_units_is_not_dropped_in_silence(style):
    resume(named)
    save(table().assign(y=table().y.map(style.format)))
    with pytest.warns(esquad.FitWarning, match="'y' is kept but not fitted"):
        assert resume(named)[1] == 0


def test_file_emptied_of_its_runs_starts_again():
    resume(line)
    save(table()[:0], sep=";")
    assert (resume(line)[1], len(table())) == (10, 10)


def test_name_that_starts_with_a_space_keeps_it():
    for runs in (10, 10, 12):
        assert list(resume(lambda a, b: {" lift": a}, runs)[0]) == [" lift"]


def test_inputs_may_be_declared_in_another_order():
    first, _ = resume(line)
    surrogate, made = resume(line, 12, {"b": (0, 1), "a": (0, 1)})
    assert (made, surrogate.points[:10].tolist()) == (2, first.points[:, ::-1].tolist())
    assert table().eval("a + 2 * b").tolist() == approx(table()["model output"].tolist())


def test_lines_that_are_no_runs_are_kept_in_a_copy():
    resume(line)
    FILE.write_text(edited := f"Pump study\n{FILE.read_text()}my remark")
    with pytest.warns(esquad.FitWarning, match="kept only in its copy"):
        assert resume(line, 12)[1] == 2
    assert (Path("runs-copy1.csv").read_text(), len(table())) == (edited, 12)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda runs: save(runs.drop(columns="b")), "no column for 'b'"),
        (lambda runs: save(runs.assign(c=runs.a**2).iloc[:, [0, 1, 2, 4, 3]]), "'c' stands among"),
        (lambda runs: save(runs.replace(runs.a[3], np.nan)), "line 5: the input a is blank"),
        (lambda runs: save(runs.replace(runs.iloc[3, 3], "2 kN")), "'2 kN' is not a plain number"),
        (lambda runs: runs.to_excel("runs.xlsx") or os.replace("runs.xlsx", FILE), "a workbook"),
    ],
)
def test_what_cannot_be_resumed_gets_its_cause_and_a_way_to_keep_the_runs(edit, cause):
    resume(line)
    edit(table())
    edited = FILE.read_bytes()
    with pytest.raises(ValueError, match=rf"(?s){cause}.*esquad\.learn"):
        resume(line, 12)
    assert (FILE.read_bytes(), os.listdir()) == (edited, ["runs.csv"])


def awkward(**x):
    names = [
        "a",
        "run",
        "peak  load",
        "=y",
        "note",
        "seed",
        "valid",
        "U[0]",
        "U[1]",
        "0",
        'say "x"',
    ]
    return {"=why": "text"} | {name: x["a"] * x["n"] + k for k, name in enumerate(names)}


AWKWARD_INPUTS = {"a": (0, 1), "+kind": ["=1+1", "-", "007"], "n": {1: 0.5, 2: 0.5}}


def test_any_name_resumes_as_it_was_and_none_is_a_formula():
    first, _ = resume(awkward, 12, AWKWARD_INPUTS)
    before = FILE.read_text()
    cells = pd.read_csv(FILE, header=None, dtype=str).to_numpy().ravel()
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    for runs in (12, 13):
        fits, made = resume(awkward, runs, AWKWARD_INPUTS)
        assert (made, list(fits)) == (runs - 12, list(first))
        assert np.array_equal(fits["a"].points[:12], first["a"].points)
        assert all(np.array_equal(fits[name].values[:12], first[name].values) for name in first)
    assert FILE.read_text().startswith(before)


@pytest.mark.parametrize("folder", ["analyse_names", "analyse_literals"])
def test_frozen_file_with_awkward_names_opens(folder):
    FILE.write_bytes((STORED / folder / "runs.csv").read_bytes())
    fits, made = resume(awkward, 12, AWKWARD_INPUTS)
    assert (made, list(fits)) == (0, list(awkward(a=0, n=0))[1:])
    assert set(fits["a"].points[:, 1]) == {"=1+1", "-", "007"}
    assert fits["=y"].values == approx([a * n + 3 for a, _, n in fits["a"].points])


def test_refused_rename_is_told_at_once_and_the_file_is_tried_again(monkeypatch):
    replace, refusals, heard = Path.replace, [PermissionError(errno.EACCES, "Access denied")], []

    def refuse_once(source, target):
        if target.name == FILE.name and refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse_once)
    with pytest.warns(esquad.FitWarning, match="Access denied.*tried again") as caught:
        resume(lambda a, b: heard.append((len(caught), FILE.exists())) or a)
    assert heard[:3] == [(0, False), (1, False), (1, True)]
    assert (len(table()), os.listdir()) == (10, ["runs.csv"])


def test_full_disk_names_the_users_file_and_what_it_holds(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as disk:

        def model(a, b):
            if FILE.exists() and len(table()) == 4:
                disk.setattr(os, "fsync", full)
            return a

        with pytest.raises(
            ValueError, match=r"No space.* 5 runs so far, .*runs.csv holds 4"
        ) as full_:
            resume(model)
    assert "The 4 runs so far" in full_.value.__notes__[0]
    assert (os.listdir(), resume(line)[1]) == (["runs.csv"], 6)


def test_folder_without_write_access_is_refused_before_any_run_but_can_be_read(monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    resume(line)
    monkeypatch.setattr(os, "open", refuse)
    assert resume(line)[1] == 0
    with pytest.raises(ValueError, match=r"runs.csv cannot be written: Permission denied"):
        resume(pytest.fail, 12)
