"""The manual: its examples as a reader would run them, its warnings and its links."""

import doctest
import importlib
import pkgutil
import re
import runpy
import tomllib
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from packaging.requirements import Requirement
from scipy import stats

import esquad
from esquad._support.findings import Kind

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.rglob("*.md"))
GUIDE = [page for page in PAGES if page.parent.name in ("start", "guide")]
NUMBER = r"(?<![\w\[])\d+(?:\.\d+)?(?:e[-+]\d+)?"

run_examples = runpy.run_path(str(DOCS / "tools/examples.py"))["run_examples"]


def read(page):
    return page.read_text(encoding="utf-8")


def name(page):
    return str(page.relative_to(ROOT))


def words_and_numbers(output):
    """Without what depends on where the search for the hyperparameters ends on this machine.

    That is the changes of variable, the size of the error estimate, and the intervals.
    """
    output = re.sub(r" *fitted in.*\n", "", output)
    output = re.sub(rf"{NUMBER}% of the standard|\(\S+ to \S+\)|between \S+ and \S+", "", output)
    return re.sub(NUMBER, "#", output).split(), re.findall(NUMBER, output)


def agree(shown, printed):
    """Whether words and counts are equal, and other numbers to 0.1% or two in the last digit."""
    (words, numbers), (our_words, our_numbers) = map(words_and_numbers, (shown, printed))

    def close(number, ours):
        last_digit = 0 if number.isdigit() else 10.0 ** Decimal(number).as_tuple().exponent
        return float(ours) == pytest.approx(float(number), rel=1e-3, abs=2.01 * last_digit)

    return words == our_words and all(map(close, numbers, our_numbers))


def test_outputs_agree_only_up_to_their_last_digits():
    assert agree("20 runs: 0.512 (0.4 to 0.6)", "20 runs:  0.513 (0.3 to 0.9)")
    assert not agree("0.512", "0.517")
    assert not agree("1.2e-04", "1.2e-05")
    assert not agree("20 runs", "21 runs")
    assert not agree("True", "False")


@pytest.mark.parametrize("page", GUIDE, ids=name)
def test_examples_print_what_the_page_shows(page, tmp_path):
    outputs = run_examples(read(page), tmp_path)
    assert any(shown for shown, _ in outputs)
    for shown, printed in outputs:
        assert agree(shown, printed), printed


def test_the_chance_of_a_flood_that_is_shown_is_right():
    rng, count, gumbel = np.random.default_rng(0), 10**6, stats.gumbel_r(1013, 558)
    flow = gumbel.ppf(rng.uniform(*gumbel.cdf([500, 3000]), count))
    friction = rng.choice([20, 30, 42], count, p=[0.2, 0.5, 0.3])
    floor, width = rng.triangular(49, 50, 51, count), rng.uniform(280, 320, count)
    level = floor + (flow / (width * friction * np.sqrt((55 - floor) / 5000))) ** 0.6
    shown = re.search(r"chance above 55 +(\S+)", read(DOCS / "start/command.md"))[1]
    assert float(shown) == pytest.approx(np.mean(level > 55), rel=0.05)


def test_readme_leads_to_sobol_indices_in_python_and_with_the_command(tmp_path):
    section = read(ROOT / "README.md").partition("## Your own simulator")[2]
    outputs = run_examples(section, tmp_path)
    assert ["Sobol indices" in printed for _, printed in outputs] == [True, True]


def test_the_reference_study_file_can_be_read(tmp_path):
    run_examples(read(DOCS / "reference/study.md"), tmp_path)
    assert list(esquad.read_study(tmp_path / "study.toml").inputs) == ["span", "load", "material"]


def test_the_example_in_the_packages_help_runs():
    example = doctest.DocTestParser().get_doctest(esquad.__doc__, {}, "esquad", "", 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted
    assert not result.failed


def warning_wordings():
    """The wording of each kind of warning. A kind that is no sentence is only a part of one."""
    names = (found.name for found in pkgutil.walk_packages(esquad.__path__, "esquad."))
    values = (value for each in names for value in vars(importlib.import_module(each)).values())
    return {x.wording for x in values if isinstance(x, Kind) and x.wording.endswith(".")}


def test_every_warning_has_an_entry_and_every_entry_a_warning():
    quotes = re.findall(r'^- \*\*"(.+?)"\*\*', read(DOCS / "guide/warnings.md"), re.MULTILINE)
    wordings = warning_wordings()
    assert [text for text in wordings if not any(quote in text for quote in quotes)] == []
    assert [quote for quote in quotes if not any(quote in text for text in wordings)] == []


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_linked_files_exist(page):
    """Building the site also checks the headings that links lead to."""
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", read(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_sites_tools_are_pinned_apart_from_those_of_the_replication():
    extra = tomllib.loads(read(ROOT / "pyproject.toml"))["project"]["optional-dependencies"]["docs"]
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", read(DOCS / "requirements.txt"), re.MULTILINE))
    needs = [need for need in map(Requirement, extra) if need.name != "esquad"]
    assert all(pins[need.name] in need.specifier for need in needs)
    assert "sphinx" not in read(ROOT / "requirements.txt")
