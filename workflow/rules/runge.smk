rule runge_tables:
    input:
        code=code("studies.runge"),
    output:
        **tables(
            "Figures 6 and 7: failure case", "runge", "fields", "points", "errors", "tie_breaks"
        ),
    log:
        log_file("runge_tables"),
    conda:
        CONDA
    params:
        call="studies.runge:study",
        arguments={**config["runge"], "seed": config["seed"]},
    script:
        "../scripts/job.py"


rule runge_figures:
    input:
        fields=rules.runge_tables.output.fields,
        points=rules.runge_tables.output.points,
        errors=rules.runge_tables.output.errors,
        code=code("figures.runge"),
    output:
        figures("Figures 6 and 7: failure case", "figure6_runge", "figure7_runge_subsampled"),
    log:
        log_file("runge_figures"),
    conda:
        CONDA
    params:
        call="figures.runge:draw",
    script:
        "../scripts/job.py"
