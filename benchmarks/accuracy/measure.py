"""Measures `plan` and `learn`. Each argument names a table in results/, and none means all."""

import sys
import time
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from cases import DESIGNS, MODELS, RESULTS
from reference import statistics
from scipy import stats
from tqdm import tqdm

import esquad

_BATCH = 5


def errors():
    """On its own designs, and on the rivals' Sobol points at the budgets that are judged."""
    for model in MODELS.values():
        for runs in model.curve:
            for design in range(DESIGNS):
                case = {"model": model.name, "runs": runs, "design": design}
                own = model.shuffled(design)
                yield case | {"method": "plan"} | _judged(own, esquad.plan(own.inputs, runs))
                if runs in model.budgets:
                    points = model.sobol_points(runs, design)
                    yield case | {"method": "Sobol"} | _judged(model, points)


def _judged(model, points):
    surrogate, original = esquad.learn(model.inputs, points, model(points)), MODELS[model.name]
    intervals, (truth, doubt) = surrogate.intervals, statistics(original)
    kinds = intervals.sobol_first, intervals.sobol_total
    low, high = np.transpose(
        [intervals.mean, *(k[name] for k in kinds for name in original.inputs)]
    )
    # An interval can be judged only by a reference that is much sharper than it is.
    judged = high - low > 10 * doubt
    held = judged & (low - 2 * doubt <= truth) & (truth <= high + 2 * doubt)
    return {
        "error": model.error(surrogate),
        "estimate": surrogate.loo_error,
        "warned": bool(surrogate.warnings),
        "means": judged[0].sum(),
        "means_held": held[0].sum(),
        "indices": judged[1:].sum(),
        "indices_held": held[1:].sum(),
        "widest": np.max((high - low)[1:]),
    }


def batches():
    """The paper's failure case, in batches of five after first designs of several sizes."""
    model = MODELS["runge"]
    for first in 10, 15, 20, 25, 30:
        points = esquad.plan(model.inputs, first)
        while len(points) < 55:
            more = esquad.plan(model.inputs, _BATCH, after=(points, model(points)))
            points = np.vstack([points, more])
        yield {"first": first, "error": _error(model, points)}


def gradients():
    for name, runs in {"borehole": 20, "circuit": 20, "wing": 25, "piston": 40}.items():
        for design in range(DESIGNS):
            model = MODELS[name].shuffled(design)
            points = esquad.plan(model.inputs, runs)
            both = {"without": None, "with": model.gradients(points)}
            found = {key: _error(model, points, slopes) for key, slopes in both.items()}
            yield {"model": name, "runs": runs, "design": design} | found


def _error(model, points, slopes=None):
    return model.error(esquad.learn(model.inputs, points, model(points), gradients=slopes))


def noise():
    """Outputs that have nothing to do with the inputs."""
    rng = np.random.default_rng(0)
    for count, runs in (2, 20), (3, 100), (5, 40), (10, 30), (10, 60), (20, 100):
        inputs = {f"x{i}": stats.uniform() for i in range(count)}
        points = esquad.plan(inputs, runs)
        for _ in range(5):
            surrogate = esquad.learn(inputs, points, rng.normal(size=runs))
            yield {"inputs": count, "runs": runs, "estimate": surrogate.loo_error}


def times():
    """Processor seconds, against one fit of kriging with one kernel from one start."""
    from rivals import SHAPES, kriged

    twenty = {f"x{i}": stats.uniform(-1.5, 3) for i in range(20)}
    sizes = {"runge": 55, "borehole": 45, "dose": 120, "piston": 120, "wing": 286, "ridge": 240}
    work = [(MODELS[name], runs) for name, runs in sizes.items()]
    for model, runs in [*work, (replace(MODELS["ridge"], inputs=twenty), 300)]:
        for design in range(DESIGNS):
            points, began = model.sobol_points(runs, design), time.process_time()
            esquad.learn(model.inputs, points, model(points))
            seconds = time.process_time() - began
            rival = np.mean([kriged(model, points, shape)[1] for shape in SHAPES])
            case = {"model": model.name, "inputs": len(model.inputs), "runs": runs}
            yield case | {"learn": seconds, "kriging": rival}


TABLES = {table.__name__: table for table in (errors, batches, gradients, noise, times)}

if __name__ == "__main__":
    warnings.simplefilter("ignore", esquad.FitWarning)
    RESULTS.mkdir(exist_ok=True)
    for name in sys.argv[1:] or TABLES:
        rows = pd.DataFrame(tqdm(TABLES[name](), name, disable=None))
        rows.to_csv(RESULTS / f"{name}.csv", index=False, float_format="%.4g")
