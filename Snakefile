from snakemake.utils import min_version, validate

min_version("9.0")


configfile: "config/paper.yaml"


validate(config, "workflow/schemas/config.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/environment.smk"
include: "workflow/rules/illustrations.smk"
include: "workflow/rules/exponential.smk"
include: "workflow/rules/piston.smk"
include: "workflow/rules/runge.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/extensions.smk"


rule illustrations:
    input:
        ENVIRONMENT,
        rules.illustration_figures.output,


rule exponential:
    input:
        ENVIRONMENT,
        rules.exponential_figures.output,
        rules.singular_draws.output,


rule piston:
    input:
        ENVIRONMENT,
        rules.piston_figures.output,


rule runge:
    input:
        ENVIRONMENT,
        rules.runge_figures.output,


rule comparison:
    input:
        ENVIRONMENT,
        rules.verdict_figures.output,
        rules.claims.output,


rule extensions:
    input:
        ENVIRONMENT,
        rules.extension_figures.output,
        rules.extension_page.output,


rule all:
    default_target: True
    input:
        rules.illustrations.input,
        rules.exponential.input,
        rules.piston.input,
        rules.runge.input,
        rules.comparison.input,
        rules.extensions.input,
        rules.versions.output,
        rules.checks.output,
        rules.results_page.output,
