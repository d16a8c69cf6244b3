"""exp(x + y): the sweep behind Figures 3 and 4."""

from collections.abc import Sequence

import pandas as pd

import esquad
from replication import jobs
from replication.models import EXPONENTIAL
from replication.studies.trials import coefficient_table, run_trials, summarise, trial_table


def sweep(
    max_degree: int, nodes: int, ratios: Sequence[float], repetitions: int, seed: int
) -> dict[str, pd.DataFrame]:
    basis = esquad.Basis.total_order(EXPONENTIAL.inputs, max_degree)
    reference = esquad.project(basis, EXPONENTIAL, nodes=nodes)
    trials = [
        trial
        for degree in range(1, max_degree + 1)
        for trial in run_trials(EXPONENTIAL, degree, nodes, ratios, repetitions, seed)
    ]
    runs = trial_table(trials, reference)
    return {"runs": runs, "summary": summarise(runs), "reference": coefficient_table(reference)}


if __name__ == "__main__":
    jobs.run(sweep)
