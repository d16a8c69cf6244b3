"""The commands and examples in the docs, run as a reader would run them."""

import doctest
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def follow(page, folder, commands):
    """Standard output, with the page's study file and the examples at hand."""
    unwanted = shutil.ignore_patterns("work", ".snakemake")
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=unwanted)
    for study in blocks(page, "toml"):
        (folder / "study.toml").write_text(study, encoding="utf-8")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-e", "-c", "".join(commands)],
        cwd=folder,
        env=os.environ | {"PATH": path, "LC_ALL": "C.UTF-8"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_readme_leads_from_a_study_file_to_sobol_indices(tmp_path):
    commands = [block for block in blocks("README.md", "sh") if "esquad fit" in block]
    assert "Sobol indices" in follow("README.md", tmp_path, commands)


def test_tutorial_prints_what_it_shows(tmp_path):
    page = "docs/tutorial.md"
    output = follow(page, tmp_path, blocks(page, "sh"))
    shown = blocks(page, "text")
    assert shown
    assert [block for block in shown if block not in output] == []
    beam = 1200 * 2.05**3 / (3 * 190e9 * 8e-6)
    assert float(output.split(",")[-1]) == pytest.approx(beam, rel=2e-3)


def test_formats_study_file_gives_a_design(tmp_path):
    follow("docs/formats.md", tmp_path, blocks("docs/formats.md", "sh"))
    assert len((tmp_path / "design.csv").read_text().splitlines()) == 13


def test_example_workflow_survives_its_crashed_run(tmp_path):
    summary = follow("docs/example.md", tmp_path, blocks("docs/example.md", "sh"))
    assert ("No result for run" in summary, "distance: learned from" in summary) == (True, True)
    saved = json.loads((tmp_path / "examples/own_simulator/work/surrogate.json").read_text())
    assert [output["name"] for output in saved["outputs"]] == ["distance", "height"]


def test_library_reference():
    result = doctest.testfile(
        str(ROOT / "docs/library.md"), module_relative=False, encoding="utf-8"
    )
    assert result.attempted
    assert not result.failed
