"""The record of the versions that made the results."""

import importlib.metadata
import platform
from collections.abc import Sequence

import pandas as pd

from replication import jobs


def table(packages: Sequence[str]) -> dict[str, pd.DataFrame]:
    """Asked in the job, since conda may give it other versions than Snakemake itself has."""
    rows = [(name, importlib.metadata.version(name)) for name in packages]
    rows.insert(0, ("python", platform.python_version()))
    return {"versions": pd.DataFrame(rows, columns=["package", "version"])}


if __name__ == "__main__":
    jobs.run(table)
