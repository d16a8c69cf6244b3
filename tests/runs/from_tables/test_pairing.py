"""A file of results alone, and the design that it belongs to."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from tables.four_runs import DESIGN, Y, Z, outputs, read, table

from esquad import FitWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def study(user):
    user.study(1)


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        (table("y", "{2}"), {"y": Y}),
        (table("Results\n\npeak load", "{2}").replace(".", ","), {"peak load": Y}),
        (table("# y z", "{2} {3}"), {"y": Y, "z": Z}),
        (table("y;z", "{2};{3}") + ";\n;\n", {"y": Y, "z": Z}),
        (table("y", "{2}").replace("2.25", " \n2.25") + "```\n", {"y": Y}),
        (table("run,y", "{n},{2}"), {"y": Y}),
        (table("b,y", "{1},{2}"), {"y": Y}),
        (table(",y", "#{n},{2}"), {"y": Y}),
        *[
            (table("y", "{2}").replace(str(Y[row]), sign), {"y": [*Y[:row], np.nan, *Y[row + 1 :]]})
            for row, sign in [(0, "NaN"), (1, '""'), (2, "diverged"), (3, "#N/A")]
        ],
    ],
)
def test_results_are_joined_by_position(results, expected):
    for files in ((DESIGN, results), (results, DESIGN)):
        with pytest.warns(FitWarning, match="by position"):
            found = outputs(*files)
        assert found == {name: approx(x, nan_ok=True) for name, x in expected.items()}


def test_several_files_are_joined_by_position():
    def halves(text):
        header, *rows = text.splitlines(keepends=True)
        return header + "".join(rows[:2]), header + "".join(rows[2:])

    (one, two), (first, second) = halves(DESIGN), halves(table("y", "{2}"))
    earlier = halves(table("a,b,y", "{},{},{}"))[0]
    for files in [(one, first, two, second), (one, two, first, second), (earlier, two, second)]:
        with pytest.warns(FitWarning, match="by position"):
            assert outputs(*files) == {"y": Y}
    with pytest.warns(FitWarning, match="by position"):
        assert outputs(DESIGN, table("y", "{2}"), table("z", "{3}")) == {"y": Y, "z": Z}


def test_rows_with_their_own_order_are_not_joined_by_position():
    results = pd.DataFrame({"case": [1, 2, 3, 4], "y": Y})[::-1].to_csv(index=False)
    assert outputs(table("case,a,b", "{n},{},{}"), results) == {"y": Y}
    with pytest.raises(ValueError, match="not in the order of its case"):
        read(DESIGN, results)


def test_results_named_in_another_order_are_refused():
    results = pd.DataFrame({"file": [f"job{n}.out" for n in (1, 3, 2, 4)], "y": Y})
    with pytest.raises(ValueError, match="not in the order of its file"):
        read(DESIGN, results.to_csv(index=False))


def test_shared_names_join_results_of_only_some_runs(user):
    user.study(1, 'outputs = ["y"]')
    found = outputs(table("Case,a,b", "c{n},{},{}"), "case,y\nc4,4\nc1,1\nc2,2\n")
    assert found["y"] == approx([1, 2, np.nan, 4], nan_ok=True)


def test_batch_with_misnamed_inputs_is_not_joined_by_position():
    with pytest.raises(ValueError, match="no column for 'a', 'b'"):
        read(table("a,b,y", "{},{},{}"), table("A1,B1,y", "{1},{0},{3}"))


def test_results_need_names():
    with pytest.raises(ValueError, match="need a name above each column"):
        read(DESIGN, table("7.5", "{2}"))


def test_files_of_unequal_length_are_refused():
    with pytest.raises(ValueError, match=r"1\.csv has 5 rows of results, but 0\.csv has 4 runs"):
        read(DESIGN, table("y", "{2}") + "7\n")
