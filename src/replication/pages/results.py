"""The report, and the README's headline. Every number in them comes from a table."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from replication import jobs
from replication.pages.render import render
from replication.printed import with_id_parts
from replication.tables import write_text
from replication.verdicts import TAIL, VERDICTS

_HEADLINE = re.compile(r"(?<=<!-- headline: generated -->\n).*?(?=<!-- end -->)", re.DOTALL)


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
        _renew_headline(Path(readme), render("conclusion.md", root="results/", **context))
    return {"page": render("results.md", root="", **context)}


def _renew_headline(readme: Path, headline: str) -> None:
    """The README cannot be a rule's output, as Snakemake deletes those before a job."""
    before = readme.read_text(encoding="utf-8")
    after = _HEADLINE.sub(lambda _: headline, before)
    if after != before:
        write_text(after, readme)


if __name__ == "__main__":
    jobs.run(replication)
