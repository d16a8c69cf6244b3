"""Fills in the templates of this folder, and keeps their sentences true.

A passage that interprets results stands in `{% call finding("what it says") %}`, and opens with
the premises that its words rest on, as `{{ require(...) }}`. If one is false, or a value is
missing, a run at the published settings stops and says which finding has changed. Any other run
prints a note in place of the passage.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from replication.support import formatting
from replication.support.printed import gives_digits

WITHHELD = "(A passage is left out here, because this run's tables do not support it.)\n"

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
    comment_start_string="{##",  # Typst has its own use for {#
)
_TEMPLATES.filters |= {
    name: getattr(formatting, name)
    for name in ("in_words", "listed", "number", "percent", "span", "tally")
}
_TEMPLATES.filters["median"] = np.median
_TEMPLATES.tests["giving_digits"] = gives_digits


class PremiseError(LookupError):
    """The tables no longer support a passage of a page."""


def render(name: str, as_published: bool = True, **context: Any) -> str:
    """The named template, filled in. `as_published` is whether the settings are the paper's."""

    def finding(statement: str, caller: Callable[[], str]) -> str:
        """The passage that `caller` renders, if its premises hold."""
        try:
            return caller()
        except (LookupError, jinja2.UndefinedError) as cause:
            if as_published:
                raise PremiseError(
                    f"A finding of {name} has changed: the tables no longer show that {statement}. "
                    f"Find out why, then rewrite the passage. The cause: {cause}"
                ) from cause
            return WITHHELD

    template = _TEMPLATES.get_template(name)
    return template.render(finding=finding, require=_require, as_published=as_published, **context)


def _require(*premises: object) -> str:
    """Print nothing, but stop the passage at the first premise that is false."""
    for number, premise in enumerate(premises, start=1):
        if not premise:
            raise PremiseError(f"premise {number} on the template's line above is false.")
    return ""
