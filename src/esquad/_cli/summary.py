"""What `esquad fit` prints."""

import json
import math
from typing import Any

from .._files.study import Study
from .._support.messages import counted
from .outputs import Output


def indices(study: Study, output: Output) -> tuple[dict[str, float], dict[str, float]]:
    """First-order and total Sobol indices of every input, the constant ones too."""
    first, total = output.surrogate.sobol_first, output.surrogate.sobol_total
    none = math.nan if math.isnan(sum(first.values())) else 0.0
    return (
        {name: first.get(name, none) for name in study.entries},
        {name: total.get(name, none) for name in study.entries},
    )


def statistics(study: Study, output: Output) -> dict[str, Any]:
    first, total = (
        {name: None if math.isnan(share) else share for name, share in shares.items()}
        for shares in indices(study, output)
    )
    return {
        "mean": output.surrogate.mean,
        "variance": output.surrogate.variance,
        "sobol_first": first,
        "sobol_total": total,
        "loo_error": output.surrogate.loo_error,
    }


def as_json(study: Study, outputs: list[Output], runs_used: int) -> str:
    results = {output.name: statistics(study, output) for output in outputs}
    return json.dumps({"runs_used": runs_used, "outputs": results}, indent=2, allow_nan=False)


def as_words(study: Study, outputs: list[Output]) -> str:
    blocks = [_block(study, output) for output in outputs]
    if any(output.surrogate.loo_error is None for output in outputs):
        blocks.append(_how_to_get_an_estimate(study, max(len(o.design) for o in outputs)))
    return "\n\n".join(blocks)


def _block(study: Study, output: Output) -> str:
    surrogate = output.surrogate
    std, error = math.hypot(*surrogate.coefficients[1:]), surrogate.loo_error
    estimate = "none: no run is spare"
    if error is not None:
        estimate = f"{100 * error:.3g}% of the standard deviation (leave-one-out)"
    # A mean far from zero gets the digits that show its spread.
    digits = 6 if not 0 < std < abs(surrogate.mean) else 3 + math.log10(abs(surrogate.mean) / std)
    lines = [
        f"{output.name}: {counted(len(surrogate.basis), 'term')} from "
        f"{counted(len(output.design), 'run')}, condition number {surrogate.condition_number:.3g}",
        f"  mean                {surrogate.mean:.{min(15, max(6, round(digits)))}g}",
        f"  standard deviation  {std:.6g}",
        f"  error estimate      {estimate}",
    ]
    if std == 0:
        return "\n".join([*lines, "  Sobol indices       undefined: the fit does not vary"])
    first, total = indices(study, output)
    width = max(18, *map(len, first))
    lines.append(f"  {'Sobol indices':<{width}}  first order  total")
    lines += [f"    {name:<{width}}{first[name]:<13.3f}{total[name]:.3f}" for name in first]
    return "\n".join(lines)


def _how_to_get_an_estimate(study: Study, made: int) -> str:
    made = max(made, len(study.basis))
    longer = min(study.grid.size, math.ceil(1.25 * made))
    advice = "For an error estimate, fit fewer terms with --prune auto"
    if longer <= made:
        return f"{advice}, or add runs at other points."
    return f"{advice}, or add runs:\n  esquad design {study.path} --runs {longer} -o longer.csv"
