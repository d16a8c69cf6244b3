import hashlib
import importlib.metadata
import itertools
import logging
import os
import platform
import shlex
from pathlib import Path

import yaml

ROOT = Path(workflow.basedir)
OUTPUT = Path(config["output"])
RESULTS, FIGURES, WORK = OUTPUT / "results", OUTPUT / "figures", OUTPUT / "build"
LOGS = WORK / "logs"
CONDA = str(ROOT / "workflow/envs/jobs.yaml")
PUBLISHED = ROOT / "workflow/published"

PISTON_RATIOS = [1.0, 1.15, 1.25]  # of Tables 3 to 5

if config["seed"] == config["second_seed"]:
    raise WorkflowError("second_seed must differ from seed, or it checks nothing.")
if config["exponential"]["nodes"] <= max(
    config["exponential"]["max_degree"], config["exponential"]["singular_max_degree"]
):
    raise WorkflowError("exponential: nodes must exceed max_degree and singular_max_degree.")

# Jobs run the checkout's code, whatever copy of esquad is installed.
shell.prefix(f"set -euo pipefail; export PYTHONPATH={shlex.quote(str(ROOT / 'src'))}; ")

# Every rule has one of these stamps among its inputs, so no edit is missed. They are never
# committed, so a fresh clone regenerates everything.
STUDY_CODE, ALL_CODE = str(WORK / "environment.stamp"), str(WORK / "all_code.stamp")

SUFFIXES = ".py", ".csv", ".md", ".txt", ".typ", ".yaml"
SOURCE = [path for path in (ROOT / "src").rglob("*") if path.suffix in SUFFIXES]
SOURCE = sorted(map(os.path.relpath, SOURCE))
PRESENTING = [
    path for path in SOURCE if Path(path).parent.name in ("claims", "facts", "figures", "pages")
]

PACKAGES = ["numpy", "scipy", "pandas", "matplotlib", "jinja2", "typst", "snakemake"]
VERSIONS = {"python": platform.python_version()}
VERSIONS |= {name: importlib.metadata.version(name) for name in PACKAGES}


def table(name, caption):
    """results/NAME, listed with its caption in the browsable report."""
    return report(str(RESULTS / name), category="Tables", labels={"file": name, "has": caption})


def figure(name, caption):
    """figures/NAME.png, listed with its caption in the browsable report, and NAME.pdf."""
    image = report(str(FIGURES / f"{name}.png"), category="Figures", labels={"shows": caption})
    return [image, str(FIGURES / f"{name}.pdf")]


def fingerprint(wildcards, input):
    """Snakemake compares the contents of small files, so a stamp must change with its inputs."""
    contents = b"".join(Path(path).read_bytes() for path in input)
    return hashlib.sha256(contents + repr(VERSIONS).encode()).hexdigest()


def read_yaml(name):
    """A YAML file of the checkout, by its path from the top."""
    return yaml.safe_load((ROOT / name).read_text(encoding="utf-8"))


def of_the_paper(settings):
    """The settings that can change a number in the article."""
    return {k: v for k, v in settings.items() if k not in ("output", "comparable", "extensions")}


def input_paths(wildcards, input):
    """A rule's input files, for a step that picks its tables by their paths."""
    return list(input)


onstart:
    # Each step prints one line of its own, in place of Snakemake's long account of it. Warnings,
    # errors, a dry run and a run with --verbose stay as they are.
    if not logger.isEnabledFor(logging.DEBUG):
        logger.setLevel(logging.WARNING)
