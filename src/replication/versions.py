"""The record of the versions that made the results."""

from collections.abc import Mapping

import pandas as pd

from replication import jobs


def table(versions: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    return {"versions": pd.DataFrame(versions.items(), columns=["package", "version"])}


if __name__ == "__main__":
    jobs.run(table)
