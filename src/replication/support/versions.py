"""The record of the versions that made the results."""

import importlib.metadata
import platform
from collections.abc import Sequence

import pandas as pd

from replication.support import jobs


def table(packages: Sequence[str]) -> dict[str, pd.DataFrame]:
    """Record the versions that made the results.

    The job asks for them itself, since conda may give it others than Snakemake has.
    """
    rows = [(name, importlib.metadata.version(name)) for name in packages]
    rows.insert(0, ("python", platform.python_version()))
    return {"versions": pd.DataFrame(rows, columns=["package", "version"])}


if __name__ == "__main__":
    jobs.run(table, snakemake)
