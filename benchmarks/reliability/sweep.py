"""How often an answer is wrong in silence, and how often a sound one gets a warning.

Run it with `make reliability`. docs/evidence/checks.md has the definitions and the results.
"""

import json
import math
import time
from pathlib import Path

import click
import pandas as pd
from faults import FAULTS, FAULTS_SET_ASIDE, FAULTS_TUNING
from models import SET_ASIDE, TUNING
from tails import TAILS, TAILS_SET_ASIDE, TAILS_TUNING
from tqdm import tqdm
from trial import trial

# The seed, the family, whether the fit is learned, and any special kind of design.
Trial = tuple[int, str, bool, str]
CLASSICAL, BLIND = "classical designs", "blind designs"

FAMILIES = {
    "tuning": TUNING,
    "set aside": SET_ASIDE,
    "faults, tuning": list(FAULTS_TUNING),
    "faults, set aside": list(FAULTS_SET_ASIDE),
    CLASSICAL: TUNING + SET_ASIDE,
    "tails, tuning": TAILS_TUNING,
    "tails, set aside": TAILS_SET_ASIDE,
    BLIND: TUNING + SET_ASIDE,
}
_DESIGNS = {CLASSICAL: "classical", BLIND: "blind"}
_SMALLER_SHARE = 0.4  # of the number of fits, for the faults and the blind designs


def judged(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[~rows.refused].copy()
    understated = (rows.error > 0.05) & (rows.error > 3 * rows.estimate)
    # Where a fit is exact, a miss is the sampled reference's: long tails make it rough.
    missed = (rows[["mean_miss", "std_miss", "index_miss"]] > 0.1).any(axis=1) & (rows.error > 1e-6)
    rows["wrong"] = missed | understated
    rows["warned"] = rows.warnings.fillna("") != ""
    admitted = (rows.estimate >= 0.1) & ~understated
    # An error estimate says nothing of a long tail, so there only the intervals can admit a miss.
    held = rows.reindex(columns=["mean_held", "std_held"]).eq(1).all(axis=1)
    admitted = admitted.where(~rows.family.isin(TAILS), held & ~understated)
    rows["silent"] = rows.wrong & ~rows.warned & ~admitted
    rows["well_spread"] = rows.well_spread.astype(bool)
    return rows


def rates(rows: pd.DataFrame) -> "pd.Series[str]":
    def share(flags: "pd.Series[bool]") -> str:
        return f"{flags.sum()} of {len(flags)} ({flags.mean():.1%})" if len(flags) else "none"

    sound = rows[~rows.wrong]
    return pd.Series(
        {
            "wrong": share(rows.wrong),
            "silently wrong": share(rows.silent),
            "sound and warned: well spread": share(sound.warned[sound.well_spread]),
            "other designs": share(sound.warned[~sound.well_spread]),
            "std held": share(rows.reindex(columns=["std_held"]).std_held.dropna() == 1),
        }
    )


def _trials(group: str, learns: bool, count: int, seed: int) -> list[Trial]:
    names, designs = FAMILIES[group], _DESIGNS.get(group, "")
    if group == CLASSICAL and not learns:
        return []
    if names[0] in FAULTS or group == BLIND:
        count = round(_SMALLER_SHARE * count)
    if names[0] in FAULTS:
        names = [name for name in names if learns or not FAULTS[name].derivatives]
    return [(seed + n, names[n % len(names)], learns, designs) for n in range(count)]


def _work(families: list[str], fits: int, learned: int, seed: int) -> list[tuple[str, Trial]]:
    """Interleaved, so that any first part has its share of each group."""
    placed = [
        (place / len(trials), group, each)
        for group in families
        for learns, count in ((False, fits), (True, learned))
        if (trials := _trials(group, learns, count, seed))
        for place, each in enumerate(trials)
    ]
    return [(group, each) for _, group, each in sorted(placed)]


@click.command()
@click.option("--fits", default=500, help="Fits with a degree, for each set of models.")
@click.option("--learned", default=250, help="Fits without one, for each set.")
@click.option("--families", type=click.Choice(list(FAMILIES)), multiple=True, default=FAMILIES)
@click.option("--first-seed", default=100_000, help="The thresholds were set on lower seeds.")
@click.option("--minutes", default=math.inf, help="Stop after so long, with a fair sample done.")
@click.option(
    "--rows",
    type=click.Path(path_type=Path),
    help="Keep the fits in this JSON Lines file, and go on from those that it has.",
)
def main(
    fits: int, learned: int, families: list[str], first_seed: int, minutes: float, rows: Path | None
) -> None:
    done = list(map(json.loads, rows.read_text().splitlines())) if rows and rows.exists() else []
    made = {
        (row["seed"], row["family"], row["method"] == "learn", _DESIGNS.get(row["families"], ""))
        for row in done
    }
    end = time.monotonic() + 60 * minutes
    for group, each in tqdm(_work(families, fits, learned, first_seed), disable=None):
        if each not in made and time.monotonic() < end:
            done.append({"families": group} | trial(*each))
            if rows:
                with rows.open("a") as stream:
                    print(json.dumps(done[-1], default=float), file=stream)
    table = pd.DataFrame(done)
    verdicts = judged(table)
    verdicts["kind"] = verdicts.families.str.extract("(faults|classical|tails|blind)")[0].fillna(
        "models"
    )
    verdicts["set aside"] = verdicts.families.str.endswith("set aside")
    for keys in (["families", "method"], "kind", "set aside", lambda _: "all"):
        click.echo(verdicts.groupby(keys).apply(rates).to_string() + "\n")
    click.echo(f"{table.refused.sum()} of {len(table)} fits were refused as singular.")


if __name__ == "__main__":
    main()
