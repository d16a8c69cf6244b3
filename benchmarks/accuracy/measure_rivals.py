"""Fills in what results/rivals.csv lacks. Delete that file to measure the rivals again."""

import pandas as pd
from cases import DESIGNS, MODELS, RESULTS
from rivals import kriging, lars
from tqdm import tqdm

PATH = RESULTS / "rivals.csv"


def main():
    RESULTS.mkdir(exist_ok=True)
    rows = pd.read_csv(PATH).to_dict("records") if PATH.exists() else []
    known = {(row["model"], row["runs"], row["method"]) for row in rows}
    work = [
        (model, runs, method, rival)
        for model in MODELS.values()
        for runs in model.curve
        for method, rival in {"kriging": kriging, "OpenTURNS": lars}.items()
        if (model.name, runs, method) not in known
    ]
    for model, runs, method, rival in tqdm(work, disable=None):
        errors = rival(model, [model.sobol_points(runs, design) for design in range(DESIGNS)])
        case = {"model": model.name, "runs": runs, "method": method}
        rows += [case | {"design": design, "error": error} for design, error in enumerate(errors)]
        pd.DataFrame(rows).to_csv(PATH, index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
