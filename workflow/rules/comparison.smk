rule bands:
    """Repeat the piston experiment many times, for the range of values of each printed cell."""
    input:
        STUDY_CODE,
    output:
        bands=WORK / "bands/k{degree}_{method}_{role}.csv",
    log:
        LOGS / "bands_k{degree}_{method}_{role}.log",
    priority: 1
    conda:
        CONDA
    params:
        degree=lambda wildcards: int(wildcards.degree),
        method="{method}",
        role="{role}",
        reference_nodes=config["piston"]["reference_nodes"],
        sizes=lambda wildcards: config["bands"][f"k{wildcards.degree}"][wildcards.method],
        seed=lambda wildcards: config["seed" if wildcards.role == "main" else "second_seed"],
    script:
        "../../src/replication/studies/bands.py"


rule wrap:
    """Break the pivot ties in many ways at the highest degree, with and without 16-bit pivots."""
    input:
        STUDY_CODE,
    output:
        tie_breaks=table("piston/tie_breaks.csv", "The effective values over tie-breaks."),
    log:
        LOGS / "wrap.log",
    conda:
        CONDA
    params:
        degree=max(config["piston"]["degrees"]),
        ratios=PISTON_RATIOS,
        reference_nodes=config["piston"]["reference_nodes"],
        tie_breaks=config["piston"]["wrap_tie_breaks"],
        seed=config["seed"],
    script:
        "../../src/replication/studies/wrap.py"


rule selection:
    """Gather the evidence on what the paper says about selecting rows."""
    input:
        STUDY_CODE,
    output:
        methods=table("selection/methods.csv", "The selection methods, with Lemma 1's bound."),
        ties=table("selection/ties.csv", "Condition numbers over pivot ties."),
        arcsine=table("selection/arcsine.csv", "Distances from the arcsine distribution."),
    log:
        LOGS / "selection.log",
    conda:
        CONDA
    resources:
        mem_mb=2500,
    params:
        cases=config["selection"]["cases"],
        arcsine_degrees=config["selection"]["arcsine_degrees"],
        seed=config["seed"],
    script:
        "../../src/replication/studies/selection.py"


rule verdicts:
    """Give each printed number its verdict."""
    input:
        STUDY_CODE,
        sizes=rules.piston_tables.output.sizes,
        summary=rules.piston_tables.output.summary,
        bands=expand(
            rules.bands.output.bands,
            role=["main", "second"],
            degree=config["piston"]["degrees"],
            method=["random", "effective"],
        ),
    output:
        comparison=table("comparison.csv", "Each printed number, its bands and its verdict."),
        bands=table("bands.csv", "Every band that was computed, under both seeds."),
    log:
        LOGS / "verdicts.log",
    conda:
        CONDA
    script:
        "../../src/replication/comparison.py"


rule claims:
    """Judge each claim of the paper's text on the tables."""
    input:
        ALL_CODE,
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
    output:
        claims=table("claims.csv", "Each claim, its evidence and its verdict."),
    log:
        LOGS / "claims.log",
    conda:
        CONDA
    script:
        "../../src/replication/claims/table.py"


rule verdict_figures:
    """Draw the printed values against their bands, and the effect of 16-bit pivots."""
    input:
        ALL_CODE,
        comparison=rules.verdicts.output.comparison,
        tie_breaks=rules.wrap.output.tie_breaks,
    output:
        verdicts=figure("verdicts", "Each printed value against its bands."),
        wrap=figure("wrap", "The highest degree, with and without 16-bit pivots."),
    log:
        LOGS / "verdict_figures.log",
    conda:
        CONDA
    script:
        "../../src/replication/figures/verdicts.py"


rule results_page:
    """Write the report, and renew the README's headline."""
    input:
        ALL_CODE,
        comparison=rules.verdicts.output.comparison,
        claims=rules.claims.output.claims,
        inputs=rules.piston_tables.output.inputs,
        moments=rules.piston_tables.output.moments,
        runge=rules.runge_tables.output.errors,
    output:
        page=RESULTS / "README.md",
    log:
        LOGS / "results_page.log",
    conda:
        CONDA
    params:
        readme=str(OUTPUT / "README.md"),
    script:
        "../../src/replication/pages/results.py"
