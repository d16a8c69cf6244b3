rule exponential_sweep:
    """Fit exp(x + y) from effective and random points, at each degree and pruning ratio."""
    input:
        STUDY_CODE,
    output:
        runs=table("exponential/runs.csv", "Every fit. A singular one counts as infinite."),
        summary=table("exponential/summary.csv", "The fits by degree, ratio and method."),
        reference=table("exponential/reference.csv", "Coefficients from the full grid."),
        tie_breaks=table("exponential/tie_breaks.csv", "The unpruned fit over random pivot ties."),
    log:
        LOGS / "exponential_sweep.log",
    conda:
        CONDA
    params:
        max_degree=config["exponential"]["max_degree"],
        nodes=config["exponential"]["nodes"],
        ratios=config["exponential"]["ratios"],
        repetitions=config["repetitions"],
        seed=config["seed"],
    script:
        "../../src/replication/experiments/exponential.py"


rule singular_draws:
    """Draw many random systems for exp(x + y), and count the singular ones."""
    input:
        STUDY_CODE,
    output:
        singular=table("exponential/singular.csv", "How often a random draw is singular."),
    log:
        LOGS / "singular_draws.log",
    conda:
        CONDA
    params:
        max_degree=config["exponential"]["singular_max_degree"],
        nodes=config["exponential"]["nodes"],
        ratios=config["exponential"]["ratios"],
        draws=config["exponential"]["singular_draws"],
        seed=config["seed"],
    script:
        "../../src/replication/experiments/singular.py"


rule exponential_figures:
    """Draw Figures 3 and 4."""
    input:
        ALL_CODE,
        summary=rules.exponential_sweep.output.summary,
    output:
        figure3_errors=figure("figure3_errors", "Figure 3. Coefficient errors for exp(x + y)."),
        figure4_condition_numbers=figure(
            "figure4_condition_numbers", "Figure 4. Condition numbers."
        ),
    log:
        LOGS / "exponential_figures.log",
    conda:
        CONDA
    script:
        "../../src/replication/presentation/figures/exponential.py"
