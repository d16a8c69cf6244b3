"""What `esquad fit` prints."""

import json
import math
from collections.abc import Mapping

from .._files.names import shell_word
from .._files.statistics import indices, statistics
from .._files.study import Study
from .._fitting.surrogate import Surrogate
from .._support.messages import counted


def as_json(outputs: Mapping[str, Surrogate], runs_used: int) -> str:
    results = {name: statistics(surrogate) for name, surrogate in outputs.items()}
    return json.dumps({"runs_used": runs_used, "outputs": results}, indent=2, allow_nan=False)


def as_words(study: Study, outputs: Mapping[str, Surrogate]) -> str:
    blocks = [_block(name, surrogate) for name, surrogate in outputs.items()]
    if any(surrogate.loo_error is None for surrogate in outputs.values()):
        blocks.append(_how_to_get_an_estimate(study, max(s._record.runs for s in outputs.values())))
    return "\n\n".join(blocks)


def _block(output: str, surrogate: Surrogate) -> str:
    std, error = math.hypot(*surrogate.coefficients[1:]), surrogate.loo_error
    estimate = "none: no run is spare"
    if error is not None:
        estimate = f"{100 * error:.3g}% of the standard deviation (leave-one-out)"
    # A mean far from zero gets the digits that show its spread.
    digits = 6 if not 0 < std < abs(surrogate.mean) else 3 + math.log10(abs(surrogate.mean) / std)
    runs = counted(surrogate._record.runs, "run")
    lines = [
        f"{output}: {counted(len(surrogate.basis), 'term')} from "
        f"{runs}, condition number {surrogate.condition_number:.3g}",
        f"  mean                {surrogate.mean:.{min(15, max(6, round(digits)))}g}",
        f"  standard deviation  {std:.6g}",
        f"  error estimate      {estimate}",
    ]
    if std == 0:
        return "\n".join([*lines, "  Sobol indices       undefined: the fit does not vary"])
    first, total = indices(surrogate)
    width = max(18, *map(len, first))
    lines.append(f"  {'Sobol indices':<{width}}  first order  total")
    lines += [f"    {name:<{width}}{first[name]:<13.3f}{total[name]:.3f}" for name in first]
    return "\n".join(lines)


def _how_to_get_an_estimate(study: Study, made: int) -> str:
    made = max(made, len(study.basis))
    longer = min(study._grid.size if study._grid else made, math.ceil(1.25 * made))
    advice = "For an error estimate, fit fewer terms with --prune auto"
    if longer <= made:
        return f"{advice}, or add runs at other points."
    command = f"esquad design {shell_word(study._path)} --runs {longer} -o longer.csv"
    return f"{advice}, or add runs:\n  {command}"
