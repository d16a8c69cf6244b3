"""Figure 5: the piston's first-order Sobol indices, at the lowest and the highest ratio."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.presentation.figures import style
from replication.support import jobs

_SYMBOLS = {"k": "k_s", "V0": "V_0", "P0": "P_0", "Ta": "T_a", "T0": "T_0"}


def draw(sobol: pd.DataFrame) -> dict[str, Figure]:
    """Draw Figure 5."""
    figure, panels = style.panels(1, 2, 2.4, sharey=True)
    tensor = sobol[sobol["method"] == "tensor"]
    x = np.arange(len(tensor))
    ratios = sobol["ratio"].min(), sobol["ratio"].max()
    for number, (axes, ratio) in enumerate(zip(panels, ratios, strict=True)):
        table = sobol[sobol["ratio"] == ratio]
        effective, random = (table[table["method"] == m] for m in ("effective", "random"))
        low, mean, high = (
            random.groupby("input", sort=False)["first"].agg(name)
            for name in ("min", "mean", "max")
        )
        axes.bar(x, tensor["first"], color="0.82", label="full tensor grid")
        axes.plot(x - 0.17, effective["first"], "o", color=style.BLUE, label="effective")
        name = f"random: mean and range of {random['repetition'].nunique()}"
        spread = [mean - low, high - mean]
        axes.errorbar(x + 0.17, mean, spread, fmt="s", color=style.VERMILION, capsize=2, label=name)
        axes.set_xticks(x, [f"${_SYMBOLS.get(name, name)}$" for name in tensor["input"]])
        axes.set(xlabel="input", ylabel="" if number else "first-order Sobol index")
        axes.set_ylim(bottom=-0.015)
        text = f"$k$ = {table['degree'].max()}, $n/l$ = {ratio:g}"
        if singular := random.loc[random["singular"], "repetition"].nunique():
            text += f" ({singular} singular, not drawn)"
        style.title(axes, number, text)
    style.shared_legend(figure, 3)
    return {"figure5_sobol": figure}


if __name__ == "__main__":
    jobs.run(draw, snakemake)
