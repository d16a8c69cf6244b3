rule illustration_tables:
    """Compute three stencils, and the method's four steps on a small system."""
    input:
        STUDY_CODE,
    output:
        stencils=table("illustrations/stencils.csv", "The points of Figure 1."),
        steps=table("illustrations/steps.csv", "Figure 2's system, one row per matrix entry."),
    log:
        LOGS / "illustration_tables.log",
    conda:
        CONDA
    params:
        stencil_degree=config["illustrations"]["stencil_degree"],
        steps_degree=config["illustrations"]["steps_degree"],
        steps_ratio=config["illustrations"]["steps_ratio"],
    script:
        "../../src/replication/experiments/illustrations.py"


rule illustration_figures:
    """Draw Figures 1 and 2."""
    input:
        ALL_CODE,
        stencils=rules.illustration_tables.output.stencils,
        steps=rules.illustration_tables.output.steps,
    output:
        figure1_stencils=figure("figure1_stencils", "Figure 1. Three stencils."),
        figure2_steps=figure("figure2_steps", "Figure 2. The method's four steps."),
    log:
        LOGS / "illustration_figures.log",
    conda:
        CONDA
    script:
        "../../src/replication/presentation/figures/illustrations.py"
