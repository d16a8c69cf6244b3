rule accuracy:
    input:
        code=code("studies.extensions"),
    output:
        runs=str(WORK / "extensions" / "{model}" / "runs.csv"),
        sampling=str(WORK / "extensions" / "{model}" / "sampling.csv"),
    log:
        log_file("accuracy_{model}"),
    conda:
        CONDA
    params:
        call="studies.extensions:accuracy",
        arguments=extension_arguments,
    script:
        "../scripts/job.py"


rule extension_tables:
    input:
        runs=expand(
            rules.accuracy.output.runs,
            model=[case["model"] for case in config["extensions"]["cases"]],
        ),
        sampling=expand(
            rules.accuracy.output.sampling,
            model=[case["model"] for case in config["extensions"]["cases"]],
        ),
        code=code("studies.extensions"),
    output:
        **tables("Extensions: not in the paper", "extensions", "runs", "sampling", "summary", "loo"),
    log:
        log_file("extension_tables"),
    conda:
        CONDA
    params:
        call="studies.extensions:summarise",
    script:
        "../scripts/job.py"


rule extension_figures:
    input:
        summary=rules.extension_tables.output.summary,
        runs=rules.extension_tables.output.runs,
        code=code("figures.extensions"),
    output:
        figures("Extensions: not in the paper", "extensions_accuracy", "extensions_loo"),
    log:
        log_file("extension_figures"),
    conda:
        CONDA
    params:
        call="figures.extensions:draw",
    script:
        "../scripts/job.py"


rule extension_page:
    input:
        summary=rules.extension_tables.output.summary,
        sampling=rules.extension_tables.output.sampling,
        loo=rules.extension_tables.output.loo,
        code=code("pages", "templates/extensions.md"),
    output:
        page=str(RESULTS / "extensions" / "README.md"),
    log:
        log_file("extension_page"),
    conda:
        CONDA
    params:
        call="pages:extensions",
    script:
        "../scripts/job.py"
