"""One fit of a model with a known answer, and how it came out."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from blind_designs import BLIND_DESIGNS
from designs import DESIGNS
from faults import FAULTS, PLAIN, Fault
from models import NOISE, Floats, Model, draw
from moments import Moments, true_moments
from scipy import stats
from scipy.stats import qmc
from tails import NOISY, POSITIVE_LAWS, TAILS, draw_tailed, with_noise

import esquad

LAWS = {
    "uniform": stats.uniform(2, 3),
    "normal": stats.norm(10, 2),
    "triangular": stats.triang(0.3, 1, 4),
    "truncated": stats.truncnorm(-1, 2.5, 5, 1),
    "weibull": stats.weibull_min(2, scale=6),
    "lognormal": stats.lognorm(0.25),
    "wide lognormal": stats.lognorm(0.7),
}
OWN = ["own", "own, longer", "own, finer grid", "own, checked"]
SCATTERED = ["random", "Latin hypercube", "Sobol"]
_MOST_RUNS, _FRESH = 700, 4096


@dataclass(frozen=True)
class Problem:
    inputs: dict[str, Any]
    model: Model
    dependence: Model | None = None  # of the true inputs, which are declared independent
    is_tailed: bool = False

    def at(self, unit: Floats) -> Floats:
        laws, unit = self.inputs.values(), self.dependence(unit) if self.dependence else unit
        return np.column_stack([law.ppf(u) for law, u in zip(laws, unit.T, strict=True)])

    def __call__(self, points: Floats) -> Floats:
        return self.model(points)


_MOMENTS = {name: (law.mean(), law.std()) for name, law in LAWS.items()}


def trial(seed: int, family: str, learned: bool, designs: str = "") -> dict[str, Any]:
    """`designs` is "classical" for a grid or the like, or "blind" for one of `BLIND_DESIGNS`."""
    rng = np.random.default_rng([seed, learned])
    fault = FAULTS.get(family)
    blind = str(rng.choice(list(BLIND_DESIGNS))) if designs == "blind" else ""
    problem, kind = _tailed(family, rng) if family in TAILS else _plain(family, designs, blind, rng)
    count = len(problem.inputs)
    fresh = problem.at(qmc.Sobol(2 * count, seed=seed).random(_FRESH).reshape(-1, count))
    noise = NOISE.get(family, 0) * problem(fresh).std()

    def run(points: Floats) -> Floats:
        if family.endswith(NOISY):
            return with_noise(problem(points), rng)
        return problem(points) + noise * rng.normal(size=len(points))

    row = {"seed": seed, "family": family, "inputs": count, "law": kind}
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            if fault:
                surrogate, settings = _faulty(problem, fault, problem(fresh).std(), learned, rng)
            elif blind:
                surrogate, settings = _on_a_blind_design(problem, run, blind, learned, rng)
            elif designs:
                surrogate, settings = _on_a_classical_design(problem, run, rng)
            else:
                surrogate, settings = (_learned if learned else _fitted)(problem, run, rng)
    except np.linalg.LinAlgError:
        return row | {"method": "learn" if learned else "fit", "refused": True}
    said = " | ".join(str(w.message) for w in caught if "esquad" in w.category.__module__)
    with warnings.catch_warnings(action="ignore"):  # a fresh point may lie far out
        misses = _misses(problem, surrogate, fresh)
    return row | settings | {"refused": False, "warnings": said} | misses


def _plain(family: str, designs: str, blind: str, rng: np.random.Generator) -> tuple[Problem, str]:
    """A model of standardised inputs, and the name of their distributions."""
    fault = FAULTS.get(family)
    counts = [2, 3, 4, 6, 8] if fault or designs else [1, 2, 3, 4, 6, 8, 12, 20]
    count = int(rng.choice([3, 4, 6] if blind else counts))
    kind = "uniform" if blind == "shares" else str(rng.choice([*LAWS, "mixed", "mixed", "uniform"]))
    names = rng.choice(list(LAWS)[:-1], count) if kind == "mixed" else [kind] * count
    model = draw(fault.model or str(rng.choice(PLAIN)) if fault else family, count, rng)
    means, spreads = np.array([_MOMENTS[name] for name in names]).T
    inputs = {f"x{i}": LAWS[name] for i, name in enumerate(names)}
    dependence = fault.dependence if fault else None
    return Problem(inputs, lambda x: model((x - means) / spreads), dependence), kind


def _tailed(family: str, rng: np.random.Generator) -> tuple[Problem, str]:
    """A model with a long tail, and the name of its inputs' distributions."""
    count, kind = int(rng.choice([1, 2, 3, 4, 6, 8])), str(rng.choice([*POSITIVE_LAWS, "mixed"]))
    names = rng.choice(list(POSITIVE_LAWS), count) if kind == "mixed" else [kind] * count
    inputs = {f"x{i}": POSITIVE_LAWS[name] for i, name in enumerate(names)}
    return Problem(inputs, draw_tailed(family, list(inputs.values()), rng), is_tailed=True), kind


def _scattered(problem: Problem, design: str, runs: int, rng: np.random.Generator) -> Floats:
    count = len(problem.inputs)
    if design == "factorial":
        levels = max(2, round(runs ** (1 / count)))
        unit = np.stack(np.meshgrid(*[np.linspace(0.01, 0.99, levels)] * count), -1)
        return problem.at(unit.reshape(-1, count))
    if design == "Sobol":
        return problem.at(qmc.Sobol(count, seed=rng).random_base2(10)[:runs])
    if design == "Latin hypercube":
        return problem.at(qmc.LatinHypercube(count, seed=rng).random(runs))
    return problem.at(rng.random((runs, count)))


def _fitted(problem: Problem, run: Model, rng: np.random.Generator) -> tuple[Any, dict[str, Any]]:
    count = len(problem.inputs)
    degree = int(rng.integers(1, {1: 8, 2: 6, 3: 5, 4: 4, 6: 3, 8: 3}.get(count, 2) + 1))
    basis = esquad.Basis.total_order(problem.inputs, degree)
    design = str(rng.choice(OWN + SCATTERED + ["factorial"] * (count <= 6)))
    prune: Any = [1, 1, 1.25, "auto", "auto"][rng.integers(5)]
    ratio = rng.choice([1.25, 2, 4, 10] + [0.6] * (prune == "auto" and design in SCATTERED))
    runs = int(min(_MOST_RUNS, max(4, np.ceil(ratio * len(basis)))))
    if design in OWN:
        nodes = degree + (3 if design == "own, finer grid" else 1)
        runs = len(basis) if design == "own" else min(runs, 2 * len(basis) + 2, nodes**count)
        method: Any = "sampled" if nodes**count > 200_000 else "qr"
        chosen = esquad.subsample(basis, nodes=nodes, runs=runs, method=method)
        values = run(chosen.points)
        if design == "own, checked":
            more = _checking_runs(problem, chosen.points, values, rng)
            chosen = esquad.Design.from_points(basis, np.vstack([chosen.points, more]))
            values = np.append(values, run(more))
    else:
        chosen = esquad.Design.from_points(basis, _scattered(problem, design, runs, rng))
        values = run(chosen.points)
    levels = min(len(np.unique(x)) for x in chosen.points.T)
    surrogate = esquad.fit(chosen, values, prune=prune)
    return surrogate, {
        "method": "fit",
        "design": design,
        "degree": degree,
        "prune": prune,
        "runs": len(chosen),
        "terms": len(surrogate.basis),
        "well_spread": len(chosen) > len(basis) and levels > degree + 1,
    }


def _checking_runs(
    problem: Problem, points: Floats, values: Floats, rng: np.random.Generator
) -> Floats:
    count = min(20, max(6, -(-len(points) // 4)))  # as the warning advises
    if not hasattr(esquad, "plan"):  # so that a release without it can be measured too
        return _scattered(problem, "Latin hypercube", count, rng)
    return esquad.plan(problem.inputs, count, after=(points, values))


def _learned(problem: Problem, run: Model, rng: np.random.Generator) -> tuple[Any, dict[str, Any]]:
    count = len(problem.inputs)
    design = str(rng.choice(["plan", "plan", *SCATTERED] + ["factorial"] * (count <= 4)))
    runs = int(np.clip(rng.choice([4, 10, 20]) * count, 10, 160))
    if design == "plan":
        points = esquad.plan(problem.inputs, runs)
    else:
        points = _scattered(problem, design, runs, rng)
    spread = design != "factorial" or len(np.unique(points[:, 0])) > 3
    settings = {"method": "learn", "design": design, "runs": len(points), "well_spread": spread}
    return esquad.learn(problem.inputs, points, run(points)), settings


def _on_a_classical_design(
    problem: Problem, run: Model, rng: np.random.Generator
) -> tuple[Any, dict[str, Any]]:
    budget = int(rng.choice([30, 100]))
    made = ((name, DESIGNS[name](problem.inputs, budget)) for name in rng.permutation([*DESIGNS]))
    design, points = next(each for each in made if each[1] is not None)
    settings = {"method": "learn", "design": str(design), "runs": len(points), "well_spread": False}
    return esquad.learn(problem.inputs, points, run(points)), settings


def _on_a_blind_design(
    problem: Problem, run: Model, design: str, learned: bool, rng: np.random.Generator
) -> tuple[Any, dict[str, Any]]:
    """A fit with a degree makes what it can of the runs, as the command's does."""
    points = problem.at(BLIND_DESIGNS[design](len(problem.inputs), rng))
    settings = {"design": design, "runs": len(points), "well_spread": False}
    if learned:
        return esquad.learn(problem.inputs, points, run(points)), settings | {"method": "learn"}
    basis = esquad.Basis.total_order(problem.inputs, int(rng.integers(1, 4)))
    given, prune = esquad.Design.from_points(basis, points), [1, "auto"][rng.integers(2)]
    return esquad.fit(given, run(points), prune=prune, recover=True), settings | {"method": "fit"}


def _faulty(
    problem: Problem, fault: Fault, spread: float, learned: bool, rng: np.random.Generator
) -> tuple[Any, dict[str, Any]]:
    """On scattered runs, with enough of them for a sound fit to be possible."""
    count, design = len(problem.inputs), str(rng.choice(SCATTERED))
    basis = esquad.Basis.total_order(problem.inputs, int(rng.integers(2, 4 + (count < 4))))
    if learned:
        runs = int(rng.choice([5, 10] if fault.derivatives else [10, 20])) * count
    else:
        runs = min(_MOST_RUNS, int(rng.choice([2, 4, 10])) * len(basis))
    points = np.repeat(_scattered(problem, design, runs, rng), fault.repeats, axis=0)
    values = fault.results(problem(points), spread, rng)
    settings = {"design": design, "runs": runs, "well_spread": True}
    if not learned:
        given = esquad.Design.from_points(basis, points)
        return esquad.fit(given, values, prune=[1, "auto"][rng.integers(2)]), settings | {
            "method": "fit"
        }
    slopes = None
    if fault.derivatives:
        steps = [problem(points + step) - problem(points - step) for step in 1e-6 * np.eye(count)]
        slopes = fault.derivatives(np.column_stack(steps) / 2e-6, rng)
    surrogate = esquad.learn(problem.inputs, points, values, gradients=slopes)
    return surrogate, settings | {"method": "learn"}


def _misses(problem: Problem, surrogate: Any, fresh: Floats) -> dict[str, Any]:
    """Against the model itself: its moments, and its indices by Jansen's estimators.

    Those need independent inputs and short tails, so for others only the moments are compared.
    """
    truth = problem(fresh)
    has_interval = getattr(surrogate.intervals, "std", None) and not problem.dependence
    mean, std = truth.mean(), truth.std()
    if problem.is_tailed or has_interval:
        sharp = true_moments(problem, problem.inputs.values())
        mean, std = sharp[:2] if problem.is_tailed else (mean, std)
    one, other, at_one, at_other = fresh[::2], fresh[1::2], truth[::2], truth[1::2]
    worst = 0.0
    for column, name in enumerate(
        () if problem.dependence or problem.is_tailed else problem.inputs
    ):
        mixed = problem(np.where(np.arange(fresh.shape[1]) == column, other, one))
        total = np.mean((at_one - mixed) ** 2) / 2 / truth.var()
        first = 1 - np.mean((at_other - mixed) ** 2) / 2 / truth.var()
        misses = [surrogate.sobol_total[name] - total, surrogate.sobol_first[name] - first]
        worst = max(worst, *np.nan_to_num(np.abs(misses), nan=1))
    misses = {
        "estimate": surrogate.loo_error,
        "error": np.sqrt(np.mean((surrogate(fresh) - truth) ** 2)) / std,
        "mean_miss": abs(surrogate.mean - mean) / std,
        "std_miss": abs(surrogate.variance**0.5 / std - 1),
        "index_miss": worst,
    }
    return misses | _held(surrogate.intervals, sharp) if has_interval else misses


def _held(intervals: Any, truth: Moments) -> dict[str, Any]:
    """Whether the intervals hold the truth, if that is sharp enough to tell."""
    ends = intervals.std
    if ends[1] - ends[0] < 10 * truth.std_error:
        return {}
    return {
        "mean_held": float(intervals.mean[0] <= truth.mean <= intervals.mean[1]),
        "std_held": float(ends[0] <= truth.std <= ends[1]),
        "std_width": (ends[1] - ends[0]) / truth.std,
    }
