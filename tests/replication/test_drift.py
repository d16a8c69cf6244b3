import shutil

import numpy as np
import pandas as pd
import pytest
from committed import RESULTS, committed

from replication import drift
from replication.support.tables import write_table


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
