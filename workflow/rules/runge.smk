rule runge_tables:
    """Fit the peaked function on which the paper shows its method failing."""
    input:
        STUDY_CODE,
    output:
        fields=table("runge/fields.csv", "The function and its fits on the plotting mesh."),
        points=table("runge/points.csv", "The runs of each fit."),
        errors=table("runge/errors.csv", "Errors, split between the basis and the points."),
        tie_breaks=table("runge/tie_breaks.csv", "Errors over random pivot ties."),
        added_runs=table("runge/added_runs.csv", "Errors when a run is added near the peak."),
    log:
        LOGS / "runge_tables.log",
    conda:
        CONDA
    params:
        degree=config["runge"]["degree"],
        qs=config["runge"]["qs"],
        plot_points=config["runge"]["plot_points"],
        tie_breaks=config["runge"]["tie_breaks"],
        seed=config["seed"],
    script:
        "../../src/replication/experiments/runge.py"


rule runge_figures:
    """Draw Figures 6 and 7."""
    input:
        ALL_CODE,
        fields=rules.runge_tables.output.fields,
        points=rules.runge_tables.output.points,
        errors=rules.runge_tables.output.errors,
        tie_breaks=rules.runge_tables.output.tie_breaks,
        toolkit=rules.toolkit_points.output.toolkit,
    output:
        figure6_runge=figure("figure6_runge", "Figure 6. The peaked function and its tensor fit."),
        figure7_runge_subsampled=figure("figure7_runge_subsampled", "Figure 7. Subsampled fits."),
    log:
        LOGS / "runge_figures.log",
    conda:
        CONDA
    script:
        "../../src/replication/presentation/figures/runge.py"
