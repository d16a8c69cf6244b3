import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import esquad
from replication import checks, drift
from replication.claims import exponential, method, piston
from replication.figures.exponential import draw
from replication.models import EXPONENTIAL
from replication.studies import illustrations
from replication.studies.trials import run_trials, summarise, trial_table
from replication.tables import read_table, write_table

RESULTS = Path(__file__).parents[2] / "results"


def committed(name):
    return read_table(RESULTS / f"{name}.csv")


def test_singular_draws_are_kept_and_shown():
    reference = esquad.project(esquad.Basis.total_order(EXPONENTIAL.inputs, 2), EXPONENTIAL)
    runs = trial_table(list(run_trials(EXPONENTIAL, 2, 3, [1, 1.5], 60, 0)), reference)
    square = runs.query("method == 'random' and ratio == 1")
    assert square["repetition"].tolist() == list(range(1, 61))
    assert square["singular"].any()
    assert (square["singular"] == (square["kappa"] > 1e6)).all()
    assert (square.loc[square["singular"], ["error", "kappa"]] == np.inf).all(axis=None)
    summary = summarise(runs)
    assert summary.query("method == 'random' and ratio == 1")["error_mean"].item() == np.inf
    legend = draw(summary)["figure3_errors"].legends[0]
    assert any("singular" in text.get_text() for text in legend.get_texts())


def test_sparse_grid_of_three_nodes_has_the_textbook_thirteen_points():
    assert len(illustrations.sparse_grid(3)) == 13


def test_each_cell_can_be_recomputed_from_the_repetitions():
    runs, comparison = committed("piston/runs"), committed("comparison")
    assert len(comparison) == 84
    for cell in comparison[comparison["source"] != "Table 2"].itertuples():
        _, k, ratio, name, quantity = cell.id.split("/")
        rows = runs.query(f"degree == {k[2:]} and ratio == {ratio[6:]} and method == '{name}'")
        column, _, statistic = quantity.partition("_")
        assert len(rows) == (20 if name == "random" else 1)
        assert cell.ours == pytest.approx(rows[column].agg(statistic or "mean"), rel=1e-8)


def test_committed_verdicts_hold_under_the_second_seed():
    comparison = committed("comparison")
    assert comparison["verdict"].tolist() == comparison["verdict_second_seed"].tolist()


def test_claims_follow_their_evidence():
    comparison, sweep = committed("comparison"), committed("exponential/summary")
    methods, ties = committed("selection/methods"), committed("selection/ties")
    effective = comparison["id"].str.contains("effective")
    worse = comparison.assign(band_median=comparison["band_median"].mask(effective, 1e9))
    assert piston.beats_random(comparison).verdict == "holds"
    assert piston.beats_random(worse).verdict == "fails"
    assert exponential.bounded_condition(sweep.query("degree < 20"), ties).verdict == "holds"
    assert exponential.bounded_condition(sweep, ties).verdict == "partly"
    assert method.lemma(methods.assign(lemma_bound=1)).verdict == "fails"


def test_checks_stop_on_a_wrong_value():
    names = "exponential/summary", "exponential/reference", "piston/summary", "piston/moments"
    *tables, moments = map(committed, names)
    with pytest.raises(ValueError, match="relative mean"):
        checks.check(*tables, moments * 1.005, committed("piston/sobol"))


@pytest.mark.parametrize(
    ("name", "change", "found"),
    [
        ("comparison", lambda t: t.assign(ours=t["ours"] * (1 + 1e-8)), None),
        ("comparison", lambda t: t.assign(ours=t["ours"] * 1.001), "ours"),
        ("comparison", lambda t: t.replace({"explained": "consistent"}), "verdict"),
        ("claims", lambda t: t.replace({"fails": "holds"}), "verdict"),
        ("piston/runs", lambda t: t[1:], "number of rows"),
        ("piston/runs", lambda t: t.assign(kappa=np.inf), "kappa"),
        ("new", lambda t: t, "one side only"),
    ],
)
def test_drift_allows_round_off_and_nothing_else(tmp_path, name, change, found):
    shutil.copytree(RESULTS, tmp_path, dirs_exist_ok=True)
    table = pd.DataFrame({"x": [1]}) if name == "new" else committed(name)
    write_table(change(table), tmp_path / f"{name}.csv")
    report = "\n".join(drift.differences(RESULTS, tmp_path))
    assert found in report if found else not report
