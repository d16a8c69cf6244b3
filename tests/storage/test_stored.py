import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import esquad
from esquad._surrogate.surrogate import unwrapped

# Written by the first release of each format. Never regenerate them: users have such files.
STORED = Path(__file__).parents[1] / "study/stored"
VERSION_1 = STORED / "version1"


def polynomial(table):
    return table.eval("u + n * t + l + w * g + b * b + r * o + c").to_numpy()


def test_surrogate_of_version_1_still_predicts(user):
    table = user.table("predict", VERSION_1 / "surrogate.json", VERSION_1 / "design.csv")
    assert table.y.to_numpy() == approx(polynomial(table), rel=1e-10)


def test_study_and_design_of_version_1_still_fit_and_lengthen(user):
    Path("study.toml").write_bytes((VERSION_1 / "study.toml").read_bytes())
    design = pd.read_csv(VERSION_1 / "design.csv")
    assert user.design("--runs", 60)[:55].to_numpy() == approx(design.to_numpy(), rel=1e-9)
    stored = json.loads((VERSION_1 / "surrogate.json").read_text())["outputs"][0]["statistics"]
    y = user.outputs(design.assign(y=polynomial(design)))["y"]
    assert (y["mean"], y["variance"]) == approx((stored["mean"], stored["variance"]))
    assert y["sobol_total"] == approx(stored["sobol_total"])


def test_surrogate_of_version_1_loads_with_its_statistics_and_saves_again(tmp_path):
    document = json.loads((VERSION_1 / "surrogate.json").read_text())
    stated, design = document["outputs"][0]["statistics"], pd.read_csv(VERSION_1 / "design.csv")
    esquad.save(tmp_path / "again.json", esquad.load(VERSION_1 / "surrogate.json"))
    for path in (VERSION_1 / "surrogate.json", tmp_path / "again.json"):
        y = esquad.load(path)["y"]
        assert y(design) == approx(polynomial(design), rel=1e-10)
        assert (y.mean, y.variance, y.loo_error) == (stated["mean"], stated["variance"], None)
        assert y.sobol_total | {"c": 0} == approx(stated["sobol_total"])
    again = json.loads((tmp_path / "again.json").read_text())["inputs"]
    for before, after in zip(document["inputs"], again, strict=True):
        assert {key: after[key] for key in before} == before


def later_models(x):
    if "a" in x:
        return {"bell": 1 / (1 + x.a**2) - 0.2, "margin": 2 - (1 + x.a) / x.k}
    steel = x.material == "steel"
    return {"y": (1 + steel) * x.wind / x.k**0.5, "cost": 2 * steel + x.wind - 8}


@pytest.mark.parametrize("version", [2, 3])
def test_later_version_opens_whole_and_saves_again(user, version):
    folder = STORED / f"version{version}"
    document = json.loads((folder / "surrogate.json").read_text())
    points = pd.read_csv(folder / "runs.csv").eval("k = 0.9 * k")
    esquad.save("again.json", esquad.load(folder / "surrogate.json"))
    again = json.loads(Path("again.json").read_text())
    assert document["version"] == again["version"] == version
    for before, after in zip(document["outputs"], again["outputs"], strict=True):
        stated, name = before["statistics"], before["name"]
        for key, value in stated.items():
            rounded = key.startswith("sobol") or key == "variance"
            found = after["statistics"][key]
            assert flat(found) == approx(flat(value)) if rounded else found == value
        for path in (folder / "surrogate.json", "again.json"):
            predicted = esquad.load(path)[name](points)
            assert predicted == approx(later_models(points)[name].to_numpy(), rel=1e-3, abs=1e-3)


def flat(value):
    return pd.json_normalize({"": value}).iloc[0].to_dict()


@pytest.mark.parametrize("version", [2, 3])
def test_study_and_runs_of_a_later_version_still_fit(user, version):
    folder = STORED / f"version{version}"
    report = user.succeeds("fit", folder / "study.toml", folder / "runs.csv", "--json").stdout
    for output in json.loads((folder / "surrogate.json").read_text())["outputs"]:
        found = json.loads(report)["outputs"][output["name"]]
        assert found["variance"] == approx(output["statistics"]["variance"], rel=0.01)


def test_version_4_gives_the_predictions_and_intervals_that_it_first_gave(user):
    """It has every kind of factor and of posterior, a label, a logarithm and derivatives."""
    folder = STORED / "version4"
    expected = pd.read_csv(folder / "predicted.csv")
    esquad.save("again.json", esquad.load(folder / "surrogate.json"))
    for path in folder / "surrogate.json", "again.json":
        table = user.table("predict", path, folder / "runs.csv", "--interval", 0.95)
        assert table.iloc[:, 3:].to_numpy() == approx(expected.to_numpy(), rel=1e-4, abs=1e-6)


def test_version_4_with_directions_gives_what_it_first_gave(tmp_path):
    folder = STORED / "version4_directions"
    table = pd.read_csv(folder / "predicted.csv")
    esquad.save(tmp_path / "again.json", esquad.load(folder / "surrogate.json"))
    for path in folder / "surrogate.json", tmp_path / "again.json":
        y, points = esquad.load(path)["y"], table[["a", "b", "c"]]
        found = np.column_stack([y(points), *y.prediction_interval(points)])
        assert found == approx(table[["y", "low", "high"]].to_numpy(), abs=1e-4)


@pytest.mark.parametrize("version", [2, 3, 4])
def test_damaged_file_is_refused_or_unchanged(tmp_path, version):
    """Each list in turn loses its last item."""
    text = (STORED / f"version{version}" / "surrogate.json").read_text()
    whole = esquad.load(STORED / f"version{version}" / "surrogate.json")
    points, refused = pd.read_csv(STORED / f"version{version}" / "runs.csv"), 0
    for last in re.finditer(r", [^][,{}]+(?=\](?!, \[))", text):
        (tmp_path / "cut.json").write_text(text[: last.start()] + text[last.end() :])
        try:
            loaded = esquad.load(tmp_path / "cut.json")
        except ValueError as error:
            refused += "is damaged" in str(error)
        else:
            assert all(loaded[name](points) == approx(whole[name](points)) for name in whole)
    assert refused > 20


class Ramp(stats.rv_continuous):
    """A class that no other process has."""

    def _pdf(self, x):
        return 2 * x

    def _cdf(self, x):
        return x**2

    def _ppf(self, u):
        return np.sqrt(u)


def test_any_distribution_is_saved_for_another_process(user):
    inputs = {
        "own": Ramp(a=0, b=1)(),
        "new": stats.Mixture([stats.Normal(mu=0), stats.Normal(mu=3)]),
        "bins": stats.rv_histogram(([1, 1], [0, 1, 4]), density=False),
    }
    low, high = (esquad.Basis.total_order(inputs, degree) for degree in (1, 3))
    made = {
        "sum": esquad.project(low, lambda x: x.sum(axis=1)),
        "product": esquad.project(high, lambda x: x.prod(axis=1)),
    }
    esquad.save("fit.json", made)
    script = "import esquad; print(esquad.load('fit.json')['product'].mean)"
    assert float(subprocess.check_output([sys.executable, "-c", script])) == approx(1.5)
    Path("points.csv").write_text("bins,own,new\n2,0.5,3\n")
    table = user.table("predict", "fit.json", "points.csv")
    assert (table["sum"][0], table["product"][0]) == approx((5.5, 3))
    loaded = esquad.load("fit.json")["product"]
    assert type(loaded) is esquad.Surrogate
    assert loaded.sobol_total == made["product"].sobol_total
    assert esquad.subsample(loaded.basis).points == approx(esquad.subsample(high).points)


def test_save_refuses_what_it_cannot_keep(user):
    def surrogate(**inputs):
        return esquad.project(esquad.Basis.total_order(inputs, 1), lambda x: x[:, 0])

    one = surrogate(x=stats.norm())
    Path("runs.csv").write_text("x,y\n1,2\n")
    for path, surrogates, message in [
        ("runs.csv", {"y": one}, "not a saved surrogate"),
        ("fit.json", one, "must map names"),
        ("fit.json", {"y": one, "z": surrogate(w=stats.norm())}, "different inputs"),
        ("fit.json", {"y": one, "z": surrogate(x=stats.norm(0, 2))}, "different distributions"),
    ]:
        with pytest.raises(ValueError, match=message):
            esquad.save(path, surrogates)
    assert [path.name for path in Path().iterdir()] == ["runs.csv"]
    assert Path("runs.csv").read_text() == "x,y\n1,2\n"


def test_frozen_noise_and_least_squares_posterior_open():
    """Of 2 x plus normal noise of 0.2, from 60 runs."""
    surrogate = esquad.load(STORED / "version1_noisy/surrogate.json")["y"]
    assert surrogate.noise_variance == approx(0.04, rel=0.3)
    assert np.ravel(surrogate.prediction_interval([0.5])) == approx([0.6, 1.4], abs=0.08)


def test_interval_on_the_standard_deviation_is_saved_and_shown(tmp_path):
    old = esquad.load(STORED / "version4_directions/surrogate.json")["y"]
    assert old.intervals.std is None
    ends = replace(unwrapped(old).intervals, std=(0.125, 2.5))
    esquad.save(tmp_path / "fit.json", {"y": replace(old, intervals=ends)})
    new = esquad.load(tmp_path / "fit.json")["y"]
    assert new.intervals.std == (0.125, 2.5)
    assert "(0.125 to 2.5)" in new.summary()
    assert "(0.125 to 2.5)" in new._repr_html_()


def test_version_5_keeps_its_bound_its_given_inputs_and_its_runs(tmp_path):
    """Of max(0, a + b - 1 + steel / 4), given b from 0.25 to 0.75 and no steel. Run 4 failed."""
    frozen = STORED / "version5/surrogate.json"
    esquad.save(tmp_path / "again.json", esquad.load(frozen))
    for path in frozen, tmp_path / "again.json":
        y = esquad.load(path)["y"]
        assert y([[0.1, 0.1, "alloy"], [0.9, 0.6, "steel"]]) == approx([0, 0.75], abs=1e-4)
        assert (y.mean, y.probability_above(0)) == approx((13 / 96, 0.5), abs=2e-3)
        assert y.intervals.std[0] < y.std < y.intervals.std[1]
        assert (y.points.shape, np.flatnonzero(np.isnan(y.values)).tolist()) == ((24, 3), [3])
