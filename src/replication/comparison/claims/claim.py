"""A claim, and the one rule that grades it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement in the paper's text, with our test of it. It is one row of claims.csv."""

    id: int
    claim: str  # in our words
    criterion: str
    evidence: str
    verdict: str
    table: str  # the file behind the evidence, under results/
    section: str
    # Only an experiment is tallied. A "theorem" or a "cost" cannot fail, and a "remark" is one
    # that the paper cites and that cannot hold for its matrices.
    kind: str = "experiment"
    quote: str  # the paper's own words


def grade(cases: Iterable[bool]) -> str:
    """`holds` if the criterion is met in every case, `fails` if in none, else `partly`."""
    met = [bool(case) for case in cases]
    if not met:
        raise ValueError("A claim has no cases to judge. Include them in the configuration.")
    return "holds" if all(met) else "partly" if any(met) else "fails"


def mostly(shares: Any) -> Any:
    """A case that chance can move is met if it is met in more than half of its repetitions."""
    return shares > 0.5
