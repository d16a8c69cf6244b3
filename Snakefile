from snakemake.utils import min_version, validate

min_version("9.0")


configfile: "config/paper.yaml"


validate(config, "workflow/schemas/config.yaml")


report: "workflow/report.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/illustrations.smk"
include: "workflow/rules/exponential.smk"
include: "workflow/rules/piston.smk"
include: "workflow/rules/toolkit.smk"
include: "workflow/rules/runge.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/extensions.smk"
include: "workflow/rules/provenance.smk"
include: "workflow/rules/article.smk"


# Each target asks for the stamp itself, as Snakemake would not make a missing one for an old output.
rule illustrations:
    input:
        ALL_CODE,
        rules.illustration_figures.output,


rule exponential:
    input:
        ALL_CODE,
        rules.exponential_figures.output,
        rules.singular_draws.output,


rule piston:
    input:
        ALL_CODE,
        rules.piston_figures.output,


rule runge:
    input:
        ALL_CODE,
        rules.runge_figures.output,


rule comparison:
    input:
        ALL_CODE,
        rules.verdict_figures.output,
        rules.claims.output,
        rules.joint_test.output,
        rules.notebook_test.output,
        rules.chance.output,


rule extensions:
    input:
        ALL_CODE,
        rules.extension_figures.output,
        rules.extension_page.output,


# These three make no file, so they always run, and end the run by saying what it found.
localrules:
    replication,
    all,
    search,


rule replication:
    input:
        rules.illustrations.input,
        rules.exponential.input,
        rules.piston.input,
        rules.runge.input,
        rules.comparison.input,
        rules.versions.output,
        rules.checks.output,
        rules.article.output,
        rules.results_page.output.page,
        verdict=rules.results_page.output.verdict,
    log:
        LOGS / "replication.log",
    conda:
        CONDA
    shell:
        "tee {log:q} < {input.verdict:q}"


rule all:
    default_target: True
    input:
        rules.replication.input,
        rules.extensions.input,
        verdict=rules.results_page.output.verdict,
        agreement=rules.agreement.output.summary,
    log:
        LOGS / "all.log",
    conda:
        CONDA
    shell:
        "(cat {input.verdict:q}; head -n 1 {input.agreement:q}) | tee {log:q}"


# It takes far longer than all the rest, and so is no part of `all`.
rule search:
    input:
        summary=rules.search_summary.output.summary,
        matches=rules.search_summary.output.matches,
    log:
        LOGS / "search.log",
    conda:
        CONDA
    shell:
        "(cat {input.summary:q}; echo The matching pivots are in {input.matches:q}.) | tee {log:q}"
