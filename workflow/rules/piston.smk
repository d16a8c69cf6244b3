rule piston_tables:
    input:
        code=code("studies.piston"),
    output:
        **tables(
            "Figure 5 and the tables: piston",
            "piston",
            "inputs",
            "sizes",
            "runs",
            "summary",
            "reference",
            "moments",
            "sobol",
        ),
    log:
        log_file("piston_tables"),
    conda:
        CONDA
    params:
        call="studies.piston:study",
        arguments={
            "degrees": config["piston"]["degrees"],
            "ratios": PISTON_RATIOS,
            "reference_nodes": config["piston"]["reference_nodes"],
            "repetitions": config["repetitions"],
            "seed": config["seed"],
        },
    script:
        "../scripts/job.py"


rule piston_figures:
    input:
        sobol=rules.piston_tables.output.sobol,
        code=code("figures.piston"),
    output:
        figures("Figure 5 and the tables: piston", "figure5_sobol"),
    log:
        log_file("piston_figures"),
    conda:
        CONDA
    params:
        call="figures.piston:draw",
    script:
        "../scripts/job.py"
