"""A table with an oddity gives the result of the clean one, or a message that names the cause."""

import re
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pytest import approx
from tables.twelve_runs import RUNS, assert_clean, in_run_5, text

from esquad._tables import workbook

FREE = RUNS.assign(run=list("abcdefghijkl"))


@pytest.fixture(autouse=True)
def study(user):
    user.study(1)


def footer(label, statistic, digits=17, runs=RUNS):
    return ",".join([label, *(f"{x:.{digits}g}" for x in runs.iloc[:, 1:].agg(statistic))]) + "\n"


def without_header(runs):
    return text(runs, header=False)


SILENT = {
    "hash labels": text(RUNS.assign(run="#" + RUNS.run.astype(str))),
    "free labels": text(RUNS.assign(run=["min", "max", "total", *"bcdefghij"])),
    "R, commas": text(
        RUNS.set_index(RUNS.run.astype(str)), index=True, index_label=False, quoting=2
    ),
    "R, unquoted": text(RUNS.set_index("run"), index=True, index_label=False),
    "R, spaces": text(
        RUNS.set_index("case" + RUNS.run.astype(str)),
        index=True,
        index_label=False,
        quoting=2,
        sep=" ",
    ),
    "printed frame": RUNS.to_string(float_format="{:.12f}".format) + "\n",
    "note of two lines": text(RUNS.assign(notes=in_run_5("", "restarted at\n10, 20, 30"))),
    "two run columns": text(pd.concat([RUNS.iloc[:, :3], RUNS[["run", "y"]]], axis=1)),
    "counters": text(RUNS.assign(eval_id=RUNS.run + 88120, No=RUNS.run[::-1].to_numpy() + 100)),
    "no last line end": text().rstrip(),
    "one status, retyped": text(RUNS.assign(status=in_run_5("ok", "ＯＫ."))),
    "coloured": text(RUNS.assign(y="\x1b[32m" + RUNS.y.astype(str) + "\x1b[0m")),
    "fenced": f"```csv\n{text()}```\n",
    "first note of numbers": text(
        RUNS.assign(notes=in_run_5("", "was\n1,2,3,4,5\n6"))[["notes", *RUNS]]
    ),
    "one status": text(RUNS.assign(status="ok")),
    "two levels": text(RUNS.set_axis(pd.MultiIndex.from_product([RUNS, [0]]), axis=1), index=True),
}


@pytest.mark.parametrize("way", SILENT)
def test_oddity_that_needs_no_word(user, way):
    assert_clean(user.fit(SILENT[way]))
    assert user.warnings == ""


SUMMARIES = {
    "mean": text() + footer("Mittelwert", "mean"),
    "rounded": text() + footer("среднее", "mean", 4),
    "no label": text() + footer("", "sum"),
    "dragged over the run numbers": text() + footer("6.5", "mean"),
    "several": text() + "".join(map(footer, "甲乙丙丁", ["std", "min", "median", "max"])),
    "on top": text(RUNS[:0]) + footer("Moyenne", "mean") + without_header(RUNS),
    "of each batch": text(RUNS[:7])
    + footer("Media", "mean", runs=RUNS[:7])
    + without_header(RUNS[7:])
    + footer("Media", "mean", runs=RUNS[7:]),
    "no label column": text(RUNS.iloc[:, 1:]) + footer("", "mean")[1:] + footer("", "std")[1:],
    "on top, with no label": "a,b,y\n" + footer("", "mean")[1:] + without_header(RUNS.iloc[:, 1:]),
    "numbered as a run": text() + footer("13", "mean"),
    "of an unknown kind": text() + footer("Mw", "mean") + footer("SEM", "sem"),
    "among free names": text(FREE) + footer("Total", "sum", 3) + footer("SD", "std", 3),
    "above free names": text(RUNS[:0]) + footer("Summe", "sum") + without_header(FREE),
    "extremes alone": text(RUNS.iloc[:, 1:]) + footer("", "min")[1:] + footer("", "max")[1:],
    "described": text() + text(RUNS.iloc[:, 1:].describe(), index=True, header=False),
}


@pytest.mark.parametrize("way", SUMMARIES)
def test_row_that_sums_up_the_others_is_no_run(user, way):
    assert_clean(user.fit(SUMMARIES[way]))
    assert "summary of the rest" in user.warnings


def test_centre_of_a_design_is_a_run_though_it_is_the_mean(user):
    corners = "run,a,b,y\n1,0,0,10\n2,1,0,11\n3,0,1,12\n4,1,1,13\n"
    assert_clean(user.fit(corners + "5,0.5,0.5,11.5\n"), runs=5)
    assert user.fit(corners + "nominal,0.5,0.5,11.9\n")["runs_used"] == 5


def test_run_named_as_an_extreme_is_kept(user):
    assert_clean(user.fit(text().replace("\n5,", "\nmax,")))


def test_corner_of_a_grid_is_a_run_though_it_is_the_least(user):
    grid = [f"{a / 4},{b / 4},{a * b}\n" for a in range(5) for b in range(5)]
    assert user.fit("a,b,y\n" + "".join(grid))["runs_used"] == 25


def test_case_counts_for_more_than_a_unit(user, unit):
    user.study(1, T=unit, t=unit)
    result = user.fit(RUNS.set_axis(["run", "t [s]", "T [K]", "y"], axis=1))
    assert result["outputs"]["y"]["sobol_first"] == approx({"t": 0.2, "T": 0.8})
    user.study(1, R=unit, b=unit)
    assert_clean(user.fit(RUNS.set_axis(["run", "R [m]", "b", "r"], axis=1)), ["r"])


def test_label_of_an_input_is_no_summary(user, unit):
    user.study(1, m='{ distribution = "discrete", values = ["low", "max"] }', a=unit, b=unit)
    assert_clean(user.fit(RUNS.assign(run=["low"] * 9 + ["max"] * 3).rename(columns={"run": "m"})))


def test_runs_labelled_otherwise_are_kept_though_one_looks_like_a_summary(user):
    median = ",".join(["check_1", *map(str, RUNS.iloc[:, 1:].median())])
    checks = RUNS[:5].assign(run=[f"check_{n}" for n in range(2, 7)], a=RUNS.b, b=RUNS.a)
    result = user.fit(f"{text()}{median}\n{without_header(checks.eval('y = 10 + a + 2 * b'))}")
    assert_clean(result, runs=17)


@pytest.mark.parametrize(("style", "lost"), [("%.6e", 1), ("%.6e", 4), ("%.4f", 3), ("%r", 16)])
def test_last_line_that_was_cut_short(user, style, lost):
    whole = text(RUNS.assign(y=[style % y for y in RUNS.y])).rstrip()
    user.fit(whole)
    assert "cut short" not in user.warnings
    user.fit(whole[:-lost])
    assert "line 13 has no line end" in user.warnings


@pytest.mark.parametrize(("usual", "odd"), [("45％", "57.8"), ("45%", "57.8"), ("45", "57.8%")])
def test_percent_sign_in_only_some_cells(user, usual, odd):
    user.fit(RUNS.assign(z=in_run_5(usual, odd)))
    assert f"so {odd!r} in run 5" in user.warnings


@pytest.mark.parametrize(
    ("header", "names"),
    [
        (",a,b,T,T\n,0,0,0,1", ["T[0]", "T[1]"]),
        (",a,b,T,T\n,1,1,1,2.5", ["T[1]", "T[2.5]"]),
        ("run,a,b,T,T\n0,0,0,0,1", ["T[0]", "T[1]"]),
        ("run,a,b,T,\n,,,0.5,1", ["T[0.5]", "T[1]"]),
        ("run,a,b,stress,\n,,,max,min", ["stress max", "stress min"]),
        (",inputs,,wing,tail\nrun,a,b,load,load", ["wing load", "tail load"]),
        ("run,inputs,,lift,drag\n,a,b,,", ["lift", "drag"]),
        ("run,a,b,lift,drag\n,m,m,N,kN", ["lift", "drag"]),
    ],
)
def test_header_of_two_rows(user, header, names):
    runs = RUNS.assign(z=2 * RUNS.y)
    twice = f"{header}\n{without_header(runs[:6])}{header}\n{without_header(runs[6:])}"
    assert_clean(user.fit(twice), names)


def test_row_of_zeros_that_may_be_a_second_header(user):
    user.fit(text().replace("\n", "\n0,0,0,0\n", 1))
    assert "line 2 is all zeros" in user.warnings


def test_stale_summary_is_pointed_out(user):
    user.fit(text() + footer("Mittelwert", "mean", runs=RUNS[:9]))
    assert "line 14 is read as a run" in user.warnings


def test_last_line_that_a_crash_filled_with_zero_bytes(user):
    user.fit(text(float_format="%.6f")[:-5] + "\0" * 500)
    assert "line 13 has no line end" in user.warnings


def test_name_that_matches_only_without_its_case(user, unit):
    user.fit(RUNS.rename(columns={"a": "A"}).assign(a_mm=RUNS.a))
    assert "'A' is read as the input a, and 'a_mm' is not" in user.warnings
    user.study(1, a=unit, b=unit, g='{ distribution = "constant", value = 9.81 }')
    assert_clean(user.fit(RUNS.rename(columns={"y": "G"})), ["G"])


def sheet(runs=RUNS):
    book = openpyxl.Workbook()
    for row in [list(runs), *runs.to_numpy().tolist()]:
        book.active.append(row)
    return book.active


def saved(page, **replacements):
    """The workbook's path, after some replacements in its XML."""
    page.parent.save("first.xlsx")
    with zipfile.ZipFile("first.xlsx") as old, zipfile.ZipFile("runs.xlsx", "w") as new:
        for name in old.namelist():
            content = old.read(name).decode()
            for pattern, replacement in replacements.values():
                content = re.sub(pattern, replacement, content)
            new.writestr(name, content)
    return Path("runs.xlsx")


def test_hidden_row_is_pointed_out(user):
    page = sheet()
    page.row_dimensions[6].hidden = page.row_dimensions[40].hidden = True
    assert_clean(user.fit(saved(page)))
    assert "hidden rows, which are read like the others: 6." in user.warnings


@pytest.mark.parametrize("row", [1, 2, 9])
def test_note_beside_the_table(user, row):
    page = sheet()
    for line, cells in enumerate([("mean", 11.4), ("check", 0.3)], row):
        page[f"G{line}"], page[f"H{line}"] = cells
    assert_clean(user.fit(saved(page)))


def test_merged_header(user):
    page = sheet(RUNS.assign(z=1.5))
    page.insert_rows(2)
    page["D1"], page["D2"], page["E2"] = "stress", "max", "min"
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:E1"):
        page.merge_cells(cells)
    assert_clean(user.fit(saved(page)), ["stress max", "stress min"])


def test_workbook_too_large_to_load_is_still_streamed(user, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_BYTES_LOADED", 100)
    assert_clean(user.fit(saved(sheet())))
    assert "to be checked for hidden rows" in user.warnings
    monkeypatch.setattr(workbook, "_MAX_UNPACKED_BYTES", 100)
    assert "it unpacks to over" in user.refused("fit", "study.toml", "runs.xlsx")


def test_formula_that_gives_empty_text_was_calculated(user):
    page = sheet()
    page["D6"] = '=IF(B6>0,"",1)'
    assert_clean(user.fit(saved(page, text=('<c r="D6"', '<c r="D6" t="str"'))), runs=11)


def test_formulas_that_are_stored_as_zero(user):
    page, empty = sheet(RUNS.assign(margin="=20-D2")), r"<v ?/>|<v></v>"
    zeros = saved(page, value=(empty, "<v>0</v>"))
    assert "E2: the formula has never been calculated" in user.refused("fit", "study.toml", zeros)
    user.fit(saved(page, value=(empty, "<v>0</v>"), resaved=('fullCalcOnLoad="1"', "")))
    assert "every formula gives 0" in user.warnings
    assert user.outputs(saved(page, value=(empty, "<v>8</v>")))["margin"]["mean"] == 8
    assert "formula" not in user.warnings
