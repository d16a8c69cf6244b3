"""The report, and the README's headline. Every number in them comes from a table."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from replication import jobs
from replication.conventions import ALL, SPOILED, label
from replication.pages.render import render
from replication.printed import data_table, digit_interval, with_id_parts
from replication.tables import write_text
from replication.verdicts import VERDICTS

_HEADLINE = re.compile(r"(?<=<!-- headline: generated -->\n).*?(?=<!-- end -->)", re.DOTALL)
_FACTORS = {"doubled": ("factor_up", 2), "halved": ("factor_down", 2), "tenfold": ("factor_up", 10)}


def replication(
    comparison: pd.DataFrame,
    claims: pd.DataFrame,
    joint: pd.DataFrame,
    hindsight: pd.DataFrame,
    tie_breaks: pd.DataFrame,
    inputs: pd.DataFrame,
    moments: pd.DataFrame,
    runge: pd.DataFrame,
    readme: str,
) -> dict[str, str]:
    """results/README.md. Also renews the headline of the top README, if there is one."""
    table = with_id_parts(comparison)
    cells = {cell["id"]: cell for cell in table.to_dict("records")}
    degrees = sorted(set(table["degree"]))
    measured = table.dropna(subset="method").eval("ours_below_band = ours < band_low * 0.999999")
    top = f"piston/k={degrees[-1]}"
    terms, points = cells[f"{top}/ratio=1.00/terms"]["ours"], cells[f"{top}/grid_points"]["ours"]
    context = {
        "cells": cells,
        "degrees": degrees,
        "counts": {name: int((table["verdict"] == name).sum()) for name in VERDICTS},
        "measured": measured.to_dict("records"),
        "changed": table[table["verdict"] != table["verdict_second_seed"]].to_dict("records"),
        "top_kappa": cells[f"{top}/ratio=1.00/effective/kappa"],
        "repeat_chance": 1 - np.prod(1 - np.arange(terms) / points),
        "claims": {claim["id"]: claim for claim in claims.to_dict("records")},
        "joint": joint.set_index(["statistic", "hypothesis"]).to_dict("index"),
        "hindsight": hindsight.set_index("without").to_dict("index"),
        "power": _power(measured),
        "toolkit": _toolkit_runs(),
        "wrap": _wrap(measured, tie_breaks),
        "inputs": inputs.to_dict("records"),
        "moments": moments.iloc[0].to_dict(),
        "runge": runge.to_dict("records"),
    }
    if Path(readme).exists():
        _renew_headline(Path(readme), render("conclusion.md", root="results/", **context))
    return {"page": render("results.md", root="", **context)}


def _power(measured: pd.DataFrame) -> dict[str, int]:
    """How many consistent cells would stay so if the printed value were off by each factor."""
    return {name: int((measured[side] >= by).sum()) for name, (side, by) in _FACTORS.items()}


def _toolkit_runs() -> dict[str, Any]:
    """What the authors' code gave when it was run, beside the printed condition numbers."""
    printed = with_id_parts(data_table("reported_values"))
    printed = printed.query("method == 'effective' and quantity == 'kappa'")
    runs = data_table("toolkit_runs").merge(printed, on=["degree", "ratio"])
    low, high = np.transpose([digit_interval(value) for value in runs["paper"]])
    runs["matches"] = runs["kappa_given"].astype(float).between(low, high, inclusive="left")
    setups = runs.groupby(["degree", "inputs", "wrapped_pivots"], sort=False)
    return {
        "rows": [table.to_dict("records") for _, table in setups],
        "matches": runs.loc[runs["matches"], "id"].nunique(),
        "cells": runs["id"].nunique(),
        "versions": dict(data_table("toolkit_versions").to_numpy().tolist()),
    }


def _wrap(measured: pd.DataFrame, tie_breaks: pd.DataFrame) -> dict[str, Any]:
    """How many printed values at the highest degree lie within the range of the tie-breaks."""
    printed = measured[(measured["method"] == "effective")]
    printed = printed[printed["degree"] == printed["degree"].max()]

    def within(conventions: str) -> int:
        by_ratio = dict(list(tie_breaks[tie_breaks["conventions"] == conventions].groupby("ratio")))
        samples = [by_ratio[cell.ratio][cell.quantity] for cell in printed.itertuples()]
        pairs = zip(samples, printed["paper"], strict=True)
        return sum(sample.min() <= float(value) <= sample.max() for sample, value in pairs)

    return {
        "cells": len(printed),
        "tie_breaks": tie_breaks["tie_break"].max(),
        "pivots": tie_breaks["pivots_past_16_bits"].agg(["min", "max"]).tolist(),
        "as_written": within(label(())),
        "toolkit": within(label(ALL)),
        "control": within(label(SPOILED)),
    }


def _renew_headline(readme: Path, headline: str) -> None:
    """The README cannot be a rule's output, as Snakemake deletes those before a job."""
    before = readme.read_text(encoding="utf-8")
    after = _HEADLINE.sub(lambda _: headline, before)
    if after != before:
        write_text(after, readme)


if __name__ == "__main__":
    jobs.run(replication)
