rule exponential_sweep:
    input:
        code=code("studies.exponential"),
    output:
        **tables("Figures 3 and 4: exponential", "exponential", "runs", "summary", "reference"),
    log:
        log_file("exponential_sweep"),
    conda:
        CONDA
    params:
        call="studies.exponential:sweep",
        arguments={
            "max_degree": config["exponential"]["max_degree"],
            "nodes": config["exponential"]["nodes"],
            "ratios": config["exponential"]["ratios"],
            "repetitions": config["repetitions"],
            "seed": config["seed"],
        },
    script:
        "../scripts/job.py"


rule singular_draws:
    input:
        code=code("studies.exponential"),
    output:
        **tables("Figures 3 and 4: exponential", "exponential", "singular"),
    log:
        log_file("singular_draws"),
    conda:
        CONDA
    params:
        call="studies.exponential:singular_draws",
        arguments={
            "max_degree": config["exponential"]["singular_max_degree"],
            "nodes": config["exponential"]["nodes"],
            "ratios": config["exponential"]["ratios"],
            "draws": config["exponential"]["singular_draws"],
            "seed": config["seed"],
        },
    script:
        "../scripts/job.py"


rule exponential_figures:
    input:
        summary=rules.exponential_sweep.output.summary,
        code=code("figures.exponential"),
    output:
        figures("Figures 3 and 4: exponential", "figure3_errors", "figure4_condition_numbers"),
    log:
        log_file("exponential_figures"),
    conda:
        CONDA
    params:
        call="figures.exponential:draw",
    script:
        "../scripts/job.py"
