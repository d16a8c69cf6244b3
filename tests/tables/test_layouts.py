"""Headers that do not fit their rows, and numbers in other notations."""

import warnings

import numpy as np
import pytest
from pytest import approx
from tables.four_runs import POINTS, ROWS, Y, Z, outputs, read, table

from esquad import FitWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def study(user):
    user.study(1)


LEFT, RIGHT = "{:<12}" * 4, "{:>12}" * 4


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (table("a,b,Output (kWh, year 1),cost"), ["Output (kWh, year 1)", "cost"]),
        (table("a,b,f(x, y, t),cost", "{},{},{},{},,"), ["f(x, y, t)", "cost"]),
        (table("a [m; abs];b;y;z", "{};{};{};{}"), ["y", "z"]),
        (table("a,b,y,z,notes"), ["y", "z"]),
        (table("# y in kN\n# sorted: b, a, z, y\na,b,y,z,notes"), ["y", "z"]),
        (table("a,b,y,z,", "{n},{},{},{},{}"), ["y", "z"]),
        (table("a,b,y,z,", "{n},{},{},{},{},"), ["y", "z"]),
        (table("# P1 - a [mm], P2 - b, P3 - y [N], P4 - z\n#\nP1,P2,P3,P4"), ["y [N]", "z"]),
        (table("# ,P1 - a,P2 - b,P3 - y (x, max),P4 - z\nP1,P2,P3,P4"), ["y (x, max)", "z"]),
        (table("% x1: a\n% x2: b\n% f1: peak load\nx1 x2 f1 f2", LEFT), ["peak load", "f2"]),
        (table("# P1 = a P2 = b P3 = y\nP1 P2 P3 P4", "{} {} {} {}"), ["y", "P4"]),
        (table("# Column 1: a\n# Column 2: b\n# Column 3: y\n# Column 4: z", LEFT), ["y", "z"]),
        (
            table("% a         b           Stress (MPa) Mass (kg)", LEFT),
            ["Stress (MPa)", "Mass (kg)"],
        ),
        (
            table(LEFT.format("a", "b", "peak stress", "total mass"), LEFT),
            ["peak stress", "total mass"],
        ),
        (
            table(LEFT.format("a", "b", "peak tension ", "total mass"), LEFT),
            ["peak tension", "total mass"],
        ),
        (table(LEFT.format("a", "b", "displacement", "mass"), LEFT), ["displacement", "mass"]),
        (
            table(RIGHT.format("a", "b", "peak stress", "mass of all"), RIGHT),
            ["peak stress", "mass of all"],
        ),
        (table("# a = P1, b = P2, y = P3\nP1,P2,P3,P4"), ["y", "P4"]),
        (table("# P1 (a), P2 (b), P3 (y)\nP1,P2,P3,P4"), ["y", "P4"]),
        (table("# P1  a\n# P2  b\n# P3  y [N]\nP1,P2,P3,P4"), ["y [N]", "P4"]),
        (table("# columns: a b y z", "{} {} {} {}"), ["y", "z"]),
        (table("# a b y z"), ["y", "z"]),
        (table(RIGHT.format("a", "b", "displacement", "z"), RIGHT), ["displacement", "z"]),
        (table("// a b y z", "{} {} {} {}"), ["y", "z"]),
        (table("; a b y z", "{} {} {} {}"), ["y", "z"]),
        (table("# a, b, y, z", "{} {} {} {}"), ["y", "z"]),
        (table('VARIABLES = "a", "b", "y", "z"', "{} {} {} {}"), ["y", "z"]),
        (table("# 1:a 2:b 3:y 4:z", "{} {} {} {}"), ["y", "z"]),
        (table("# [0] a  [1] b  [2] y  [3] z"), ["y", "z"]),
        (table("# 1 a  width\n# 2 b  depth\n# 3 y  lift\n# 4 z  drag", LEFT), ["y", "z"]),
        (table("# P1 is a, P2 is b, P3 is y\nP1,P2,P3,P4"), ["y", "P4"]),
        (table("a,b,y,z\n# b,a,z,y"), ["y", "z"]),
        (table("a b y z\n# a and b in metres", "{} {} {} {}"), ["y", "z"]),
        (table("run   a  b  y  z", "DP {n}  {}  {}  {}  {}"), ["y", "z"]),
        (table(",a,b,y,z\n# a comment", "{n},{},{},{},{}"), ["y", "z"]),
        (table(", a, b, y, z, notes", "{n}, {}, {}, {}, {}, "), ["y", "z"]),
        (table((LEFT + "notes").format("a", "b", "y", "mass (kg)"), LEFT), ["y", "mass (kg)"]),
        (table("a (m) b (m) y (N) z", "{} {} {} {}"), ["y (N)", "z"]),
    ],
)
def test_each_name_gets_its_own_column(text, names):
    assert outputs(text) == dict(zip(names, (Y, Z), strict=True))


def test_negative_numbers_that_touch_in_aligned_columns():
    assert outputs(table("a b y z", "{} {} {}-{}"))["z"] == [-z for z in Z]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("a,b,Cost, total,yield"), "header on line 1 has 5 names, but no row has over 4"),
        (table("a,b,Cost, total,yield", "{},{},{},{},"), "header on line 1 has 5 names"),
        (table("a,b,m,y,z,notes", "{},{},steel, hard,{},{},"), "line 2 has 7 cells"),
        (table("a,b,f(x, t),y,notes", "{},{},{},{},,ok"), "cut in two"),
        (table("run,a,b,y,z"), "header on line 1 has 5 names"),
        (table("a,b,y,z") + "0.5,0.5,105\n", "line 6 has 3 cells, and the header on line 1 has 4"),
        (table("a,b,t,y,z,notes", "{},{},x,{},{},") + "0.5,0.5,x, w,4,99,\n", "line 6 has 7 cells"),
        (table('"run","a","b","y"', '"{n}",{},{},{},{}'), "has 5 cells"),
        (table("a  b  y  z", "{}  {}  {}  {}  7.5"), "set the names apart by two spaces"),
        (table("a, mm,b,y,z"), "header on line 1 has 5 names"),
        (table("a,b,y,z,notes") + "0.5,0.5,1,234.5,99.5\n", "line 6 .* but most rows have 4"),
        (table("a,b,y,z,status", "{},{},{},{},ok") + "0.5,0.5,105,ok\n", "line 6 has 4 cells"),
        (table("run,a,b;y", "{n},{},{};{}"), "Text to Columns"),
    ],
)
def test_cells_that_may_have_shifted_are_refused(user, text, message):
    user.study(1, 'outputs = ["y"]')
    with pytest.raises(ValueError, match=message):
        read(text)


def test_missing_last_cells_are_pointed_out():
    with pytest.warns(FitWarning, match="line 6 has fewer cells"):
        assert read(table("a,b,y,z") + "0.5,0.5,4\n").outputs["y"].tolist() == [*Y, 4]
    with pytest.warns(FitWarning) as said:
        assert outputs(table("a,b,y,z", "{},{},{}")) == {"y": Y}
    assert "If z has no values" in str(said[0].message)


def test_separator_after_each_row_does_not_hide_a_name_cut_in_two(user):
    user.study(1, 'outputs = ["y"]')
    with pytest.warns(FitWarning, match="If a name is cut in two"):
        read(table("a,b,cost,total,y,z", "{},{},7,{},{},"))


@pytest.mark.parametrize(
    "cells", [(0.5, 0.5, "very fine", 4, ""), (0.5, 0.5, "fine", 4, "*" * 12)], ids=str
)
def test_aligned_row_that_lacks_a_result(user, cells):
    user.study(1, 'outputs = ["y", "z"]')
    style = "{:>12}{:>12}  {:<12}{:>12}{:>12}"
    rows = [("a", "b", "mesh", "y", "z"), *((a, b, str(a), y, z) for a, b, y, z in ROWS), cells]
    runs = read("".join(style.format(*row) + "\n" for row in rows))
    assert runs.outputs == {"y": approx([*Y, 4]), "z": approx([*Z, np.nan], nan_ok=True)}


def test_aligned_labels_with_spaces_beside_other_cells(user):
    warnings.filterwarnings("ignore", "cells is 'fine'")  # those runs happen to have the least y
    user.study(1, 'outputs = ["y"]')
    style = "{:>5}{:>10}{:>6}{:>7}{:>7}\n"
    meshes = ["very fine", "fine"] * 2
    rows = [(f"DP {n}", meshes[n], *row[:3]) for n, row in enumerate(ROWS)]
    text = "".join(style.format(*row) for row in [("name", "cells", "a", "b", "y"), *rows])
    assert outputs(text) == {"y": Y}


def test_short_numbers_that_are_the_least_by_chance_are_a_run():
    rows = [(0.6, 0.7, 3), (0.4, 0.1, 1), (0.5, 0.9, 4), (0.3, 0.4, 2), (0.3, 0.1, 1)]
    assert len(read("a,b,y\n" + "".join("{},{},{}\n".format(*row) for row in rows)).points) == 5


def with_y(cells, separator=","):
    rows = zip(*POINTS.T, cells, strict=True)
    return "\n".join(separator.join(map(str, row)) for row in ["aby", *rows]) + "\n"


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.09k", "950", "-2k", "1.5 k"], [1090, 950, -2000, 1500]),
        (["1.5n", "900p", "2µ", "3u"], [1.5e-9, 9e-10, 2e-6, 3e-6]),
        (["5m", "900u", "1.2", "7m"], [5e-3, 9e-4, 1.2, 7e-3]),
        (["950K", "1.2M", "3Meg", "1G"], [9.5e5, 1.2e6, 3e6, 1e9]),
        (["1,5k", "2,25k", "3k", "4k"], [1500, 2250, 3000, 4000]),
        (["(1.5)", "2.5", "(1,234.5)", "0"], [-1.5, 2.5, -1234.5, 0]),
        (["(1.5k)", "2e3k", "1e-3-", "4"], [-1500, 2e6, -1e-3, 4]),
        (["1.5-", "2.5", "(5%)", "1"], [-1.5, 2.5, -0.05, 1]),
    ],
)
def test_suffixes_and_brackets_with_one_reading(cells, values):
    with pytest.warns(FitWarning, match="is read as"):
        assert outputs(with_y(cells, ";"))["y"] == approx(values, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["5m", "6m", "7m", "8m"], "m may be a unit or stand for 1e-3"),
        (["300K", "310.5", "320.5", "330.5"], "K may be a unit"),
        (["1M", "2u", "3u", "4u"], "M may be a unit"),
        (["1.5", "[2.5]", "3.5", "4.5"], "not a plain number"),
        (["(1.5)", "-2.5", "3.5", "4.5"], "no minus signs"),
        (["(1.5)", "(2.5)", "(3.5)", "(4.5)"], "with positive numbers"),
    ],
)
def test_suffixes_and_brackets_with_two_readings(cells, cause):
    warnings.simplefilter("ignore", FitWarning)  # of the cells that are read
    with pytest.raises(ValueError, match=cause):
        read(with_y(cells))


def test_input_with_a_suffix_that_may_be_a_unit():
    with pytest.raises(ValueError, match="line 2: the input a = '5m' is not a number, as m may"):
        read("a,b,y\n5m,0.5,1\n")
