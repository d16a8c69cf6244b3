"""What reruns, on the quickest study, in a copy of the checkout with its committed results."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def checkout(tmp_path):
    for folder in ("config", "profiles", "workflow", "src", "results", "figures"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(ROOT / name, tmp_path)
    return tmp_path


def snakemake(checkout, *arguments):
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", "2"]
    done = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def rules_run(checkout, *arguments):
    status, output = snakemake(checkout, *arguments)
    assert status == 0, output
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


def edit(path):
    path.write_text(path.read_text(encoding="utf-8") + "\n# edited\n", encoding="utf-8")


def test_fresh_clone_regenerates_every_committed_file(checkout):
    planned = " ".join(re.findall(r"output: (.*)", snakemake(checkout, "--dry-run")[1]))
    committed = [*checkout.glob("results/**/*.*"), *checkout.glob("figures/*")]
    assert len(committed) > 40
    assert [path for path in committed if str(path.relative_to(checkout)) not in planned] == []


def test_reruns_follow_edits(checkout):
    tables, figures = "illustration_tables", "illustration_figures"
    assert {tables, figures} <= rules_run(checkout, "illustrations")
    assert rules_run(checkout, "illustrations") == set()
    edit(checkout / "src/replication/figures/style.py")
    assert rules_run(checkout, "illustrations", "--dry-run") == {figures, "illustrations"}
    for name in ("esquad/_selection/greedy.py", "replication/data/reported_values.csv"):
        edit(checkout / "src" / name)
        assert tables in rules_run(checkout, "illustrations")


def test_smoke_run_has_every_rule_and_writes_nothing_committed(checkout):
    smoke = "--dry-run", "--configfile", "config/smoke.yaml"
    assert rules_run(checkout, *smoke) == rules_run(checkout, "--dry-run")
    outputs = ", ".join(re.findall(r"output: (.*)", snakemake(checkout, *smoke)[1])).split(", ")
    assert all(output.startswith("build/smoke/") for output in outputs)


@pytest.mark.parametrize("setting", ["repetitions=0", "repetitons=5"])
def test_bad_configuration_is_refused(checkout, setting):
    status, output = snakemake(checkout, "--dry-run", "--config", setting)
    assert status != 0
    assert setting.split("=")[0] in output
