import importlib.metadata
import os
import platform
import shlex
from pathlib import Path

ROOT = Path(workflow.basedir)
OUTPUT = Path(config["output"])
RESULTS, FIGURES, WORK = OUTPUT / "results", OUTPUT / "figures", OUTPUT / "build"
LOGS = WORK / "logs"
CONDA = str(ROOT / "environment.yml")

PISTON_RATIOS = [1.0, 1.15, 1.25]  # of Tables 3 to 5

if config["seed"] == config["second_seed"]:
    raise WorkflowError("second_seed must differ from seed, or it checks nothing.")
if config["exponential"]["nodes"] <= max(
    config["exponential"]["max_degree"], config["exponential"]["singular_max_degree"]
):
    raise WorkflowError("exponential: nodes must exceed max_degree and singular_max_degree.")

# Jobs run the checkout's code, whatever copy of esquad is installed.
shell.prefix(f"set -euo pipefail; export PYTHONPATH={shlex.quote(str(ROOT / 'src'))}; ")

# The stamp is never committed, so a fresh clone regenerates everything.
STAMP = str(WORK / "environment.stamp")
SOURCE = [path for path in (ROOT / "src").rglob("*") if path.suffix in (".py", ".csv", ".md")]
PRESENTING = {"claims", "figures", "pages"}

# Every rule has one of these among its inputs, so no edit is missed. A study does not wait on the
# folders that only present its results.
ALL_CODE = [STAMP, *sorted(map(os.path.relpath, SOURCE))]
STUDY_CODE = [STAMP, *(path for path in ALL_CODE[1:] if Path(path).parent.name not in PRESENTING)]

PACKAGES = ["numpy", "scipy", "pandas", "matplotlib", "jinja2", "snakemake"]
VERSIONS = {"python": platform.python_version()}
VERSIONS |= {name: importlib.metadata.version(name) for name in PACKAGES}


def table(name, caption):
    """results/NAME, listed with its caption in the browsable report."""
    return report(str(RESULTS / name), category="Tables", labels={"file": name, "has": caption})


def figure(name, caption):
    """figures/NAME.png, listed with its caption in the browsable report, and NAME.pdf."""
    image = report(str(FIGURES / f"{name}.png"), category="Figures", labels={"shows": caption})
    return [image, str(FIGURES / f"{name}.pdf")]
