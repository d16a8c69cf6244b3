localrules:
    environment,


rule environment:
    """Note that this environment has started a run. A new version of a package reruns all."""
    output:
        touch(STAMP),
    log:
        LOGS / "environment.log",
    params:
        versions=VERSIONS,


rule versions:
    """Record the versions that made the results."""
    input:
        STUDY_CODE,
    output:
        versions=table("versions.csv", "The versions that made these results."),
    log:
        LOGS / "versions.log",
    conda:
        CONDA
    params:
        versions=VERSIONS,
    script:
        "../../src/replication/versions.py"


rule checks:
    """Test the results against independent answers, and stop if one is out of tolerance."""
    input:
        STUDY_CODE,
        sweep=rules.exponential_sweep.output.summary,
        sweep_reference=rules.exponential_sweep.output.reference,
        piston=rules.piston_tables.output.summary,
        moments=rules.piston_tables.output.moments,
        sobol=rules.piston_tables.output.sobol,
    output:
        checks=table("checks.csv", "The results against independent answers."),
    log:
        LOGS / "checks.log",
    conda:
        CONDA
    script:
        "../../src/replication/checks.py"
