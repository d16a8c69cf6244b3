"""The line that ends a run: whether its tables agree with the published ones."""

from pathlib import Path

from replication.drift import ABSOLUTE, RELATIVE, differences
from replication.support import jobs


def compare(published: str, results: str, comparable: bool, listed_in: str) -> dict[str, str]:
    """Compare every table with its published copy.

    The summary has one line for the outcome, and then every difference. A difference is no error,
    as it may be meant. `listed_in` is the summary's own path.
    """
    if not comparable:
        return {
            "summary": "At these sizes the tables are not comparable with the published ones.\n"
        }
    found = list(differences(Path(published), Path(results)))
    if not found:
        line = (
            "The regenerated tables agree with the published ones, within a relative "
            f"{RELATIVE:g} and an absolute {ABSOLUTE:g} (wider for ill-conditioned fits)."
        )
    elif len(found) == 1:
        line = f"The regenerated tables differ from the published ones in {found[0]}."
    else:
        line = (
            f"The regenerated tables differ from the published ones in {len(found):,} places, "
            f"which {listed_in} lists. The first is {found[0]}."
        )
    return {"summary": "\n".join([line, *found, ""])}


if __name__ == "__main__":
    jobs.run(compare, snakemake)
