"""Fills in the Markdown templates of this folder."""

from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from .. import formatting

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters |= {"number": formatting.number, "span": formatting.span, "median": np.median}
_TEMPLATES.filters |= {"p_value": formatting.p_value, "percent": "{:.1%}".format}


def render(name: str, **context: Any) -> str:
    return _TEMPLATES.get_template(name).render(**context)
