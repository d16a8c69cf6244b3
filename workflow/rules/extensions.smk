# Starting a job costs as much as a small case, so the cases share two jobs.
CASES = config["extensions"]["cases"]
HALVES = {"first": CASES[: len(CASES) // 2], "second": CASES[len(CASES) // 2 :]}
HALVES = {half: cases for half, cases in HALVES.items() if cases}


rule accuracy:
    """Measure error against the number of runs, for esquad and its rivals."""
    input:
        STUDY_CODE,
    output:
        runs=WORK / "extensions/{half}/runs.csv",
        sampling=WORK / "extensions/{half}/sampling.csv",
    log:
        LOGS / "accuracy_{half}.log",
    priority: 1
    conda:
        CONDA
    params:
        cases=lambda wildcards: HALVES[wildcards.half],
        budgets=config["extensions"]["budgets"],
        repetitions=config["extensions"]["repetitions"],
        fresh_points=config["extensions"]["fresh_points"],
        seed=config["seed"],
    script:
        "../../src/replication/extensions/accuracy.py"


rule learning:
    """Compare the paper's method with plan and learn, on the piston and the failure case."""
    input:
        STUDY_CODE,
    output:
        learning=table("extensions/learning.csv", "The paper's method against plan and learn."),
    log:
        LOGS / "learning.log",
    conda:
        CONDA
    params:
        cases=config["extensions"]["learning"],
        ratios=PISTON_RATIOS,
        fresh_points=config["extensions"]["fresh_points"],
        seed=config["seed"],
    script:
        "../../src/replication/extensions/learning.py"


rule extension_tables:
    """Gather and summarise the fits of all the functions."""
    input:
        STUDY_CODE,
        runs=expand(rules.accuracy.output.runs, half=HALVES),
        sampling=expand(rules.accuracy.output.sampling, half=HALVES),
    output:
        runs=table("extensions/runs.csv", "Every fit, with its true and estimated error."),
        sampling=table("extensions/sampling.csv", "Sampled against exact pivoting."),
        summary=table("extensions/summary.csv", "The errors, summarised over repetitions."),
        loo=table("extensions/loo.csv", "The leave-one-out estimate over the true error."),
    log:
        LOGS / "extension_tables.log",
    conda:
        CONDA
    script:
        "../../src/replication/extensions/summary.py"


rule extension_figures:
    """Draw the extensions' figures."""
    input:
        ALL_CODE,
        summary=rules.extension_tables.output.summary,
        runs=rules.extension_tables.output.runs,
    output:
        extensions_accuracy=figure("extensions_accuracy", "Not in the paper: error against runs."),
        extensions_loo=figure("extensions_loo", "Not in the paper: estimated and true errors."),
    log:
        LOGS / "extension_figures.log",
    conda:
        CONDA
    script:
        "../../src/replication/presentation/figures/extensions.py"


rule extension_page:
    """Write the page on the extensions."""
    input:
        ALL_CODE,
        summary=rules.extension_tables.output.summary,
        sampling=rules.extension_tables.output.sampling,
        loo=rules.extension_tables.output.loo,
        learning=rules.learning.output.learning,
    output:
        page=RESULTS / "extensions/README.md",
    log:
        LOGS / "extension_page.log",
    conda:
        CONDA
    script:
        "../../src/replication/presentation/pages/extensions.py"
