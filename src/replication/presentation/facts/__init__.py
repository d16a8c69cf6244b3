"""What the article, its supplement and the README quote, worked out from the tables of results.

A template sees each field of `Facts` under its name, so `values.outside` in a template is the
attribute `outside` of `PrintedValues`.
"""

from dataclasses import dataclass

from replication.presentation.facts.claims import ClaimFacts
from replication.presentation.facts.peak import PeakFacts
from replication.presentation.facts.toolkit import NotebookFacts, Recovery, ToolkitRecords
from replication.presentation.facts.values import JointTests, PrintedValues
from replication.support.result_tables import ResultTables


@dataclass(frozen=True)
class Facts:
    """The tables themselves, and what more than one sentence derives from them, by subject."""

    tables: ResultTables
    values: PrintedValues
    joint: JointTests
    recovery: Recovery
    notebook: NotebookFacts
    toolkit: ToolkitRecords
    claims: ClaimFacts
    peak: PeakFacts

    @classmethod
    def of(cls, tables: ResultTables) -> "Facts":
        """The facts that these tables give."""
        values = PrintedValues.of(tables)
        return cls(
            tables,
            values,
            JointTests.of(tables),
            Recovery.of(tables),
            NotebookFacts.of(tables),
            ToolkitRecords.of(values),
            ClaimFacts.of(tables),
            PeakFacts.of(tables),
        )
