"""The method on one page, against the library and the replication's table."""

import runpy
from pathlib import Path

import pytest
from committed import committed

import esquad
from replication.experiments.models import PISTON

ROOT = Path(__file__).parents[2]
SCRIPT = ROOT / "examples/paper_method.py"


@pytest.mark.parametrize(("degree", "ratio"), [(2, 1), (2, 1.15), (3, 1.25)])
def test_it_gives_the_librarys_fit(degree, ratio):
    coefficients, kappa = runpy.run_path(SCRIPT)["effective_fit"](degree, ratio)
    design = esquad.subsample(esquad.Basis.total_order(PISTON.inputs, degree))
    fit = esquad.fit(design, PISTON(design.points), prune=ratio)
    assert coefficients == pytest.approx(fit.coefficients, abs=1e-10)
    assert kappa == pytest.approx(fit.condition_number)


def test_it_prints_our_row_of_table_3_as_the_manual_shows(capsys):
    runpy.run_path(SCRIPT, run_name="__main__")
    printed = capsys.readouterr().out
    ours = committed("comparison").set_index("id")["ours"]
    error, kappa = (ours[f"piston/k=2/ratio=1.00/effective/{name}"] for name in ("error", "kappa"))
    assert f"error {error:.4f}, condition number {kappa:.3f}" in printed
    page = (ROOT / "docs/replication/method.md").read_text(encoding="utf-8")
    assert f"```python\n{SCRIPT.read_text(encoding='utf-8')}```\n\n```text\n{printed}```" in page
