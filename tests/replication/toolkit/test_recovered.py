"""The authors' pivots, the values that they give, and the search that finds them."""

import numpy as np
import pandas as pd
import pytest
from committed import committed

from replication.experiments.images import Images
from replication.experiments.models import PISTON
from replication.experiments.pivots import legendre_matrix
from replication.experiments.problem import Problem
from replication.internals import pivot_rows
from replication.support.printed import data_table, gives_digits, with_id_parts
from replication.toolkit import recovered
from replication.toolkit.search import search
from replication.toolkit.search_summary import summarise


@pytest.fixture(scope="module")
def problem():
    return Problem.of(PISTON, 2, 5)


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_every_column_is_that_of_a_plain_fit_by_numpy(degree):
    problem, pivots = Problem.of(PISTON, degree, 5), recovered.authors_pivots(degree)
    listed = data_table("toolkit_term_order").query("degree == @degree").iloc[:, 2:]
    theirs = [problem.indices.tolist().index(term) for term in listed.to_numpy().tolist()]

    def measures(ratio, scaling=True, order=True, overflow=True):
        rows = np.arange(problem.rows.size)[pivots.astype(np.int16) if overflow else pivots]
        terms = (theirs if order else sorted(theirs))[: round(len(rows) / ratio)]
        matrix, right_side = problem.rows.take(rows)[:, terms], problem.right_side[rows]
        scale = np.sum(matrix**2, axis=1) ** -scaling
        x, *_, values = np.linalg.lstsq(matrix * scale[:, None], right_side * scale)
        return [np.linalg.norm(x - problem.reference[terms]), values[0] / values[-1]]

    table = with_id_parts(committed("piston/recovered")).query("degree == @degree")
    assert len(table) == 6
    for ratio, pair in table.groupby("ratio"):
        assert all(map(gives_digits, measures(ratio), pair["paper"]))
        assert list(pair["recovered"]) == pytest.approx(measures(ratio))
        assert list(pair["corrected"]) == pytest.approx(measures(ratio, False, False, False))
        for name in ("scaling", "order", "overflow"):
            assert list(pair[f"without_{name}"]) == pytest.approx(measures(ratio, **{name: False}))


def test_comparison_has_the_recovered_values_in_the_effective_cells_alone():
    comparison = committed("comparison").set_index("id")["recovered"].dropna()
    assert (
        comparison.to_dict() == committed("piston/recovered").set_index("id")["recovered"].to_dict()
    )
    assert comparison.index.str.contains("effective").sum() == 18


def test_numpys_matrix_has_the_rows_of_the_librarys(problem):
    rows = np.arange(0, problem.rows.size, 7)
    ours, plain = problem.rows.take(rows), legendre_matrix(7, 2)[rows]
    assert plain @ plain.T == pytest.approx(ours @ ours.T)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: np.r_[rows[:20], 0, rows[21:]], "row 0 is no pivot at step 20"),
        (lambda rows: np.r_[rows[:-1], rows[0]], "is no pivot at step 35"),
        (lambda rows: rows[::-1], "is no pivot at step 0"),
        (lambda rows: rows[:-1], "must list 36 rows"),
        (lambda rows: np.r_[rows[:-1], rows[-1] - 2187], "must list 36 rows"),
    ],
)
def test_a_row_that_is_no_pivot_stops_the_run(monkeypatch, spoil, message):
    spoiled = spoil(recovered.authors_pivots(2))
    monkeypatch.setattr(recovered, "authors_pivots", lambda _: spoiled)
    with pytest.raises(ValueError, match=message):
        recovered.recover([2], 5, 1, 0)


def test_search_finds_the_authors_design_in_its_part_and_in_no_other(problem):
    images, kept = Images(problem, pivot_rows(problem.rows)), recovered.authors_pivots(2)
    number = next(
        number
        for number, permutation in enumerate(images.permutations)
        if (np.sort(images.permuted(permutation)) == np.sort(kept)).all(axis=1).any()
    )
    for part, matches in [(number % 720, 1), ((number + 1) % 720, 0)]:
        found = search(2, part, 720, 5)
        tables = summarise([found["covered"]], [found["candidates"]], 5)
        summary = tables["summary"].iloc[0]
        assert summary["images"] == 7 * 128
        assert summary["matches"] == summary["matches_kept_design"] == matches
        listed = [set(map(int, rows.split())) for rows in tables["matches"]["pivots"]]
        assert listed == [set(kept)] * matches


def test_a_near_miss_counts_as_a_hundredth_of_a_match(problem):
    designs = [recovered.authors_pivots(2), pivot_rows(problem.rows)]  # one near, and one far
    listed = [" ".join(map(str, rows)) for rows in designs]
    missed = {"degree": 2, "values_matched": 5, "is_kept_design": False, "pivots": listed}
    covered = {"degree": 2, "images": 2, "error_low": 0, "error_high": 1, "cpu_seconds": 1}
    summary = summarise([pd.DataFrame([covered])], [pd.DataFrame(missed)], 5)["summary"]
    assert summary["expected_from_near_misses"].item() == 0.01
