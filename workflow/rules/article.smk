# The article and its supplement are written from the same tables.
REPORTED = [
    *EVIDENCE,
    *rules.claims.output,
    *rules.recovered.output,
    *rules.chance.output,
    *rules.toolkit_points.output,
    *rules.notebook_test.output,
    *rules.joint_test.output,
    *rules.checks.output,
    *rules.versions.output,
]
SETTINGS = of_the_paper(config)
AS_PUBLISHED = SETTINGS == of_the_paper(read_yaml("config/paper.yaml"))


rule article:
    """Typeset the article."""
    input:
        ALL_CODE,
        rules.illustration_figures.output,
        rules.exponential_figures.output,
        rules.piston_figures.output,
        rules.runge_figures.output,
        REPORTED,
    output:
        article=RESULTS / "article.pdf",
    log:
        LOGS / "article.log",
    conda:
        CONDA
    params:
        paths=input_paths,
        authors=read_yaml("CITATION.cff")["authors"],
        settings=SETTINGS,
        as_published=AS_PUBLISHED,
    script:
        "../../src/replication/presentation/pages/article.py"


rule results_page:
    """Write the article's supplement, and renew the README's headline."""
    input:
        ALL_CODE,
        REPORTED,
    output:
        page=RESULTS / "README.md",
        verdict=WORK / "verdict.txt",
    log:
        LOGS / "results_page.log",
    conda:
        CONDA
    params:
        paths=input_paths,
        folder=lambda _: str(OUTPUT),
        settings=SETTINGS,
        as_published=AS_PUBLISHED,
    script:
        "../../src/replication/presentation/pages/results.py"
