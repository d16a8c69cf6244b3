import numpy as np
import pandas as pd
import pytest

from esquad import FitWarning
from esquad._tables.column import read_column


@pytest.mark.parametrize(
    "text",
    [
        "speed\n1.5\n2\n4.25\n",
        "Mast 7\ntime;Speed [m/s]\n00:10;1,5\n00:20;2\n00:30;4,25\n",
        "# time speed\n1 1.5\n2 2\n3 4.25\n",
    ],
)
def test_column_of_any_table(tmp_path, text):
    (tmp_path / "mast.csv").write_text(text)
    assert read_column(tmp_path / "mast.csv", "speed").values.tolist() == [1.5, 2, 4.25]


def test_gaps_are_skipped_and_mistakes_are_named(tmp_path):
    path = tmp_path / "mast.csv"
    path.write_text("time,speed\n1,3\n2,NaN\n3,\n4,5\n")
    with pytest.warns(FitWarning, match="skipped 2 lines"):
        assert read_column(path, "speed").values.tolist() == [3, 5]
    with pytest.raises(ValueError, match="Is it 'speed'"):
        read_column(path, "sped")


SPEEDS = (6 * np.random.default_rng(0).weibull(2, 90)).round()
DAYS = pd.date_range("2024-01-01", periods=90)


@pytest.fixture
def mast(tmp_path):
    return tmp_path / "mast.csv"


@pytest.mark.parametrize(
    "labels",
    [DAYS[:60].strftime("%d %b %Y"), ["south" if day % 7 > 4 else "north" for day in range(60)]],
)
def test_measurements_with_other_labels_are_no_summaries(mast, labels):
    pd.DataFrame({"label": labels, "speed": SPEEDS[:60]}).to_csv(mast, index=False)
    assert read_column(mast, "speed").values.tolist() == SPEEDS[:60].tolist()


def test_mean_of_the_measurements_is_skipped(mast):
    labels, speeds = [*DAYS.strftime("%Y-%m-%d"), "Mittel"], [*SPEEDS, SPEEDS.mean().round(2)]
    pd.DataFrame({"day": labels, "speed": speeds}).to_csv(mast, index=False)
    with pytest.warns(FitWarning, match="skipped line 92"):
        assert read_column(mast, "speed").values.tolist() == SPEEDS.tolist()


@pytest.mark.parametrize(
    ("cells", "message"),
    [([-999], "line 2: speed = -999"), ([9999, -999] * 30, "speed = 9999"), (["5%"], "% sign")],
)
def test_slip_among_the_measurements_is_pointed_out(mast, cells, message):
    mast.write_text("\n".join(map(str, ["speed", *cells, *SPEEDS, ""])))
    with pytest.warns(FitWarning, match=message):
        read_column(mast, "speed")


def test_decimal_mark_comes_from_another_column_or_a_key(mast):
    mast.write_text("speed;height\n1,250;10,5\n2,500;11\n")
    assert read_column(mast, "speed").values.tolist() == [1.25, 2.5]
    mast.write_text("speed;height\n1,250;10\n2,500;11\n")
    with pytest.raises(ValueError, match='decimal = "point" or decimal = "comma"'):
        read_column(mast, "speed")
    assert read_column(mast, "speed", decimal="point").values.tolist() == [1250, 2500]


def test_study_file_names_the_sheet_of_its_samples(user):
    with pd.ExcelWriter("mast.xlsx") as book:
        for year in (1, 2):
            pd.DataFrame({"speed": year * SPEEDS}).to_excel(book, sheet_name=f"year {year}")
    law = '{ distribution = "samples", file = "mast.xlsx", column = "speed"%s }'
    user.study(1, wind=law % "")
    assert 'Name one with sheet = "..."' in user.refused("design", "study.toml")
    user.study(1, wind=law % ', sheet = "year 2", decimal = ","')
    assert 'must be "point" or "comma"' in user.refused("design", "study.toml")
    user.study(1, wind=law % ', sheet = "year 2"')
    y = user.outputs(user.design().eval("y = wind"))["y"]
    assert y["mean"] == pytest.approx(2 * SPEEDS.mean())


@pytest.mark.parametrize("scale", [1, 30])
def test_every_code_among_the_measurements_is_named(mast, scale):
    codes = [-999, 9999, -9999, -99.9, 1e30]
    mast.write_text("\n".join(map(str, ["speed", *codes, *scale * SPEEDS, ""])))
    with pytest.warns(FitWarning) as said:
        read_column(mast, "speed")
    (text,) = (str(warning.message) for warning in said)
    assert [f"speed = {code:g} " in text for code in codes] == [True] * 5
    assert text.count("speed = ") == 5
