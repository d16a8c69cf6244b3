import pytest

from esquad import FitWarning
from esquad._files.tables.column import read_column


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
    assert read_column(tmp_path / "mast.csv", "speed").tolist() == [1.5, 2, 4.25]


def test_gaps_are_skipped_and_mistakes_are_named(tmp_path):
    path = tmp_path / "mast.csv"
    with pytest.raises(ValueError, match="no file"):
        read_column(path, "speed")
    path.write_text("time,speed\n1,3\n2,NaN\n3,\n4,5\n")
    with pytest.warns(FitWarning, match="skipped 2 lines"):
        assert read_column(path, "speed").tolist() == [3, 5]
    with pytest.raises(ValueError, match="Is it 'speed'"):
        read_column(path, "sped")
