"""`given` and `within` against OpenTURNS sampling the model itself. Run it from the root.

For each model it prints the largest errors of a good fit, the CPU time of each question over that
of the fit, and how many intervals of rough fits hold the reference.
"""

import time
import warnings
from collections import Counter
from typing import NamedTuple

import numpy as np
import openturns as ot
from scipy import stats

import esquad

BATCHES, BATCH = 8, 2**15  # of the reference, which leaves an index a standard error of about 0.003


class Case(NamedTuple):
    """A model of normal inputs, a tighter tolerance on some, and limits on its two outputs."""

    model: object
    inputs: dict  # (mean, standard deviation) by name, as is the next
    tighter: dict
    limits: dict
    good_runs: int
    rough_runs: int
    rough_fits: int


def band_pass(x):
    """The centre frequency and the gain of a multiple-feedback filter with a slow amplifier."""
    r1, r2, r3, c1, c2, bandwidth = x.T
    ideal = 1e6 / (2 * np.pi) * np.sqrt((r1 + r2) / (r1 * r2 * r3 * c1 * c2))
    lag = 1 + 12 * ideal / bandwidth
    detuning = 5 * (ideal / lag**0.5 / 1000 - 1000 * lag**0.5 / ideal)
    return {"centre": ideal / lag**0.5, "gain": r3 / r1 * c2 / (c1 + c2) / np.hypot(1, detuning)}


def linkage(x):
    """The reach of a chain of ten links, and its distance from a point off its line."""
    lengths, angles = x[:, :10], np.cumsum(x[:, 10:], axis=1)
    tip = np.sum(lengths * np.exp(1j * angles), axis=1)
    return {"reach": tip.real, "miss": np.abs(tip - (8 + 3j))}


PARTS = {"r1": 40, "r2": 1.6, "r3": 160, "c1": 10, "c2": 10, "bandwidth": 2e5}
LINKS = {f"length{i}": (1, 0.06 / (1 + i)) for i in range(10)}
JOINTS = {f"angle{i}": (0.1, 0.05) for i in range(10)}
CASES = {
    "filter, 6 inputs": Case(
        band_pass,
        {name: (value, 0.04 * value) for name, value in PARTS.items()},
        {"c1": (10, 0.2), "r2": (1.6, 0.016)},
        {"centre": (930, 1030), "gain": (1.6, None)},
        good_runs=90,
        rough_runs=18,
        rough_fits=10,
    ),
    "linkage, 20 inputs": Case(
        linkage,
        LINKS | JOINTS,
        {"angle0": (0.1, 0.02), "angle1": (0.1, 0.03)},
        {"reach": (7.4, 8.8), "miss": (None, 2.7)},
        good_runs=150,
        rough_runs=40,
        rough_fits=5,
    ),
}


def reference(case, inputs):
    """By OpenTURNS: the mean, deviation and indices of each output, and of meeting the limits."""
    ot.RandomGenerator.SetSeed(0)
    joint = ot.JointDistribution([ot.Normal(*each) for each in inputs.values()])
    found = {}
    for _ in range(BATCHES):
        design = ot.SobolIndicesExperiment(joint, BATCH).generate()
        outputs = case.model(np.asarray(design))
        meets = [
            ((low is None) or outputs[name] >= low) & ((high is None) or outputs[name] <= high)
            for name, (low, high) in case.limits.items()
        ]
        for name, y in (outputs | {"within": np.all(meets, axis=0).astype(float)}).items():
            sobol = ot.MartinezSensitivityAlgorithm(design, ot.Sample(y[:, None]), BATCH)
            indices = [*sobol.getFirstOrderIndices(), *sobol.getTotalOrderIndices()]
            found.setdefault(name, []).append([y.mean(), y.std(), *indices])
    return {name: np.mean(batches, axis=0) for name, batches in found.items()}


def normals(inputs):
    """SciPy's distributions for these means and standard deviations."""
    return {name: stats.norm(*each) for name, each in inputs.items()}


def timed(work):
    """The result of a function, and the CPU seconds that it took."""
    start = time.process_time()
    return work(), time.process_time() - start


def index_error(result, truth):
    """The largest error in a first-order or total index."""
    return np.abs([*result.sobol_first.values(), *result.sobol_total.values()] - truth[2:]).max()


def good_fit(case, before, after):
    """Prints the errors of a fit to planned runs, and the time that each question takes."""
    inputs = normals(case.inputs)
    points = esquad.plan(inputs, case.good_runs)
    fits, fitting = timed(lambda: esquad.learn(inputs, points, case.model(points)))
    tight, giving = timed(lambda: fits.given(normals(case.tighter)))
    spec, asking = timed(lambda: fits.within(case.limits))
    giving, asking = giving + timed(tight.summary)[1], asking + timed(spec.summary)[1]
    specs = [(spec, before["within"]), (tight.within(case.limits), after["within"])]
    print(f"  error estimates {[round(fit.loo_error, 4) for fit in fits.values()]}")
    print(f"  yields {[(round(x.probability, 4), float(truth[0].round(4))) for x, truth in specs]}")
    print(f"  largest error in an index of within {max(index_error(*x) for x in specs):.4f}")
    print(f"  and of given {max(index_error(tight[name], after[name]) for name in tight):.4f}")
    print(
        f"  fit {fitting:.1f} s, times: given {giving / fitting:.1f}, within {asking / fitting:.1f}"
    )


def rough_fits(case, after):
    """Prints how many intervals hold the reference, for fits to few random runs."""
    inputs, held, asked, errors = normals(case.inputs), Counter(), Counter(), []
    for seed in range(case.rough_fits):
        scores = np.random.default_rng(seed).normal(size=(case.rough_runs, len(inputs)))
        means, deviations = np.array(list(case.inputs.values())).T
        points = means + deviations * scores
        tight = esquad.learn(inputs, points, case.model(points)).given(normals(case.tighter))
        checks = [("yield", tight.within(case.limits).interval, after["within"][0])]
        for name, fit in tight.items():
            ends, truth = fit.intervals, after[name]
            errors.append(fit.loo_error)
            if fit.loo_error > 0.02:  # a finer fit's intervals are finer than the reference
                checks += [("mean", ends.mean, truth[0]), ("std", ends.std, truth[1])]
                indices = [*ends.sobol_first.values(), *ends.sobol_total.values()]
                checks += [
                    ("index", *pair) for pair in zip(indices, truth[2:].clip(0), strict=True)
                ]
        for kind, (low, high), value in checks:
            asked[kind] += 1
            held[kind] += low <= value <= high
    print(f"  rough fits, with error estimates of {min(errors):.3f} to {max(errors):.3f}, hold:")
    print("   ", ", ".join(f"{kind} {held[kind]} of {count}" for kind, count in asked.items()))


def main():
    """Prints the comparison for each case."""
    warnings.simplefilter("ignore", esquad.FitWarning)
    for name, case in CASES.items():
        print(name)
        before, after = reference(case, case.inputs), reference(case, case.inputs | case.tighter)
        good_fit(case, before, after)
        rough_fits(case, after)


if __name__ == "__main__":
    main()
