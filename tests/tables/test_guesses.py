"""A guess that could be wrong is announced with its remedy, and an ordinary file gets no word."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from tables.four_runs import Y, Z, outputs, read, table

from esquad import FitWarning
from esquad._tables.labels import label_codes

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def study(user):
    user.study(1)


@pytest.mark.parametrize(
    ("label", "cell"),
    [
        ("60/40", "40/60"),
        ("1/2", "2/1"),
        ("10-20-70", "70-20-10"),
        ("1.2.3", "3.2.1"),
        ("0/90", "90/0"),
        ("2024-01-02", "2024-02-01"),
        ("2024-01-02", "2024-02-01 00:00:00"),
        ("1/2/2024", "2/1/2024"),
        ("Jan-2", "Feb-1"),
    ],
)
def test_same_numbers_in_another_order_are_another_label(label, cell):
    assert np.isnan(label_codes([cell], [label, "80/20"])).all()


def with_label(user, label, cell):
    user.study(1, m=f'{{ distribution = "discrete", values = {json.dumps(["0", label])} }}')
    return read(f"m;y\n0;1\n{cell};2\n").points.tolist()


@pytest.mark.parametrize(
    ("label", "cell"), [("1/2", "2-Jan"), ("1.10", "1.1"), ("3-4", "3/4"), ("α-steel", "?-steel")]
)
def test_label_that_could_be_another_is_announced(user, label, cell):
    with pytest.warns(FitWarning, match=f"line 3: .* as '{label}'.*`values`"):
        assert with_label(user, label, cell) == [[0], [1]]


@pytest.mark.parametrize(("label", "cell"), [("true", "TRUE"), ("007", "7"), ("1.5", "1,5")])
def test_label_with_one_reading_needs_no_word(user, label, cell):
    assert with_label(user, label, cell) == [[0], [1]]


THOUSANDS = "a,b,y\n0,0,7.000\n1,0,8.000\n0,1,9.000\n"


@pytest.mark.parametrize(("mark", "mean"), [("comma", 8500), ("point", 8.5)])
def test_point_before_three_digits_between_semicolons(user, mark, mean):
    Path("runs.csv").write_text(THOUSANDS.replace(",", ";"))
    error = user.refused("fit", "study.toml", "runs.csv")
    assert "line 2: 7.000 could be 7 or 7000" in error
    assert "--decimal" in error
    assert user.outputs(Path("runs.csv"), "--decimal", mark)["y"]["mean"] == approx(mean)


def test_point_before_three_digits_between_tabs():
    with pytest.warns(FitWarning, match="7 or 7000, and is read as the first.*--decimal"):
        assert read(THOUSANDS.replace(",", "\t")).outputs["y"].tolist() == [7, 8, 9]


@pytest.mark.parametrize(
    "text",
    [THOUSANDS, THOUSANDS.replace(",", " "), THOUSANDS.replace(",", ";").replace("1;0", "0.5;0")],
)
def test_point_before_three_digits_that_is_plainly_decimal(text):
    assert read(text).outputs["y"].tolist() == [7, 8, 9]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Project,Pump,,Anna\na,b,y,", 1),
        ("Project,,,Anna\na,b,y,", 1),
        (",,,Anna\na,b,y,", 1),
        ("Project,Pump,,Anna\nDate,today,,Anna\na,b,y,", 2),
        ("a,b,y,\nchecked,,,Anna", 0),
    ],
)
def test_name_from_a_title_is_announced(user, header, row):
    with pytest.warns(FitWarning) as said:
        assert outputs(table(header)) == {"y": Y, "Anna": Z}
    assert "named 'Anna', from" in str(said[0].message)
    user.study(1, f"header = {row}")
    with pytest.warns(FitWarning, match="it has no name|as a note"):
        assert outputs(table(header)) == {"y": Y}


@pytest.mark.parametrize("header", [",,y,z\na,b,,", "a,b,,\n,,y,z", "Project,Pump,,Anna\na,b,y,z"])
def test_header_that_has_one_reading_needs_no_word(header):
    assert outputs(table(header)) == {"y": Y, "z": Z}


def test_percent_signs_under_a_name_that_is_in_percent():
    assert outputs(table("a,b,y", "{},{},{}%")) == {"y": approx(np.divide(Y, 100))}
    with pytest.warns(FitWarning, match=r"'4\.5%' in line 2 is read as 0\.045"):
        outputs(table("a,b,y [%]", "{},{},{}%"))


def test_runs_that_may_be_commented_out():
    text = table("run,a,b,y", "#case{n},{},{},{}")
    assert outputs(text) == {"y": Y}
    with pytest.warns(FitWarning, match="most rows start with #.*skiprows"):
        assert outputs(text.replace("#case4", "case4")) == {"y": Y}
