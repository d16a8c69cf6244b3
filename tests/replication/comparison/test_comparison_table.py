import numpy as np
import pandas as pd
import pytest
from committed import committed

from replication.comparison.table import without_hindsight


def test_each_cell_can_be_recomputed_from_the_repetitions():
    runs, comparison = committed("piston/runs"), committed("comparison")
    assert len(comparison) == 84
    for cell in comparison[comparison["source"] != "Table 2"].itertuples():
        _, k, ratio, name, quantity = cell.id.split("/")
        rows = runs.query(f"degree == {k[2:]} and ratio == {ratio[6:]} and method == '{name}'")
        column, _, statistic = quantity.partition("_")
        assert len(rows) == (20 if name == "random" else 1)
        assert cell.ours == pytest.approx(rows[column].agg(statistic or "mean"), rel=1e-8)


def test_second_seed_changes_a_verdict_only_at_the_edge_of_its_band():
    comparison = committed("comparison")
    changed = comparison[comparison["verdict"] != comparison["verdict_second_seed"]]
    assert not changed["band_percentile"].between(2, 98).any()
    assert "unexplained" not in set(comparison["verdict_second_seed"])


def test_value_moved_by_its_power_is_at_the_end_of_its_band():
    cells = committed("comparison").query("verdict == 'consistent'")
    printed = cells["paper"].astype(float)
    assert np.allclose(printed * cells["factor_up"], cells["band_high"])
    assert np.allclose(printed / cells["factor_down"], cells["band_low"])


def test_counts_without_hindsight():
    cells = pd.DataFrame(
        [
            ("reproduced", "digits", "digits"),
            ("consistent", "statistical", "statistical"),
            ("consistent", "none", "statistical"),
            ("consistent", "none", "none"),
            ("explained", "none", "digits"),
        ],
        columns=["verdict", "own_order_match", "all_match"],
    )
    assert without_hindsight(cells).to_numpy().tolist() == [
        ["nothing", 1, 3, 1, 0],
        ["shuffled order", 1, 1, 2, 1],
        ["conventions", 1, 3, 0, 1],
        ["both", 1, 1, 0, 3],
    ]
