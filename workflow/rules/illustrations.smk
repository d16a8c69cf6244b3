rule illustration_tables:
    input:
        code=code("studies.illustrations"),
    output:
        **tables("Figures 1 and 2: the method", "illustrations", "stencils", "steps"),
    log:
        log_file("illustration_tables"),
    conda:
        CONDA
    params:
        call="studies.illustrations:study",
        arguments=config["illustrations"],
    script:
        "../scripts/job.py"


rule illustration_figures:
    input:
        stencils=rules.illustration_tables.output.stencils,
        steps=rules.illustration_tables.output.steps,
        code=code("figures.illustrations"),
    output:
        figures("Figures 1 and 2: the method", "figure1_stencils", "figure2_steps"),
    log:
        log_file("illustration_figures"),
    conda:
        CONDA
    params:
        call="figures.illustrations:draw",
    script:
        "../scripts/job.py"
