"""The article, typeset by Typst with the fonts that it carries."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from replication.presentation.facts import Facts
from replication.presentation.pages.render import render
from replication.support import jobs
from replication.support.formatting import in_words
from replication.support.printed import data_table
from replication.support.result_tables import ResultTables

_BESIDE = "layout.typ", "references.yaml"


def article(
    paths: Sequence[str],
    authors: Sequence[Mapping[str, str]],
    settings: Mapping[str, Any],
    as_published: bool,
) -> dict[str, bytes]:
    """Typeset the article.

    `paths` are those of the tables and the figures, and `authors` are as in CITATION.cff.
    """
    names = in_words(a.get("name") or f"{a['given-names']} {a['family-names']}" for a in authors)
    text = typst_source(ResultTables(paths), names, settings, as_published)
    figures = [path for path in map(Path, paths) if path.suffix == ".pdf"]
    with TemporaryDirectory() as folder:
        for path in [*figures, *map(Path(__file__).with_name, _BESIDE)]:
            shutil.copy(path, folder)
        source = Path(folder, "article.typ")
        source.write_text(text, encoding="utf-8")
        pdf = typst.compile(str(source), ignore_system_fonts=True)
    assert isinstance(pdf, bytes)
    return {"article": pdf}


def typst_source(
    tables: ResultTables, author: str, settings: Mapping[str, Any], as_published: bool
) -> str:
    """The template article.typ, filled in from the tables."""
    own = {"author": author, "settings": settings, "run_time": data_table("run_time").iloc[0]}
    return render("article.typ", as_published, **vars(Facts.of(tables)), **own)


if __name__ == "__main__":
    jobs.run(article, snakemake)
