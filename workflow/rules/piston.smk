rule piston_tables:
    """Fit the piston from effective and random points, as the paper's text describes."""
    input:
        STUDY_CODE,
    output:
        inputs=table("piston/inputs.csv", "Table 1: the piston's inputs."),
        sizes=table("piston/sizes.csv", "Table 2: grid points and terms."),
        runs=table("piston/runs.csv", "Every fit. A singular one counts as infinite."),
        summary=table("piston/summary.csv", "Tables 3 to 5, for the method as written."),
        reference=table("piston/reference.csv", "Coefficients from the full grid."),
        moments=table("piston/moments.csv", "The mean and variance on the full grid."),
        sobol=table("piston/sobol.csv", "Sobol indices of every fit at the highest degree."),
        sobol_ties=table("piston/sobol_tie_breaks.csv", "The effective indices over pivot ties."),
    log:
        LOGS / "piston_tables.log",
    conda:
        CONDA
    params:
        degrees=config["piston"]["degrees"],
        reference_nodes=config["piston"]["reference_nodes"],
        ratios=PISTON_RATIOS,
        repetitions=config["repetitions"],
        seed=config["seed"],
    script:
        "../../src/replication/experiments/piston.py"


rule piston_figures:
    """Draw Figure 5."""
    input:
        ALL_CODE,
        sobol=rules.piston_tables.output.sobol,
    output:
        figure5_sobol=figure("figure5_sobol", "Figure 5. The piston's first-order Sobol indices."),
    log:
        LOGS / "piston_figures.log",
    conda:
        CONDA
    script:
        "../../src/replication/presentation/figures/piston.py"
