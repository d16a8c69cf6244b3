"""The generated pages. Every number in them comes from a table."""

import re
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from . import formatting
from .printed import with_id_parts
from .tables import write_text
from .verdicts import TAIL, VERDICTS

_HEADLINE = re.compile(r"(?<=<!-- headline: generated -->\n).*?(?=<!-- end -->)", re.DOTALL)
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters |= {"number": formatting.number, "span": formatting.span, "median": np.median}


def replication(
    comparison: pd.DataFrame,
    claims: pd.DataFrame,
    inputs: pd.DataFrame,
    moments: pd.DataFrame,
    runge: pd.DataFrame,
    readme: str,
) -> dict[str, str]:
    """results/README.md. Also renews the headline of the top README, if there is one."""
    table = with_id_parts(comparison).assign(line=np.arange(len(comparison)) + 2)
    cells = {cell["id"]: cell for cell in table.to_dict("records")}
    degrees = sorted(set(table["degree"]))
    measured = table.dropna(subset="method")
    by_chance = measured[measured["band_high"] > measured["band_low"] * (1 + 1e-6)]
    top = f"piston/k={degrees[-1]}"
    terms, points = cells[f"{top}/ratio=1.00/terms"]["ours"], cells[f"{top}/grid_points"]["ours"]
    context = {
        "cells": cells,
        "degrees": degrees,
        "counts": {name: int((table["verdict"] == name).sum()) for name in VERDICTS},
        "measured": measured.to_dict("records"),
        "by_chance": len(by_chance),
        "expected_misses": 2 * TAIL * len(by_chance),
        "changed": table[table["verdict"] != table["verdict_second_seed"]].to_dict("records"),
        "top_kappa": cells[f"{top}/ratio=1.00/effective/kappa"],
        "repeat_chance": 1 - np.prod(1 - np.arange(terms) / points),
        "claims": claims.to_dict("records"),
        "inputs": inputs.to_dict("records"),
        "moments": moments.iloc[0].to_dict(),
        "runge": runge.to_dict("records"),
    }
    if Path(readme).exists():
        _renew_headline(Path(readme), _render("headline.md", root="results/", **context))
    return {"page": _render("results.md", root="", **context)}


def extensions(summary: pd.DataFrame, sampling: pd.DataFrame, loo: pd.DataFrame) -> dict[str, str]:
    errors = summary.pivot(
        index=["model", "degree", "budget", "runs"],
        columns=["points", "prune"],
        values="error_median",
    )
    ours, rivals = errors["pivots"], errors.drop(columns="pivots", level="points")
    table = pd.DataFrame(
        {
            "interpolant": ours["1"],
            "ratio": ours["1.25"],
            "auto": ours["auto"],
            "rival_auto": rivals.xs("auto", axis=1, level="prune").min(axis=1),
            "rival": rivals.min(axis=1),
        }
    ).reset_index()
    cubic = table[(table["degree"] == 3) & (table["budget"] == 1)]
    medians = sampling.groupby(["method", "model", "degree"]).median()
    losses = medians.loc["sampled"] / medians.loc["qr"]
    page = _render(
        "extensions.md",
        rows=table.to_dict("records"),
        gains=dict(zip(cubic["model"], cubic["ratio"] / cubic["auto"], strict=True)),
        by_model=[_standing(model, group) for model, group in table.groupby("model")],
        losses=losses.to_dict("list"),
        loo=loo.to_dict("records"),
    )
    return {"page": page}


def _standing(model: str, table: pd.DataFrame) -> dict[str, Any]:
    return {
        "model": model,
        "cases": len(table),
        "rival": list(table["rival"] / table["auto"]),
        "fixed": list(table[["interpolant", "ratio"]].min(axis=1) / table["auto"]),
    }


def _render(name: str, **context: Any) -> str:
    return _TEMPLATES.get_template(name).render(**context)


def _renew_headline(readme: Path, headline: str) -> None:
    """The README cannot be a rule's output, as Snakemake deletes those before a job."""
    before = readme.read_text(encoding="utf-8")
    after = _HEADLINE.sub(lambda _: headline, before)
    if after != before:
        write_text(after, readme)
