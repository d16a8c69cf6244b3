rule bands:
    input:
        code=code("studies.bands"),
    output:
        bands=str(WORK / "bands" / "k{degree}_{method}_{role}.csv"),
    log:
        log_file("bands_k{degree}_{method}_{role}"),
    priority: 1
    conda:
        CONDA
    resources:
        runtime=30,
    params:
        call="studies.bands:bands",
        arguments=band_arguments,
    script:
        "../scripts/job.py"


rule wrap:
    input:
        code=code("studies.bands"),
    output:
        **tables("Comparison with the paper", "piston", "tie_breaks"),
    log:
        log_file("wrap"),
    conda:
        CONDA
    params:
        call="studies.bands:wrap",
        arguments={
            "degree": max(config["piston"]["degrees"]),
            "ratios": PISTON_RATIOS,
            "reference_nodes": config["piston"]["reference_nodes"],
            "tie_breaks": config["piston"]["wrap_tie_breaks"],
            "seed": config["seed"],
        },
    script:
        "../scripts/job.py"


rule selection:
    input:
        code=code("studies.selection"),
    output:
        **tables("Comparison with the paper", "selection", "methods", "ties", "arcsine"),
    log:
        log_file("selection"),
    conda:
        CONDA
    resources:
        mem_mb=2500,
    params:
        call="studies.selection:study",
        arguments={**config["selection"], "seed": config["seed"]},
    script:
        "../scripts/job.py"


rule verdicts:
    input:
        sizes=rules.piston_tables.output.sizes,
        summary=rules.piston_tables.output.summary,
        bands=expand(
            rules.bands.output.bands,
            role=["main", "second"],
            degree=config["piston"]["degrees"],
            method=["random", "effective"],
        ),
        code=code("comparison"),
    output:
        **tables("Comparison with the paper", "", "comparison", "bands"),
    log:
        log_file("verdicts"),
    conda:
        CONDA
    params:
        call="comparison:compare",
    script:
        "../scripts/job.py"


rule claims:
    input:
        comparison=rules.verdicts.output.comparison,
        sweep=rules.exponential_sweep.output.summary,
        sweep_runs=rules.exponential_sweep.output.runs,
        singular=rules.singular_draws.output.singular,
        piston_runs=rules.piston_tables.output.runs,
        sobol=rules.piston_tables.output.sobol,
        runge=rules.runge_tables.output.errors,
        runge_ties=rules.runge_tables.output.tie_breaks,
        methods=rules.selection.output.methods,
        ties=rules.selection.output.ties,
        arcsine=rules.selection.output.arcsine,
        code=code("claims.table"),
    output:
        **tables("Comparison with the paper", "", "claims"),
    log:
        log_file("claims"),
    conda:
        CONDA
    params:
        call="claims.table:judge",
    script:
        "../scripts/job.py"


rule checks:
    input:
        sweep=rules.exponential_sweep.output.summary,
        sweep_reference=rules.exponential_sweep.output.reference,
        piston=rules.piston_tables.output.summary,
        moments=rules.piston_tables.output.moments,
        sobol=rules.piston_tables.output.sobol,
        code=code("checks"),
    output:
        **tables("Provenance", "", "checks"),
    log:
        log_file("checks"),
    conda:
        CONDA
    params:
        call="checks:check",
    script:
        "../scripts/job.py"


rule verdict_figures:
    input:
        comparison=rules.verdicts.output.comparison,
        tie_breaks=rules.wrap.output.tie_breaks,
        code=code("figures.verdicts"),
    output:
        figures("Comparison with the paper", "verdicts", "wrap"),
    log:
        log_file("verdict_figures"),
    conda:
        CONDA
    params:
        call="figures.verdicts:draw",
    script:
        "../scripts/job.py"


rule results_page:
    input:
        comparison=rules.verdicts.output.comparison,
        claims=rules.claims.output.claims,
        inputs=rules.piston_tables.output.inputs,
        moments=rules.piston_tables.output.moments,
        runge=rules.runge_tables.output.errors,
        code=code("pages", "templates/results.md", "templates/headline.md"),
    output:
        page=str(RESULTS / "README.md"),
    log:
        log_file("results_page"),
    conda:
        CONDA
    params:
        call="pages:replication",
        arguments={"readme": str(OUTPUT / "README.md")},
    script:
        "../scripts/job.py"
