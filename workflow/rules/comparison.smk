SEEDS = {"main": config["seed"], "second": config["second_seed"]}

# Starting a job costs as much as a small case, so the cases share three jobs of like length.
PARTS = {}
for degree, role, method in itertools.product(DEGREES, SEEDS, ["random", "effective"]):
    part = "top_random" if (role, method) == ("main", "random") else "top_rest"
    PARTS.setdefault(part if degree == max(DEGREES) else "lower", []).append((degree, role, method))


rule bands:
    """Repeat the piston experiment many times, for the range of values of each printed cell."""
    input:
        STUDY_CODE,
    output:
        bands=WORK / "bands/{part}.csv",
        fits=WORK / "fits/{part}.csv",
        tie_breaks=WORK / "tie_breaks/{part}.csv",
    log:
        LOGS / "bands_{part}.log",
    priority: 1
    conda:
        CONDA
    params:
        cases=lambda wildcards: PARTS[wildcards.part],
        ratios=PISTON_RATIOS,
        reference_nodes=config["piston"]["reference_nodes"],
        samples=config["bands"],
        tie_breaks=config["piston"]["wrap_tie_breaks"],
        top_degree=max(DEGREES),
        seeds=SEEDS,
    script:
        "../../src/replication/comparison/bands.py"


rule joint_test:
    """Test the printed tables as a whole, on the fits that made the bands."""
    input:
        STUDY_CODE,
        fits=expand(rules.bands.output.fits, part=PARTS),
    output:
        joint=table("joint_test.csv", "The tables as a whole, as written and for the toolkit."),
        variants=table("joint_variants.csv", "Every statistic that was tried, and its calibration."),
        cells=table("joint_cells.csv", "Each cell's part in the test on all cells."),
    log:
        LOGS / "joint_test.log",
    conda:
        CONDA
    script:
        "../../src/replication/comparison/joint.py"


rule chance:
    """Estimate how many tie-breaks would give the printed digits by chance."""
    input:
        STUDY_CODE,
        fits=expand(rules.bands.output.fits, part=PARTS),
    output:
        chance=table("piston/chance.csv", "The matches that a search would find by chance."),
    log:
        LOGS / "chance.log",
    conda:
        CONDA
    script:
        "../../src/replication/comparison/chance.py"


rule notebook_test:
    """Test our account of the toolkit on the piston statistics in the authors' notebook."""
    input:
        STUDY_CODE,
    output:
        notebook=table("piston/notebook.csv", "The notebook's statistics against all tie-breaks."),
        cells=table("piston/notebook_cells.csv", "The paper's k = 3 from the notebook's tie-break."),
    log:
        LOGS / "notebook_test.log",
    conda:
        CONDA
    params:
        reference_nodes=config["piston"]["reference_nodes"],
        tie_breaks=config["repetitions"],
        seed=config["seed"],
    script:
        "../../src/replication/comparison/notebook.py"


rule selection:
    """Gather the evidence on what the paper says about selecting rows."""
    input:
        STUDY_CODE,
    output:
        methods=table("selection/methods.csv", "The selection methods, with Lemma 1's bound."),
        ties=table("selection/ties.csv", "Condition numbers over pivot ties."),
        arcsine=table("selection/arcsine.csv", "Distances from the arcsine distribution."),
        costs=table("selection/costs.csv", "Operation counts, by the number of inputs."),
        pruning=table("selection/pruning.csv", "Errors under three rules for what to prune."),
    log:
        LOGS / "selection.log",
    conda:
        CONDA
    params:
        cases=config["selection"]["cases"],
        dense_points=config["selection"]["dense_points"],
        arcsine_degrees=config["selection"]["arcsine_degrees"],
        cost_inputs=config["selection"]["cost_inputs"],
        seed=config["seed"],
    script:
        "../../src/replication/comparison/evidence/selection.py"


rule verdicts:
    """Give each printed number its verdict."""
    input:
        STUDY_CODE,
        sizes=rules.piston_tables.output.sizes,
        summary=rules.piston_tables.output.summary,
        bands=expand(rules.bands.output.bands, part=PARTS),
        tie_breaks=expand(rules.bands.output.tie_breaks, part="top_rest")[0],
        recovered=rules.recovered.output.recovered,
    output:
        comparison=table("comparison.csv", "Each printed number, its bands and its verdict."),
        bands=table("bands.csv", "Every band that was computed, under both seeds."),
        hindsight=table("hindsight.csv", "The counts of verdicts without our later choices."),
        tie_breaks=table("piston/tie_breaks.csv", "The effective values over tie-breaks."),
    log:
        LOGS / "verdicts.log",
    conda:
        CONDA
    script:
        "../../src/replication/comparison/table.py"


EVIDENCE = [
    *rules.exponential_sweep.output,
    *rules.singular_draws.output,
    *rules.piston_tables.output,
    *rules.runge_tables.output,
    *rules.selection.output,
    *rules.verdicts.output,
]


rule claims:
    """Judge each claim of the paper's text on the tables."""
    input:
        ALL_CODE,
        EVIDENCE,
    output:
        claims=table("claims.csv", "Each claim, its evidence and its verdict."),
    log:
        LOGS / "claims.log",
    conda:
        CONDA
    params:
        paths=input_paths,
    script:
        "../../src/replication/comparison/claims/table.py"


rule verdict_figures:
    """Draw the printed values against their bands, and the effect of 16-bit pivots."""
    input:
        ALL_CODE,
        comparison=rules.verdicts.output.comparison,
        tie_breaks=rules.verdicts.output.tie_breaks,
    output:
        verdicts=figure("verdicts", "Each printed value against its bands."),
        wrap=figure("wrap", "The highest degree, with and without 16-bit pivots."),
    log:
        LOGS / "verdict_figures.log",
    conda:
        CONDA
    script:
        "../../src/replication/presentation/figures/verdicts.py"
