DEGREES = config["piston"]["degrees"]
SEARCH_PARTS = 4  # for each degree, so that four cores can share the longest


rule recovered:
    """Check the authors' pivots, and compute the paper's effective values from them."""
    input:
        STUDY_CODE,
    output:
        recovered=table("piston/recovered.csv", "The effective values from the authors' pivots."),
    log:
        LOGS / "recovered.log",
    conda:
        CONDA
    params:
        degrees=DEGREES,
        reference_nodes=config["piston"]["reference_nodes"],
        orders=config["piston"]["corrected_orders"],
        seed=config["seed"],
    script:
        "../../src/replication/toolkit/recovered.py"


rule toolkit_points:
    """Check the authors' points for the peaked function, step by step."""
    input:
        STUDY_CODE,
    output:
        toolkit=table("runge/toolkit.csv", "The points in the authors' notebook, step by step."),
    log:
        LOGS / "toolkit_points.log",
    conda:
        CONDA
    script:
        "../../src/replication/toolkit/peak.py"


rule search_part:
    """Try a share of the images of our design on the paper's six effective values."""
    input:
        STUDY_CODE,
    output:
        covered=WORK / "search/parts/covered_{degree}_{part}.csv",
        candidates=WORK / "search/parts/candidates_{degree}_{part}.csv",
    log:
        LOGS / "search_{degree}_{part}.log",
    conda:
        CONDA
    params:
        degree=lambda wildcards: int(wildcards.degree),
        part=lambda wildcards: int(wildcards.part),
        parts=SEARCH_PARTS,
        reference_nodes=config["piston"]["reference_nodes"],
    script:
        "../../src/replication/toolkit/search.py"


rule search_summary:
    """Gather the images that give all six printed values."""
    input:
        STUDY_CODE,
        covered=expand(rules.search_part.output.covered, degree=DEGREES, part=range(SEARCH_PARTS)),
        candidates=expand(
            rules.search_part.output.candidates, degree=DEGREES, part=range(SEARCH_PARTS)
        ),
    output:
        summary=WORK / "search/summary.csv",
        matches=WORK / "search/matches.csv",
    log:
        LOGS / "search_summary.log",
    conda:
        CONDA
    params:
        reference_nodes=config["piston"]["reference_nodes"],
    script:
        "../../src/replication/toolkit/search_summary.py"
