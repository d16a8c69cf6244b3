import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import cube
from scipy import special, stats

from esquad import Basis, Design, fit, project, subsample
from esquad._fitting.fit import fit_without_checks
from esquad._fitting.pruning import _forward_path
from replication.experiments.models import BOREHOLE, CIRCUIT, PISTON, WING


def test_exponential_has_bessel_coefficients():
    basis = Basis.total_order(cube(2), 16)
    exact = (np.sqrt(2 * basis.indices + 1) * special.spherical_in(basis.indices, 1)).prod(axis=1)
    reference = project(basis, lambda x: np.exp(x.sum(axis=1)), nodes=21)
    design = subsample(basis, nodes=21)
    assert reference.coefficients == pytest.approx(exact, abs=1e-13)
    assert fit(design, np.exp(design.points.sum(axis=1))).coefficients == pytest.approx(
        exact, abs=1e-12
    )


def test_ishigami_has_its_analytic_sobol_indices():
    design = subsample(
        Basis.total_order(dict.fromkeys("xyz", stats.uniform(-np.pi, 2 * np.pi)), 14)
    )
    x, y, z = design.points.T
    surrogate = fit(design, np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2)
    vx, vy, vxz = (1 + np.pi**4 / 50) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225
    v = vx + vy + vxz
    assert (surrogate.mean, surrogate.variance) == pytest.approx((3.5, v), rel=1e-4)
    assert surrogate.sobol_first == pytest.approx({"x": vx / v, "y": vy / v, "z": 0}, abs=1e-4)
    assert surrogate.sobol_total["x"] == pytest.approx((vx + vxz) / v, abs=1e-4)
    assert surrogate.sobol("z", "x") == pytest.approx(vxz / v, abs=1e-4)


@given(st.integers(0, 1000), st.integers(1, 4))
def test_polynomial_in_the_basis_is_recovered(seed, degree):
    rng = np.random.default_rng(seed)
    inputs = {"a": stats.norm(10, 0.1), "b": stats.weibull_min(2), "c": stats.uniform(1e9, 1e9)}
    basis = Basis.total_order(inputs, degree)
    truth, design = rng.normal(size=len(basis)), subsample(basis)
    surrogate = fit(design, basis(design.points) @ truth)
    assert surrogate.coefficients == pytest.approx(truth, abs=1e-9)
    assert project(basis, surrogate, nodes=[5, 6, 7]).coefficients == pytest.approx(truth, abs=1e-9)


def test_ratio_keeps_the_terms_of_lowest_degree():
    design = subsample(Basis.total_order(cube(3), 4))
    surrogate = fit(design, np.arange(35), prune=1.25)
    assert surrogate.basis.indices.tolist() == design.basis.indices[:28].tolist()


@pytest.mark.parametrize("prune", [1, 1.25, "auto"])
def test_fit_and_its_error_estimate_match_refitting(prune):
    design = subsample(Basis.total_order(cube(3), 4), runs=45)
    values = np.exp(design.points @ [1, 0.5, 0.2])
    surrogate = fit(design, values, prune=prune)

    w = design.weights
    a, b = np.sqrt(w)[:, None] * surrogate.basis(design.points), np.sqrt(w) * values
    assert surrogate.coefficients == pytest.approx(np.linalg.lstsq(a, b)[0])
    refits = [np.linalg.lstsq(np.delete(a, i, 0), np.delete(b, i))[0] for i in range(45)]
    expected = np.sum((b - (a * refits).sum(axis=1)) ** 2) / w.sum()
    if prune == "auto":
        expected *= 45 / (45 - a.shape[1]) * (1 + np.trace(np.linalg.inv(a.T @ a / w.sum())) / 45)
    assert surrogate.loo_error**2 == pytest.approx(expected / np.cov(values, aweights=w, ddof=0))


@pytest.mark.parametrize("prune", [1, 1.25, "auto"])
@pytest.mark.parametrize("given_points", [False, True])
def test_the_extensions_study_measures_what_fit_gives(prune, given_points):
    design = subsample(Basis.total_order(cube(3), 4), runs=45)
    if given_points:
        points = np.random.default_rng(0).uniform(-1, 1, (50, 3))
        design = Design.from_points(design.basis, np.vstack([points, points[:3] + 1e-7]))
    values = 1 / (1 + 5 * np.sum(design.points**2, axis=1))
    ours = fit_without_checks(design, values, prune, merge_repeats=True)
    public = fit(design, values, prune=prune)
    assert ours.coefficients.tolist() == public.coefficients.tolist()
    assert (ours.loo_error, ours.condition_number) == (public.loo_error, public.condition_number)


def test_adding_terms_keeps_its_digits_on_nearly_dependent_columns():
    rng = np.random.default_rng(0)
    matrix, values = np.vander(rng.random(40), 9, increasing=True), rng.standard_normal(40)
    terms = []
    for term, residuals, leverages, trace in _forward_path(matrix, values):
        terms.append(term)
        u, singular_values, _ = np.linalg.svd(matrix[:, terms], full_matrices=False)
        assert residuals == pytest.approx(values - u @ (values @ u), abs=1e-9)
        assert leverages == pytest.approx(np.sum(u**2, axis=1), abs=1e-9)
        assert trace == pytest.approx(np.sum(singular_values**-2), rel=1e-8)
    assert np.linalg.cond(matrix[:, terms]) > 1e4


def test_equal_weights_give_ordinary_least_squares():
    x = np.linspace(-1, 1, 9)
    design = Design.from_points(Basis.total_order(cube(1), 2), x[:, None], weights=np.ones(9))
    expected = np.polyval(np.polyfit(x, np.exp(x), 2), x)
    assert fit(design, np.exp(x))(x[:, None]) == pytest.approx(expected)


def test_interpolant_has_no_error_estimate_even_with_repeated_runs():
    design = subsample(Basis.total_order(cube(2), 3))
    points = np.concatenate([design.points[::-1], design.points[:4]])
    once = fit(design, np.exp(design.points[:, 0]))
    repeated = fit(Design.from_points(design.basis, points), np.exp(points[:, 0]))
    assert once.loo_error is None
    assert repeated.loo_error is None
    assert repeated.coefficients == pytest.approx(once.coefficients, abs=1e-13)


def test_given_points_get_their_gauss_weights():
    design = subsample(Basis.total_order({"a": stats.gamma(2), "b": stats.norm()}, 3), nodes=8)
    given_points = Design.from_points(design.basis, design.points, nodes=8)
    assert given_points.weights == pytest.approx(design.weights)


@pytest.mark.parametrize("prune", [1, 1.25, "auto"])
def test_constant_output_has_no_sobol_indices(prune):
    design = subsample(Basis.total_order(cube(2), 2))
    surrogate = fit(design, np.full(6, 101.3), prune=prune)
    assert (surrogate.mean, surrogate.variance) == (101.3, 0)
    assert np.isnan([*surrogate.sobol_first.values(), *surrogate.sobol_total.values()]).all()


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_sobol_indices_ignore_the_outputs_unit(unit):
    design = subsample(Basis.total_order(cube(2), 2))
    surrogate = fit(design, unit * (design.points @ [1, 2]))
    assert surrogate.sobol_first == pytest.approx({"x0": 0.2, "x1": 0.8})


def test_auto_finds_a_sparse_polynomial_from_fewer_runs_than_terms():
    basis, rng = Basis.total_order(cube(6), 3), np.random.default_rng(0)
    points = rng.uniform(-1, 1, (50, 6))
    values = basis(points)[:, [0, 2, 30, 70]] @ [1, 3, -2, 1]
    surrogate = fit(Design.from_points(basis, points), values, prune="auto")
    assert surrogate.basis.indices.tolist() == basis.indices[[0, 2, 30, 70]].tolist()
    assert surrogate.coefficients == pytest.approx([1, 3, -2, 1])


def errors_on_fresh_points(model, degree, prunes):
    design = subsample(Basis.total_order(model.inputs, degree))
    fresh = model.from_unit_cube(np.random.default_rng(0).random((20_000, len(model.ranges))))
    fits = [fit(design, model(design.points), prune=prune) for prune in prunes]
    return [np.sqrt(np.mean((f(fresh) - model(fresh)) ** 2)) / model(fresh).std() for f in fits]


def test_auto_on_the_piston():
    assert errors_on_fresh_points(PISTON, 4, ["auto"])[0] <= 0.055


def test_auto_is_three_times_as_accurate_as_the_papers_ratio():
    errors = [errors_on_fresh_points(m, 3, [1.25, "auto"]) for m in (CIRCUIT, BOREHOLE, WING)]
    assert stats.gmean([paper / auto for paper, auto in errors]) >= 3


def test_singular_design_is_reported_and_not_solved():
    line = np.linspace(-1, 1, 6)
    design = Design.from_points(Basis.total_order(cube(2), 2), np.column_stack([line, line]))
    assert design.condition_number == np.inf
    with pytest.raises(ValueError, match="singular"):
        fit(design, line)


def test_results_cannot_be_changed():
    design = subsample(Basis.total_order(cube(2), 1))
    for array in (design.points, design.basis.indices, fit(design, [1, 2, 3]).coefficients):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda d: fit(d, [1, 2]), r"shape \(3,\)"),
        (lambda d: fit(d, np.ones((2, 3))), "Transpose it"),
        (lambda d: fit(d, [1, np.nan, 3]), r"values\[1\] is nan"),
        (lambda d: fit(d, [1, 2, 3], prune=0.8), "at least 1"),
        (lambda d: fit(d, [1, 2, 3], prune="Auto"), '"auto"'),
        (lambda d: fit(d, [1, 2, 3]).sobol("x9"), "x0, x1"),
        (lambda d: Design.from_points(d.basis, [[1e200, 0]]), "units"),
        (lambda d: project(d.basis, lambda x: x), r"shape \(4,\)"),
        (lambda d: project(Basis.total_order(cube(40), 2), np.sum), "memory"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(subsample(Basis.total_order(cube(2), 1)))
