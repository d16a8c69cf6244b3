localrules:
    environment,
    all_code,


rule environment:
    """Stamp the packages' versions, and the code that the studies can depend on."""
    input:
        [path for path in SOURCE if path not in PRESENTING],
    output:
        STUDY_CODE,
    log:
        LOGS / "environment.log",
    conda:
        CONDA
    params:
        fingerprint=fingerprint,
        versions=VERSIONS,
    shell:
        "echo {params.fingerprint} > {output:q}"


use rule environment as all_code with:
    input:
        STUDY_CODE,
        PRESENTING,
    output:
        ALL_CODE,
    log:
        LOGS / "all_code.log",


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
        packages=PACKAGES,
    script:
        "../../src/replication/support/versions.py"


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
        "../../src/replication/experiments/checks.py"


PUBLISHED_TABLES = sorted(PUBLISHED.rglob("*.csv"))


rule agreement:
    """Compare every table with its published copy. The first line of the summary ends the run."""
    input:
        STUDY_CODE,
        [os.path.relpath(path) for path in PUBLISHED_TABLES],
        [RESULTS / path.relative_to(PUBLISHED) for path in PUBLISHED_TABLES],
    output:
        summary=WORK / "differences.txt",
    log:
        LOGS / "agreement.log",
    conda:
        CONDA
    params:
        published=lambda _: os.path.relpath(PUBLISHED),
        results=lambda _: str(RESULTS),
        comparable=config["comparable"],
        listed_in=lambda _, output: output.summary,
    script:
        "../../src/replication/comparison/agreement.py"
