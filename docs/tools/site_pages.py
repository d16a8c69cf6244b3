"""A Sphinx extension that lets the manual's pages stay plain Markdown.

They are written to be read in the repository. As Sphinx reads each page, this adds what only the
site needs: its navigation, the generated reference, and text from the README and from results/.
"""

import os
import re
from pathlib import Path

import click
from sphinx.application import Sphinx

import esquad
from esquad._cli.main import main

DOCS = Path(__file__).parents[1].resolve()
ROOT = DOCS.parent

# Pages of the site whose text is that of a file outside docs/.
_BORROWED = {
    DOCS / "replication/supplement.md": ROOT / "results/README.md",
    DOCS / "evidence/study.md": ROOT / "results/extensions/README.md",
    DOCS / "evidence/sources.md": ROOT / "benchmarks/accuracy/README.md",
}
_PAGE_OF_FILE = {file: page for page, file in _BORROWED.items()}
_LINK = re.compile(r"\[(?P<text>[^\[\]]*)\]\((?!https?:)(?P<path>[^)#]+)(?P<anchor>#[^)]*)?\)")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _prepare)
    return {"parallel_read_safe": True}


def _prepare(app: Sphinx, name: str, source: list[str]) -> None:
    """Replaces the text of the named page, which is the only item of `source`."""
    page = DOCS / f"{name}.md"
    origin = _BORROWED.get(page, page)
    text = _with_site_links(origin.read_text(encoding="utf-8"), origin, page)
    if name == "index":
        text = _with_headline(text) + _contents(text)
    elif name == "reference/python":
        text += _python_reference()
    elif name == "reference/commands":
        text += _command_reference()
    source[0] = text


def _with_site_links(text: str, origin: Path, page: Path) -> str:
    """The text of the file `origin`, with links that work from the site's `page`.

    Sphinx copies any linked file that is not a page, such as the article or a table. It cannot
    copy a folder, so a link to one becomes plain text.
    """

    def moved(link: re.Match[str]) -> str:
        target = (origin.parent / link["path"]).resolve()
        if target.is_dir():
            return link["text"]
        path = Path(os.path.relpath(_PAGE_OF_FILE.get(target, target), page.parent)).as_posix()
        return f"[{link['text']}]({path}{link['anchor'] or ''})"

    return _LINK.sub(moved, text)


def _with_headline(index: str) -> str:
    """The first page, with the replication's findings as the README has them."""
    readme, heading = ROOT / "README.md", "## The replication\n"
    _, headline = readme.read_text(encoding="utf-8").split("<!-- headline: generated -->")
    headline = _with_site_links(headline.partition("<!-- end -->")[0], readme, DOCS / "index.md")
    return index.replace(heading, heading + headline)


def _contents(index: str) -> str:
    """The site's navigation: a part for each section of the first page, with the pages it lists."""
    parts = []
    for section in index.split("\n## ")[1:]:
        entries = [f"   {link['text']} <{link['path']}>" for link in _LINK.finditer(section)]
        caption = section.partition("\n")[0]
        lines = [".. toctree::", "   :hidden:", f"   :caption: {caption}", "", *entries]
        parts.append(_as_rst("\n".join(lines).replace("`", "")))
    return "".join(parts)


def _python_reference() -> str:
    """A table of the public names, and then the docstring of each. The functions come first."""
    functions = [f"esquad.{name}" for name in esquad.__all__ if name.islower()]
    classes = [f"esquad.{name}" for name in esquad.__all__ if not name.islower()]
    regressor = "esquad.sklearn.Regressor"
    members = "\n   :members:\n   :inherited-members: dict\n   :special-members: __call__"
    names = "".join(f"\n   {name}" for name in [*functions, *classes, regressor])
    return "".join(
        [
            _as_rst(f".. autosummary::\n   :signatures: none\n{names}"),
            "\n## Functions\n",
            *(_as_rst(f".. autofunction:: {name}") for name in functions),
            "\n## Classes\n",
            *(_as_rst(f".. autoclass:: {name}(){members}") for name in classes),
            _as_rst(f".. autoclass:: {regressor}\n   :members: fit, predict"),
        ]
    )


def _command_reference() -> str:
    """A section for the program and for each of its commands, with what `--help` prints."""
    program = click.Context(main, info_name="esquad", terminal_width=100, **main.context_settings)
    commands = [click.Context(each, program, name) for name, each in main.commands.items()]
    return "".join(
        f"\n## {context.command_path}\n\n```text\n{context.get_help()}\n```\n"
        for context in [program, *commands]
    )


def _as_rst(directive: str) -> str:
    """A block of reStructuredText within Markdown. Docstrings are written in that language."""
    return f"\n```{{eval-rst}}\n{directive}\n```\n"
