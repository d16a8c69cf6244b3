import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import esquad

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("results/**/*.md")]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_pins_environment_and_declared_dependencies_agree():
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", read("requirements.txt"), re.MULTILINE))
    project = tomllib.loads(read("pyproject.toml"))["project"]
    extras = project["optional-dependencies"]
    declared = map(Requirement, project["dependencies"] + extras["workflow"] + extras["test"])
    needed = {need.name: need.specifier for need in declared if need.name != "esquad"}
    conda = dict(
        line.split("=") for line in yaml.safe_load(read("environment.yml"))["dependencies"]
    )
    assert conda.pop("python") in project["requires-python"]
    assert conda == {name: pins[name] for name in needed}
    assert all(pins[name] in versions for name, versions in needed.items())


def test_citation_has_the_packages_version():
    assert yaml.safe_load(read("CITATION.cff"))["version"] == esquad.__version__


def test_library_needs_nothing_of_the_paper_or_the_workflow():
    script = "import esquad, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT / "src")
    assert not {"replication", "snakemake", "pandas", "matplotlib"} & set(loaded.split())


def test_readme_headline_is_the_generated_one():
    headline = re.search(r"generated -->\n(.+?)<!-- end", read("README.md"), re.DOTALL)[1]
    assert headline.replace("](results/", "](") in read("results/README.md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
