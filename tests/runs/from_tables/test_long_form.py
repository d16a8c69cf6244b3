"""Several rows at one point: the steps of a curve, or repeats of a noisy model."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from esquad import FitWarning
from esquad._runs.from_tables import run_table
from esquad._study.study import read_study_file
from esquad._tables.table import Hints

pytestmark = pytest.mark.filterwarnings("error")

DESIGN = pd.DataFrame(np.random.default_rng(0).random((8, 2)), columns=["a", "b"])
DESIGN.insert(0, "run", range(1, 9))
LONG = DESIGN.merge(pd.DataFrame({"step": range(11)}), how="cross").eval("level = a * step + b")


@pytest.fixture(autouse=True)
def study(user):
    user.study(1)


def read(*tables):
    paths = [Path(f"{number}.csv") for number in range(len(tables))]
    for path, table in zip(paths, tables, strict=True):
        table.to_csv(path, index=False)
    return run_table.read_runs(paths, read_study_file(Path("study.toml")), Hints())


def curves(*tables):
    with pytest.warns(FitWarning) as said:
        runs = read(*tables)
    assert "results as curves" in str(said[0].message)
    return runs


def assert_levels(runs, steps=range(11), count=8):
    a, b = runs.points.T
    assert len(a) == count
    assert runs.outputs == {f"level[{t}]": approx(a * t + b) for t in steps}


def test_row_for_each_step_is_fitted_as_a_curve(user, monkeypatch):
    monkeypatch.setattr(run_table, "MAX_ROWS", 8)
    user.study(1, 'outputs = ["level"]')
    result = user.fit(LONG)
    assert (result["runs_used"], list(result["curves"])) == (8, ["level"])
    assert result["outputs"]["level[10]"]["mean"] == approx(5.5)


@pytest.mark.parametrize(
    "tables",
    [
        [LONG.drop(columns="run")],
        [LONG.assign(run=range(88))],
        [LONG.sample(frac=1, random_state=0)],
        [LONG.sort_values(["step", "run"]).rename(columns={"step": "Schritt"})],
        [LONG.assign(step=pd.Timestamp("2024-01-01") + pd.to_timedelta(LONG.step, "D"))],
        [DESIGN, LONG[["run", "step", "level"]]],
        [DESIGN[["a", "b"]], LONG[["step", "level"]]],
        [rows for _, rows in LONG.groupby("run")],
        [rows for _, rows in LONG.groupby("step")],
        [LONG.rename(columns={"step": "Sample time [s]"})],
        [LONG.assign(step="t" + LONG.step.astype(str)).rename(columns={"step": "when"})],
        [LONG.assign(step=LONG.step.map("2024-01-{:02}".format))[::-1]],
    ],
)
def test_steps_in_any_layout(tables):
    assert_levels(curves(*tables))


def test_noisy_curves_keep_their_repeats():
    twice = pd.concat([LONG.assign(rep=1), LONG.assign(rep=2)]).drop(columns="run")
    assert_levels(curves(twice.drop(columns="rep")), count=16)
    assert_levels(curves(twice), count=16)


def test_steps_of_each_runs_own_are_interpolated():
    times = LONG.step + np.random.default_rng(1).random(88) * LONG.step.between(1, 9) / 2
    assert_levels(curves(LONG.assign(step=times).eval("level = a * step + b")))


def test_steps_in_milliseconds_since_1970():
    runs = curves(LONG.assign(step=1_700_000_000_000 + LONG.step))
    assert runs.outputs["level[1700000000010]"] == approx(10 * DESIGN.a + DESIGN.b)


def test_batches_of_repeats_with_a_date_each_stay_repeats():
    warnings.filterwarnings("ignore", ".*not fitted")
    noise = np.random.default_rng(2).normal(size=(2, 8))
    batches = [DESIGN.assign(date=f"2024-01-0{n + 1}", y=DESIGN.a + noise[n]) for n in (0, 1)]
    assert len(read(*batches).points) == 16


def test_run_that_ends_early_has_no_later_results():
    runs = curves(LONG.query("run != 3 or step < 5"))
    assert np.isnan(runs.outputs["level[5]"]).tolist() == (DESIGN.run == 3).tolist()
    assert np.isfinite(runs.outputs["level[4]"]).all()


def test_few_steps_of_which_one_is_missing_or_repeated():
    few = LONG.query("step < 3")
    assert list(curves(few.drop(1)).outputs) == ["level[0]", "level[1]", "level[2]"]
    assert list(curves(pd.concat([few, few[1:2]])).outputs) == ["level[0]", "level[1]", "level[2]"]


def test_time_stamps_of_repeats_are_no_steps():
    table = LONG[["a", "b"]].assign(time=np.arange(88) * 1.5, y=np.random.default_rng(0).random(88))
    warnings.simplefilter("ignore", FitWarning)
    assert len(read(table).points) == 88


def test_other_columns_go_with_their_run_or_step(user):
    user.study(1, 'failed = ["diverged"]')
    status = np.where((LONG.run == 2) & (LONG.step == 4), "diverged", "ok")
    runs = curves(LONG.assign(mass=2 * LONG.a, status=status, **{"d(level)/d(a)": LONG.step}))
    assert runs.outputs["mass"] == approx((2 * DESIGN.a).where(DESIGN.run != 2), nan_ok=True)
    assert runs.gradients["level[3]"][0, 0] == 3


@pytest.mark.parametrize("name", ["rep", "seed", "k", "Wiederholung", "time", None])
@pytest.mark.parametrize("seed", range(3))
def test_repeats_of_a_noisy_model_stay_repeats(name, seed):
    warnings.filterwarnings("ignore", ".*not fitted")
    random = np.random.default_rng(seed)
    table = LONG[["a", "b"]].assign(y=LONG.a + random.normal(size=88) * LONG.b)
    table["broke"] = random.integers(2, size=88)
    if name:
        table[name] = random.integers(3, 9, 88) if name == "time" else LONG.step
    runs = read(table)
    assert runs.outputs["y"] == approx(table.y)
    assert name == "time" or name not in runs.outputs


def test_pairs_of_repeats_that_rise_by_chance():
    warnings.filterwarnings("ignore", ".*not fitted")
    pairs = LONG.query("step < 2 and run < 5").rename(columns={"step": "k"})
    assert len(read(pairs).points) == 8


def test_column_that_counts_too_few_steps_to_tell_is_no_output():
    with pytest.warns(FitWarning, match="'x' .*name it `step`"):
        runs = read(LONG.query("step < 2").rename(columns={"step": "x"}))
    assert list(runs.outputs) == ["level"]


def test_shared_seeds_are_no_steps():
    noise = np.random.default_rng(0).normal(size=11)[LONG.step]
    table = LONG[["a", "b"]].assign(seed=LONG.step, y=LONG.a + noise)
    assert len(read(table).points) == 88


def test_steps_that_no_column_counts_are_pointed_out():
    with pytest.warns(FitWarning, match="level follows their order"):
        read(LONG.drop(columns="step"))


@pytest.mark.parametrize("one_file", [True, False])
def test_fixed_grid_and_each_runs_own_end_time(one_file):
    ends = DESIGN.assign(step=10 + DESIGN.a).eval("level = a * step + b")
    table = pd.concat([LONG, ends]).sort_values(["run", "step"])
    with pytest.warns(FitWarning) as said:
        assert_levels(read(*([table] if one_file else [x for _, x in table.groupby("run")])))
    assert "not fitted: 8 steps that fewer than 3 runs have" in str(said[-1].message)


def test_steps_have_the_tables_decimal_mark_though_outputs_are_listed(user):
    user.study(1, 'outputs = ["level"]')
    table = LONG.assign(step=LONG.step / 2).to_csv(index=False, sep=";", float_format="%.3f")
    assert list(user.outputs(table.replace(".", ",")))[1:4] == [
        f"level[{t}]" for t in (0.5, 1, 1.5)
    ]
