rule environment:
    output:
        versions=ENVIRONMENT,
    log:
        log_file("environment"),
    conda:
        CONDA
    params:
        call="versions:table",
        arguments={"versions": installed_versions()},
    script:
        "../scripts/job.py"


rule versions:
    input:
        code=code("versions"),
    output:
        **tables("Provenance", "", "versions"),
    log:
        log_file("versions"),
    conda:
        CONDA
    params:
        call="versions:table",
        arguments={"versions": installed_versions()},
    script:
        "../scripts/job.py"
