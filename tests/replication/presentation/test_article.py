"""The article follows the committed tables, and none of its passages outlives them."""

import re

import pytest
import yaml
from committed import RESULTS, committed

from replication.presentation.facts import Facts
from replication.presentation.pages.article import article, typst_source
from replication.presentation.pages.render import WITHHELD, PremiseError, render
from replication.presentation.pages.results import supplement
from replication.support.result_tables import ResultTables

ROOT = RESULTS.parent
SETTINGS = yaml.safe_load((ROOT / "config/paper.yaml").read_text(encoding="utf-8"))
PATHS = [*RESULTS.rglob("*.csv"), *ROOT.glob("figures/*.pdf")]


def tables_with(name, change):
    tables = ResultTables(PATHS)
    setattr(tables, name, change(getattr(tables, name)))
    return tables


def article_text(tables, as_published):
    return typst_source(tables, "Nobody", SETTINGS, as_published)


def supplement_text(tables, as_published):
    return render("results.md", as_published, settings=SETTINGS, **vars(Facts.of(tables)))


def test_same_tables_give_the_same_bytes_on_at_most_eight_pages():
    authors = [{"given-names": "Given", "family-names": "Family"}]
    first, second = (article(PATHS, authors, SETTINGS, True)["article"] for _ in range(2))
    assert first == second
    assert b"Given Family" in first
    assert 5 <= len(re.findall(rb"/Type\s*/Page\b", first)) <= 8


def test_committed_supplement_and_headline_are_those_that_the_tables_give(tmp_path):
    text, readme = (ROOT / "README.md").read_text(encoding="utf-8"), tmp_path / "README.md"
    assert "791.978" in text
    readme.write_text(text.replace("791.978", "stale"), encoding="utf-8")
    pages = supplement(PATHS, str(tmp_path), SETTINGS, True)
    assert pages["page"] == (RESULTS / "README.md").read_text(encoding="utf-8")
    assert readme.read_text(encoding="utf-8") == text
    assert "give 18 of its 18 effective values" in pages["verdict"]


def test_numbers_follow_the_tables():
    tables = tables_with("runge_errors", lambda t: t.assign(best_possible_error=0.321))
    assert "below 0.32 and 0.32" in article_text(tables, True)


def with_verdict(claim, verdict):
    return lambda t: t.assign(verdict=t["verdict"].mask(t["id"] == claim, verdict))


@pytest.mark.parametrize(
    ("page", "name", "change"),
    [
        (article_text, "claims", with_verdict(5, "partly")),
        (article_text, "claims", with_verdict(10, "holds")),
        (article_text, "comparison", lambda t: t.replace({"row-scaling": "pruning-order"})),
        (article_text, "recovered", lambda t: t.assign(matches=t.index > 0)),
        (article_text, "recovered", lambda t: t.assign(without_order=t["recovered"])),
        (article_text, "recovered", lambda t: t.assign(corrected_high=t["recovered"])),
        (article_text, "chance", lambda t: t.assign(expected=0.05)),
        (article_text, "runge_added_runs", lambda t: t.assign(error_after=0.1)),
        (article_text, "notebook_cells", lambda t: t.assign(matches=False)),
        (article_text, "singular_draws", lambda t: t.assign(nearly_singular_share=0.5)),
        (supplement_text, "recovered", lambda t: t.assign(matches=t.index > 0)),
        (supplement_text, "joint_tests", lambda t: t.assign(calibrated_p_value=0.5)),
        (supplement_text, "runge_authors_points", lambda t: t.assign(swap_skipped=False)),
        (supplement_text, "runge_authors_points", lambda t: t.assign(fit_max=0.052)),
        (supplement_text, "notebook", lambda t: t.assign(in_band=True)),
        (supplement_text, "piston_ties", lambda t: t.assign(kappa=1.0)),
    ],
)
def test_false_premise_stops_the_published_run_and_is_left_out_of_any_other(page, name, change):
    tables = tables_with(name, change)
    with pytest.raises(PremiseError):
        page(tables, True)
    assert WITHHELD in page(tables, False)


def test_false_premise_names_the_finding_that_changed():
    with pytest.raises(PremiseError, match="no longer show that our code agrees with"):
        article_text(tables_with("checks", lambda t: t.assign(gap=1.0)), True)


@pytest.mark.parametrize("page", [article_text, supplement_text])
def test_other_settings_are_marked_and_lose_no_true_passage(page):
    tables = ResultTables(PATHS)
    assert "Reduced or altered" not in page(tables, True)
    assert "Reduced or altered" in page(tables, False)
    assert WITHHELD not in page(tables, False)


def test_notebook_cells_keep_their_names_in_a_run_without_their_degree():
    tables = tables_with("comparison", lambda t: t[~t["id"].str.contains("k=3")])
    assert "| Version | Method | ε at n/l = 1 | κ at n/l = 1 |" in supplement_text(tables, False)


def test_a_step_cannot_read_a_table_that_its_rule_does_not_name():
    tables = ResultTables([RESULTS / "piston/tie_breaks.csv"])
    assert tables.piston_ties.equals(committed("piston/tie_breaks"))
    with pytest.raises(FileNotFoundError, match="not among the rule's inputs"):
        _ = tables.runge_ties
