"""The article's supplement, and the README's headline."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from replication.presentation.facts import Facts
from replication.presentation.pages.render import render
from replication.support import jobs
from replication.support.result_tables import ResultTables
from replication.support.tables import write_whole

_HEADLINE = re.compile(r"(?<=<!-- headline: generated -->\n).*?(?=<!-- end -->)", re.DOTALL)


def supplement(
    paths: Sequence[str], folder: str, settings: Mapping[str, Any], as_published: bool
) -> dict[str, str]:
    """Write the article's supplement, and renew the README's headline.

    `paths` are those of the tables, and `folder` holds `results` and perhaps the README. The
    `verdict` is the text that ends a run.
    """
    context = vars(Facts.of(ResultTables(paths))) | {"settings": settings}
    page = render("results.md", as_published, **context)
    if (readme := Path(folder, "README.md")).exists():
        _renew_headline(readme, render("headline.md", as_published, **context))
    verdict = render("verdict.txt", as_published, results=Path(folder, "results"), **context)
    return {"page": page, "verdict": verdict}


def _renew_headline(readme: Path, headline: str) -> None:
    """Replace the README's generated block, and leave the rest as it is.

    The README cannot be a rule's output, as Snakemake deletes those before a job.
    """
    before = readme.read_text(encoding="utf-8")
    after = _HEADLINE.sub(lambda _: headline, before)
    if after != before:
        write_whole(after, readme)


if __name__ == "__main__":
    jobs.run(supplement, snakemake)
