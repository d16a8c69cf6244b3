import ast
import importlib.metadata
import os
import platform
from pathlib import Path

ROOT = Path(workflow.basedir)
SOURCE = ROOT / "src"
OUTPUT = Path(config["output"])
RESULTS, FIGURES, WORK = OUTPUT / "results", OUTPUT / "figures", OUTPUT / "build"
CONDA = str(ROOT / "environment.yml")

# Never committed, and an input of every rule: a fresh clone therefore regenerates everything.
ENVIRONMENT = str(WORK / "environment.csv")

PISTON_RATIOS = [1.0, 1.15, 1.25]  # of Tables 3 to 5

if config["seed"] == config["second_seed"]:
    raise WorkflowError("second_seed must differ from seed, or it checks nothing.")
if config["exponential"]["nodes"] <= max(
    config["exponential"]["max_degree"], config["exponential"]["singular_max_degree"]
):
    raise WorkflowError("exponential: nodes must exceed max_degree and singular_max_degree.")


def imported_files(path):
    """The project's files that one file imports directly."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            stems = [SOURCE.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else SOURCE
            named = base.joinpath(*(node.module or "").split("."))
            stems = [named, *(named / alias.name for alias in node.names)]
        else:
            continue
        for stem in stems:
            yield from filter(Path.is_file, [stem.with_suffix(".py"), stem / "__init__.py"])


def code(entry, *extra):
    """All that a job depends on besides its tables, so that an edit reruns what it affects."""
    package = SOURCE / "replication"
    found, waiting = set(), [package / "tables.py", package / f"{entry.replace('.', '/')}.py"]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting.extend(imported_files(path))
    if package / "printed.py" in found:
        found.add(package / "data" / "reported_values.csv")
    found.update(package / name for name in extra)
    return [ENVIRONMENT, *sorted(os.path.relpath(path) for path in found)]


def tables(category, folder, *names):
    """Named outputs results/<folder>/<name>.csv."""
    return {name: shown(RESULTS / folder / f"{name}.csv", category, "Tables") for name in names}


def figures(category, *names):
    images = [shown(FIGURES / f"{name}.png", category, "Figures") for name in names]
    return [*images, *(str(FIGURES / f"{name}.pdf") for name in names)]


def shown(path, category, kind):
    """An output of the browsable report, which finds its caption by its path."""
    return report(
        str(path),
        caption=str(ROOT / "workflow" / "report" / path.relative_to(OUTPUT).with_suffix(".rst")),
        category=category,
        subcategory=kind,
        labels={"file": path.relative_to(OUTPUT).as_posix()},
    )


def log_file(name):
    return str(WORK / "logs" / f"{name}.log")


def installed_versions():
    packages = ["numpy", "scipy", "pandas", "matplotlib", "jinja2", "snakemake"]
    versions = {name: importlib.metadata.version(name) for name in packages}
    return {"python": platform.python_version(), **versions}


def band_arguments(wildcards):
    return {
        "degree": int(wildcards.degree),
        "method": wildcards.method,
        "reference_nodes": config["piston"]["reference_nodes"],
        "sizes": config["bands"][f"k{wildcards.degree}"][wildcards.method],
        "seed": config["seed" if wildcards.role == "main" else "second_seed"],
        "role": wildcards.role,
    }


def extension_arguments(wildcards):
    settings = dict(config["extensions"])
    case = next(case for case in settings.pop("cases") if case["model"] == wildcards.model)
    return {**case, **settings, "seed": config["seed"]}
