"""Several files, and the columns that are neither plain inputs nor plain outputs."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esquad
from esquad._runs.from_tables.run_table import read_runs
from esquad._study.study import read_study_file
from esquad._tables.table import Hints

DESIGN = "run,a,b\n1,0.1,0.2\n2,0.3,0.4\n3,0.5,0.9\n"
POINTS = [[0.1, 0.2], [0.3, 0.4], [0.5, 0.9]]
NAN = np.nan


def discrete(*values):
    return f'{{ distribution = "discrete", values = {json.dumps(values)} }}'


@pytest.fixture(autouse=True)
def study(user):
    user.study(1)


def read(*texts, **options):
    paths = [Path(f"{number}.csv") for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return read_runs(paths, read_study_file(Path("study.toml")), Hints(), **options)


def same(values):
    return approx(np.array(values), nan_ok=True)


def test_batches_are_stacked_whatever_their_layout():
    runs = read("run,a,b,Lift\n1,0.1,0.2,5\n2,0.3,0.4,6\n", "B;run;A;lift;z\n0,9;1;0,5;7;0,5\n")
    assert runs.points == same(POINTS)
    assert runs.outputs == {"Lift": same([5, 6, 7]), "z": same([NAN, NAN, 0.5])}
    assert runs.labels[2] == "run 1 (1.csv, line 2)"
    assert runs.last_run == 3


@pytest.mark.parametrize(
    "files",
    [
        (DESIGN, "run,y\n3,7\n1,5\n2,6\n"),
        ("Run y\nrun_003 7\nrun_001 5\nrun_002 6\n", DESIGN),
        (DESIGN, "run,y\n1,5\n3,failed\n", "run,y\n2.0,6\n3.0,7\n"),
        (DESIGN, "run,b,y\n3,0.90001,7\n1,0.2,5\n2,0.4,6\nend of file\n"),
        (DESIGN, "run,a,b,y\n3,0.5,0.9,7\n1,0.1,0.2,5\n2,0.3,0.4,6\n"),
        (DESIGN[:-10], "run,a,b\n3,0.5,0.9\n", "run,y\n3,7\n1,5\n2,6\n"),
    ],
)
def test_results_are_joined_to_the_design_by_run(files):
    runs = read(*files)
    assert runs.points == same(POINTS)
    assert runs.outputs == {"y": same([5, 6, 7])}


def test_units_and_percent_signs_are_compared_between_batches():
    first = "a [m],b,y [N]\n0.1,0.2,5\n"
    assert read(first, "a,b,y\n0.3,0.4,6\n").outputs == {"y [N]": same([5, 6])}
    assert list(read(first, "a,b,y [kN]\n0.3,0.4,6\n").outputs) == ["y [N]", "y [kN]"]
    with pytest.warns(esquad.FitWarning, match="Units are not converted"):
        read(first, "a [mm],b,y\n0.3,0.4,6\n")
    with pytest.warns(esquad.FitWarning, match="Only some cells"):
        read(first, "a,b,y\n0.3,0.4,6%\n")


def test_join_keeps_missing_runs_and_repeats():
    runs = read(DESIGN, "run,y\n1,5\n3,7\n1,4\n", "run,A\n2,8\n")
    assert runs.points == same([*POINTS, POINTS[0]])
    assert runs.outputs == {"y": same([5, NAN, 7, 4]), "A": same([NAN, 8, NAN, NAN])}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (["run,y\n1,5\n"], "name the design's file too"),
        (["run,y\n1,5\n", "run,z\n1,5\n"], "name the design's file too"),
        ([DESIGN, "run,y\n0,5\n1,6\n"], "No design among the files has run 0"),
        ([DESIGN, "y\n5\n6\n"], "1.csv has no column for 'a', 'b'"),
        ([DESIGN, "run,a,y\n1,0.3,5\n"], "a = '0.3' in run 1 .* is not the design's value"),
        ([DESIGN, "run,a,b\n1,0.7,0.7\n", "run,y\n1,5\n"], "could belong to run 1"),
    ],
)
def test_files_that_do_not_belong_together(files, message):
    with pytest.raises(ValueError, match=message):
        read(*files)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rerun", ["run,y\n3,7\n", "run,a,b,y\n3,0.5,0.9,7\n"])
def test_rerun_is_not_marked_by_the_status_of_its_first_try(user, rerun):
    first = "run,y,status\n1,5,ok\n2,6,ok\n3,,diverged\n"
    for settings in ("", 'failed = ["diverged"]'):
        user.study(1, settings)
        assert read(DESIGN, first, rerun).outputs == {"y": same([5, 6, 7])}
    assert read(DESIGN, first, "run,z\n1,1\n2,2\n3,0\n").outputs["z"] == same([1, 2, NAN])
    log = "run,status\n1,ok\n2,diverged\n3,ok\n"
    assert read(DESIGN, log, "run,y\n1,5\n2,0\n", rerun).outputs == {"y": same([5, NAN, 7])}


def test_design_needs_no_results_to_be_added_to(user):
    user.study(1, 'outputs = ["y"]')
    for text in (DESIGN, DESIGN.replace("b\n", "b,y\n")):
        runs = read(text.replace("3,0.5", "41,0.5"), need_results=False)
        assert (runs.points, runs.outputs, runs.last_run) == (same(POINTS), {}, 41)


def test_gradients_of_some_runs(user, unit):
    user.study(1, "failed = [-999]", a=unit, b=unit, g='{ distribution = "constant", value = 1 }')
    runs = read(
        "a,b,f(x) [N],z,d(f(x))/d(b) [N/m],d(f(x))/d(g),D（Z） / d(A)\n"
        "0.1,0.2,5,1,2,9,\n0.3,0.4,6,2,,9,-999\n0.5,0.9,,3,4,9,0.5\n"
    )
    assert list(runs.outputs) == ["f(x) [N]", "z"]
    assert runs.gradients == {
        "f(x) [N]": same([[NAN, 2], [NAN, NAN], [NAN, NAN]]),
        "z": same([[NAN, NAN], [NAN, NAN], [0.5, NAN]]),
    }


def test_gradient_follows_its_listed_output(user):
    user.study(1, 'outputs = ["lift"]')
    runs = read("a,b,Lift [N],z,d(lift)/d(a),d(z)/d(a)\n0.1,0.2,5,6,7,8\n")
    assert (runs.outputs, runs.gradients) == ({"lift": same([5])}, {"lift": same([[7, NAN]])})


def test_gradient_with_a_mistake(user, unit):
    with pytest.warns(esquad.FitWarning, match="there is no input 'c'"):
        assert not read("a,b,y,d(y)/d(c)\n0.1,0.2,5,6\n").gradients
    with pytest.raises(ValueError, match="'6 N' is not a plain number"):
        read("a,b,y,d(y)/d(a)\n0.1,0.2,5,6 N\n")
    user.study(1, a=unit, b=discrete("on", "off"))
    with pytest.raises(ValueError, match="no slope along b"):
        read("a,b,y,d(y)/d(b)\n0.1,on,5,6\n")


def test_curve_keeps_its_columns(user, unit):
    text = "T [K],b,T[0],T[1],y\n0.1,0.2,20,5,1\n0.3,0.4,20,6,2\n0.5,0.9,20,8,3\n"
    user.study(1, T=unit, b=unit)
    assert list(read(text).outputs) == ["T[0]", "T[1]", "y"]
    user.study(1, 'outputs = ["T"]', t=unit, b=unit)
    outputs = user.outputs(text.replace("T [K]", "t"))
    assert list(outputs) == ["T[0]", "T[1]"]
    assert (outputs["T[0]"]["mean"], outputs["T[0]"]["variance"]) == (20, 0)


LABELS = ["#3 steel", "-", "007", "1,234", "=SUM(A1)", "NaN", "max", "true", "йод"]


@pytest.mark.parametrize("alone", [True, False])
def test_labels_go_through_a_table_as_text(user, unit, alone):
    user.study(1, m=discrete(*LABELS), **({} if alone else {"a": unit}))
    retyped = [*LABELS, "'=SUM(A1)", " TRUE ", "7", "и\u0306од"]
    table = pd.DataFrame({"m": retyped, "a": 0.5, "y": np.sqrt(range(13))})
    runs = read(table.to_csv(index=False))
    assert runs.points[:, 0].tolist() == [*range(9), 4, 7, 2, 8]
    with pytest.raises(ValueError, match="line 15: the input m = 'mix' is not one of its labels"):
        read(table.to_csv(index=False) + "mix,0.5,1\n")


def test_discrete_number_is_one_of_its_values(user):
    user.study(1, n=discrete(0, 1 / 3, 1))
    assert read("n,y\n0,1\n0.3333,2\n").points.tolist() == [[0], [1 / 3]]
    with pytest.raises(ValueError, match=r"line 3: n = 0\.5 is not one of its values"):
        read("n,y\n0,1\n0.5,2\n")


def test_results_alone_may_have_a_row_of_units():
    with pytest.warns(esquad.FitWarning, match="by position|as a note"):
        assert read(DESIGN, "y,z\nkN,m\n5,1\n6,2\n7,4\n").outputs["y"] == same([5, 6, 7])


def test_study_skips_lines_in_every_file_and_says_so(user):
    user.study(1, "skiprows = 1\nheader = 0")
    with pytest.warns(esquad.FitWarning, match="by position|each of the 2 files"):
        assert read(f"1,2,3\n{DESIGN}", "9\ny\n5\n6\n7\n").outputs == {"y": same([5, 6, 7])}


@pytest.mark.parametrize("cells", ["{y},{y}", "kN,{y}"])
def test_second_column_of_a_name_that_is_a_copy_or_follows_text(cells):
    rows = [f"{a},{b},{cells.format(y=y)}\n" for (a, b), y in zip(POINTS, (5, 6, 8), strict=True)]
    assert read("a,b,y,y\n" + "".join(rows)).outputs == {"y": same([5, 6, 8])}


def test_status_names_the_failed_runs_even_if_they_are_most():
    results = ["0,Abbruch"] * 3 + ["1.5,fertig", "2.5,fertig"]
    rows = [f"0.{n},0.{9 - n * n % 7},{result}\n" for n, result in enumerate(results, 1)]
    with pytest.warns(esquad.FitWarning, match="Zustand is 'Abbruch' in line 2, line 3, line 4,"):
        read("a,b,y,Zustand\n" + "".join(rows))
