import numpy as np
import pytest
from committed import committed

from replication.comparison.claims import costs, exponential, method, piston, runge
from replication.support.printed import with_id_parts


def test_other_readings_do_not_move_a_verdict():
    table = committed("exponential/singular")
    stated = table["grid"] == "stated"
    for share in (0, 1):
        others = table.assign(nearly_singular_share=np.where(stated, 0, share))
        assert exponential.nearly_singular(others).verdict == "fails"
        assert exponential.pruning_mends(others).verdict == "holds"
    assert exponential.nearly_singular(table.assign(nearly_singular_share=1)).verdict == "holds"


@pytest.mark.parametrize(
    ("mean", "largest", "expected"), [(0.5, 0.5, "holds"), (2, 0.5, "partly"), (2, 2, "fails")]
)
def test_cause_of_the_failure_is_judged_by_both_errors_of_the_added_runs(mean, largest, expected):
    added = committed("runge/added_runs")
    added["error_after"] = mean * added["error"]
    added["largest_error_after"] = largest * added["largest_error"]
    assert runge.points_are_the_cause(added, committed("runge/errors")).verdict == expected


def test_one_lucky_tie_break_or_seed_decides_no_claim():
    sobol, ties = committed("piston/sobol"), committed("piston/sobol_tie_breaks")
    for spoiled, expected in [(ties["tie_break"] == 1, "holds"), (ties["tie_break"] > 1, "fails")]:
        changed = ties.assign(first=ties["first"] + 0.1 * spoiled)
        assert piston.sobol_indices(sobol, changed).verdict == expected
    comparison, bands = committed("comparison"), committed("bands")
    falling = 1 / with_id_parts(bands)["ratio"]
    for second, expected in [(falling, "holds"), (1 / falling, "fails")]:
        changed = bands.assign(median=falling.where(bands["seed"] == "main", second))
        assert piston.falls_with_pruning(comparison, changed).verdict == expected


def test_subset_selection_is_judged_on_the_papers_weights_alone():
    methods = committed("selection/methods")
    for weights, expected in [("unit", "fails"), ("gauss", "holds")]:
        favoured = (methods["weights"] == weights) & (methods["method"] == "svd")
        changed = methods.assign(kappa=methods["kappa"].mask(favoured, 1))
        assert method.subset_selection(changed).verdict == expected


def test_claims_on_cost_and_on_pruning_can_fail():
    counts, pruning = committed("selection/costs"), committed("selection/pruning")
    linear = counts.assign(norms_held=counts["inputs"])
    assert costs.grows_exponentially(linear, committed("selection/methods")).verdict == "fails"
    slow = counts.assign(flops_downdated=counts["flops_recomputed"])
    assert costs.downdating(slow).verdict == "fails"
    assert costs.svd_cost(counts.assign(same_rows_as_svd=False)).verdict == "fails"
    for wins, expected in [(9, "fails"), (11, "holds")]:
        changed = pruning.assign(wins_over_random_terms=wins, wins_over_smallest_coefficients=wins)
        assert method.prune_highest_degrees(changed).verdict == expected


def test_claims_follow_their_evidence():
    comparison, methods = committed("comparison"), committed("selection/methods")
    ties = committed("exponential/tie_breaks")
    effective = comparison["id"].str.contains("effective")
    worse = comparison.assign(band_median=comparison["band_median"].mask(effective, 1e9))
    assert piston.beats_random(comparison).verdict == "holds"
    assert piston.beats_random(worse).verdict == "fails"
    for degree, expected in [(8, "partly"), (20, "holds")]:
        changed = ties.assign(kappa=np.where(ties["degree"] == degree, 11, 2))
        assert exponential.bounded_condition(changed).verdict == expected
    assert method.lemma(methods.assign(lemma_bound=1)).verdict == "fails"
