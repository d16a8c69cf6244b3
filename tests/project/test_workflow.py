"""What reruns, on the quickest study, in a copy of the checkout with its committed results."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def copy_checkout(target):
    for folder in ("config", "profiles", "workflow", "src", "results", "figures"):
        shutil.copytree(ROOT / folder, target / folder)
    for name in ("Snakefile", "CITATION.cff"):
        shutil.copy(ROOT / name, target)
    for path in target.rglob("*"):  # as from an archive, where no file is newer than another
        os.utime(path, (1e9, 1e9))
    return target


@pytest.fixture
def checkout(tmp_path):
    return copy_checkout(tmp_path)


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """One checkout for the tests that only plan a run, and so leave it as it was."""
    return copy_checkout(tmp_path_factory.mktemp("fresh"))


@pytest.fixture(scope="module")
def full_plan(fresh):
    return succeeds(fresh, "--dry-run")


def snakemake(checkout, *arguments):
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", "2"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}  # as a terminal mixes them
    done = subprocess.run(command, cwd=checkout, text=True, **streams)
    return done.returncode, done.stdout


def succeeds(checkout, *arguments):
    status, output = snakemake(checkout, *arguments)
    assert status == 0, output
    return output


def rules_in(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


def files_in(output):
    return ", ".join(re.findall(r"output: (.*)", output)).split(", ")


def rules_run(checkout, *arguments):
    return rules_in(succeeds(checkout, *arguments))


def edit(path):
    path.write_text(path.read_text(encoding="utf-8") + "\n# edited\n", encoding="utf-8")


def test_fresh_clone_regenerates_every_committed_file(fresh, full_plan):
    planned = files_in(full_plan)
    committed = [*fresh.glob("results/**/*.*"), *fresh.glob("figures/*")]
    assert len(committed) > 40
    assert [path for path in committed if str(path.relative_to(fresh)) not in planned] == []


def test_replication_is_the_paper_alone(fresh):
    planned = rules_run(fresh, "replication", "--dry-run")
    assert {"article", "results_page", "checks"} <= planned
    assert not {"accuracy", "learning"} & planned


def test_search_is_no_part_of_the_default_run(fresh, full_plan):
    assert {"recovered", "chance"} <= rules_in(full_plan)
    assert "search_part" in rules_run(fresh, "search", "--dry-run") - rules_in(full_plan)


def test_reruns_follow_edits(checkout):
    tables, figures = "illustration_tables", "illustration_figures"
    output = succeeds(checkout, "illustrations")
    assert rules_in(output) == {tables, figures}
    assert "greedy.py" not in output
    assert len(output) < 1000
    assert rules_run(checkout, "illustrations") == set()
    edit(checkout / "src/replication/presentation/figures/style.py")
    planned = rules_run(checkout, "illustrations", "--dry-run")
    assert planned == {"all_code", figures, "illustrations"}
    for name in ("esquad/_selection/greedy.py", "replication/data/reported_values.csv"):
        edit(checkout / "src" / name)
        rules_run(checkout, "environment")  # another target may be the first to see the edit
        assert tables in rules_run(checkout, "illustrations")


def test_a_step_that_fails_shows_its_cause(checkout):
    pivots = checkout / "src/replication/data/authors_pivots.csv"
    pivots.write_text(pivots.read_text().replace("2,1,40\n", "2,1,41\n"))
    status, output = snakemake(checkout, "recovered")
    assert status != 0
    assert "row 41 is no pivot at step 1" in output


def test_run_ends_with_the_verdict_and_whether_its_tables_agree(checkout):
    def last_line(*arguments):
        return succeeds(checkout, *arguments).splitlines()[-1]

    # The committed results stand in for a run.
    succeeds(checkout, "all_code")
    (checkout / "build/verdict.txt").write_text("The verdict.\n")
    succeeds(checkout, "--touch")
    assert rules_run(checkout, "--dry-run") == {"agreement", "all"}
    for _ in range(2):  # the second time, nothing is left to make
        *_, verdict, agreement = succeeds(checkout).splitlines()
        assert verdict == "The verdict."
        assert "tables agree with the published ones" in agreement
    assert last_line("replication") == "The verdict."
    assert "published" not in last_line("--dry-run")
    assert "not comparable" in last_line("--config", "comparable=False")
    table = checkout / "workflow/published/comparison.csv"
    table.write_text(table.read_text().replace(",2187,2187,", ",2187,2188,", 1))
    assert "(piston/k=2/grid_points), ours: was 2188.0, now 2187.0" in last_line()


@pytest.mark.parametrize("version", [(3, 10, 0), (3, 15, 0)])
def test_make_refuses_a_python_that_the_pins_do_not_support(tmp_path, version):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    pretend = f"import sys; sys.version_info = {version}; exec(sys.argv[2])"
    (tmp_path / "other.py").write_text(pretend)
    command = ["make", "setup", f"PYTHON={sys.executable} other.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode != 0
    assert "Python 3.11 to 3.14" in done.stderr
    assert not (tmp_path / ".venv").exists()


def test_smoke_run_has_every_rule_and_writes_nothing_committed(fresh, full_plan):
    plan = succeeds(fresh, "--dry-run", "--configfile", "config/smoke.yaml")
    assert rules_in(plan) == rules_in(full_plan)
    assert all(name.startswith("build/smoke/") for name in files_in(plan))


@pytest.mark.parametrize("setting", ["repetitions=0", "repetitons=5"])
def test_bad_configuration_is_refused(fresh, setting):
    status, output = snakemake(fresh, "--dry-run", "--config", setting)
    assert status != 0
    assert setting.split("=")[0] in output
