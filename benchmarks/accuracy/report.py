"""Renews the tables of docs/accuracy.md, and its figure, from the measurements in results/."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from cases import GROUPS, MODELS, RESULTS
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from scipy.stats import gmean

from replication.figures import style

DOCS = Path(__file__).parents[2] / "docs"
RIVALS = ["kriging", "OpenTURNS"]
GROUP = {model.name: name for name, group in GROUPS.items() for model in group}
LINES = {
    "plan": ("esquad: plan and learn", style.BLUE, "o-"),
    "kriging": ("kriging", style.VERMILION, "s--"),
    "OpenTURNS": ("OpenTURNS", style.GREEN, "^:"),
}


def read(name):
    return pd.read_csv(RESULTS / f"{name}.csv")


def median_errors():
    both = pd.concat([read("errors"), read("rivals")])
    table = both.pivot_table("error", ["model", "runs"], "method", "median")
    table = table.loc[[(model.name, runs) for model in MODELS.values() for runs in model.curve]]
    table = table.reset_index().assign(rival=table[RIVALS].min(axis=1).to_numpy())
    judged = [row.runs in MODELS[row.model].budgets for row in table.itertuples()]
    return table.assign(group=table.model.map(GROUP), judged=judged)


def short(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:#.2g}".rstrip(".")


def factor(value):
    return short(value) if value >= 1 else f"**{short(value)}**"


def share(count, total):
    return f"{count:,} of {total:,} ({count / total:.1%})"


def standings(errors):
    full, small = errors[errors.judged], errors[~errors.judged]
    for label, rows, method in (
        ("Own design", full, "plan"),
        ("The rivals' points", full, "Sobol"),
        ("Own design, small budgets", small, "plan"),
    ):
        for group, factors in (rows.rival / rows[method]).groupby(rows.group, sort=False):
            yield {
                "Runs": label,
                "Models": group,
                "Geometric mean": factor(gmean(factors)),
                "Median": factor(factors.median()),
                "Worst": factor(factors.min()),
                "Cases lost": f"{(factors < 1).sum()} of {len(factors)}",
            }


def cases(errors):
    """The budgets that are judged, and any smaller one that is lost."""
    for row in errors[errors.judged | (errors.rival < errors.plan)].itertuples():
        yield {
            "Model, inputs": f"{row.model}, {len(MODELS[row.model].inputs)}",
            "Group": row.group,
            "Runs": row.runs if row.judged else f"{row.runs} (small)",
            "Kriging": short(row.kriging),
            "OpenTURNS": short(row.OpenTURNS),
            "esquad on their points": short(row.Sobol) if row.judged else "",
            "esquad": short(row.plan),
            "Factor": factor(row.rival / row.plan),
        }


def honesty():
    fits = read("errors")
    for group, rows in fits.groupby(fits.model.map(GROUP), sort=False):
        ratios = rows.estimate / rows.error
        widths = rows[rows.method == "plan"].groupby(["model", "runs"]).widest.median()
        steps = widths.groupby("model").diff().dropna()
        yield {
            "Models": group,
            "Estimate within 0.5 to 3 times the truth": share(
                ratios.between(0.5, 3).sum(), len(rows)
            ),
            "Below half": (ratios < 0.5).sum(),
            "Intervals that hold the mean": share(rows.means_held.sum(), rows.means.sum()),
            "That hold an index": share(rows.indices_held.sum(), rows.indices.sum()),
            "Steps in runs that narrow them": f"{(steps < 0).sum()} of {len(steps)}",
        }


def noise():
    estimates = read("noise").estimate
    return (
        f"On {len(estimates)} outputs of pure noise the estimate has a median of "
        f"{estimates.median():.2f}, and runs from {estimates.min():.2f} to {estimates.max():.2f}."
    )


def batches():
    rows = read("batches")
    return (
        f"After first designs of {rows['first'].min()} to {rows['first'].max()} runs, batches of "
        f"five bring the error at 55 runs to between {short(rows.error.min())} and "
        f"{short(rows.error.max())}."
    )


def gradients():
    table = read("gradients").groupby(["model", "runs"], sort=False).median()
    factors = table["without"] / table["with"]
    for (model, runs), row in table.iterrows():
        errors = {"Without": short(row["without"]), "With": short(row["with"])}
        yield {"Model": model, "Runs": runs} | errors | {"Factor": short(factors[model, runs])}
    yield {"Model": "Geometric mean", "Factor": short(gmean(factors))}


def times():
    table = read("times").groupby(["inputs", "runs"]).median(numeric_only=True)
    for (inputs, runs), row in table.iterrows():
        seconds = {"`learn`": f"{row.learn:.2f} s", "Kriging": f"{row.kriging:.2f} s"}
        yield {"Inputs": inputs, "Runs": runs} | seconds | {"Ratio": short(row.learn / row.kriging)}


def sizes():
    for row in read("sizes").itertuples():
        yield {
            "Work": {"gradients": "`learn`, with all gradients"}.get(row.task, f"`{row.task}`"),
            "Inputs": row.inputs,
            "Runs": f"{row.runs:,}",
            "Outputs": row.outputs,
            "Time": f"{short(row.seconds)} s",
            "Memory": f"{row.megabytes:,.0f} MB",
        }


def markdown(rows):
    table = pd.DataFrame(rows, dtype=object).fillna("")
    lines = [table.columns, ["---"] * table.shape[1], *table.to_numpy()]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def figure(errors):
    result = Figure(figsize=(9.5, 11), layout="constrained")
    panels = list(result.subplots(-(-len(MODELS) // 4), 4).flat)
    for model, rows in errors.groupby("model", sort=False):
        axes = panels.pop(0)
        for method, (label, colour, line) in LINES.items():
            axes.loglog(rows.runs, rows[method], line, color=colour, label=label)
        axes.set_title(f"{model} ({GROUP[model]})")
        axes.set_xticks(rows.runs, rows.runs)
        axes.xaxis.set_minor_locator(NullLocator())
        low, high = np.log10(axes.get_ylim())
        axes.set_ylim(10 ** np.floor(low), max(10**high, 10 ** (np.floor(low) + 1)))
        axes.yaxis.set_minor_locator(NullLocator())
    for axes in panels:
        axes.axis("off")
    panels[0].legend(*style.legend_entries(result), loc="center")
    result.supxlabel("Model runs")
    result.supylabel("RMS error over the standard deviation")
    return result


def main():
    errors, page = median_errors(), DOCS / "accuracy.md"
    tables = {table.__name__: table() for table in (honesty, gradients, times, sizes)}
    tables |= {"standings": standings(errors), "cases": cases(errors)}
    blocks = {name: markdown(rows) for name, rows in tables.items()}
    blocks |= {"noise": noise(), "batches": batches()}
    text = re.sub(
        r"(<!-- (\w+): generated -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}{blocks[found[2]]}\n{found[3]}",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    page.write_text(text, encoding="utf-8")
    figure(errors).savefig(DOCS / "accuracy.png", dpi=110)


if __name__ == "__main__":
    main()
