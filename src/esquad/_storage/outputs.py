"""The outputs of a saved surrogate: their expansions, and what was found about them.

An input can have several families of polynomials: in itself, or in some function of it. The file's
`inputs` hold them all. A basis says which one it takes for each input, by two lists.

- `origins` has a number c if the polynomials are in log(x - c), and null if they are in x.
- `warps` has "reciprocal" if 1 / (x - c) stands in for that logarithm, "tanh" if the standardised
  variable is squashed by tanh, and otherwise null.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._polynomials.basis import Basis, basis_polynomials
from .._study.correlations import read_joint
from .._support.ends import checked_ends
from .._support.findings import VERBATIM
from .._support.types import Floats
from .._surrogate.fitted import UNBOUNDED, Fitted
from .._surrogate.intervals import Intervals
from .._surrogate.prediction import Exponential
from .._surrogate.record import Record
from .._surrogate.report.statistics import number, statistics
from .._surrogate.sampled import KINDS, Sampled
from .fields import by_name, finite, pair, require
from .inputs import read_changed_input, read_input
from .noise import noise_record, read_noise


def output_records(surrogates: Mapping[str, Fitted], version: int) -> list[dict[str, Any]]:
    """The file's list `outputs`, for fits by name, in a given version of the format."""
    listed: dict[Basis, int] = {}  # the number of each basis that has been written out

    def expansion(part: Fitted | Exponential) -> dict[str, Any]:
        """The keys for a polynomial. After version 1, each basis is written out only once."""
        basis, coefficients = part.basis, part.coefficients.tolist()
        if version == 1:
            return {"indices": basis.indices.tolist(), "coefficients": coefficients}
        if basis in listed:  # the columns of a curve share thousands of terms
            return {"basis": listed[basis], "coefficients": coefficients}
        return {
            "basis": listed.setdefault(basis, len(listed)),
            "origins": [family.origin for family in basis_polynomials(basis)],
            "warps": [family.warp for family in basis_polynomials(basis)],
            "indices": basis.indices.tolist(),
            "coefficients": coefficients,
        }

    records = []
    for name, surrogate in surrogates.items():
        runs = surrogate.record
        record = {
            "name": name,
            "runs": runs.runs,
            "observed": runs.observed,
            "checked": runs.checked,
            "condition_number": number(surrogate.condition_number),
            "noise": noise_record(surrogate.noise),
            "statistics": statistics(surrogate),
            **expansion(surrogate),
        }
        if surrogate.sampled:
            record["std"] = surrogate.std  # the variance can underflow
        if surrogate.bounds != UNBOUNDED:
            record["bounds"] = list(map(number, surrogate.bounds))
        if logarithm := surrogate.predictor:
            record["exponential"] = {
                "sign": logarithm.sign,
                "limits": logarithm.limits,
                **expansion(logarithm),
            }
        records.append(record)
    return records


class OutputReader:
    """Reads the outputs of a saved surrogate, given the whole JSON document for their inputs.

    Outputs with the same terms get the same Basis object, so that predictions share the work. A
    damaged field raises ValueError, or the KeyError or TypeError of looking it up.
    """

    def __init__(self, document: Mapping[str, Any]) -> None:
        inputs = by_name(document["inputs"])
        ranges = {name: finite(entry["range"], (2,), "range") for name, entry in inputs.items()}
        varying = [read_input(entry) for name, entry in inputs.items() if np.ptp(ranges[name])]
        require(varying, "inputs")
        self._laws, self._families = zip(*varying, strict=True)
        self._names = tuple(law.name for law in self._laws)
        self._declared = {
            name: entry["declared"] | ({} if name in self._names else {"value": ranges[name][0]})
            for name, entry in inputs.items()
        }
        self._groups = {str(name): tuple(x) for name, x in document.get("groups", {}).items()}
        require(all(x and set(x) <= inputs.keys() for x in self._groups.values()), "groups")
        changed = {x["name"]: read_changed_input(x) for x in document.get("given", ())}
        require(changed.keys() <= set(self._names), "given")
        laws = tuple(changed.get(law.name, law) for law in self._laws)
        self._joint = replace(read_joint(document, self._laws), laws=laws)
        self._changed = tuple(changed)
        self._bases: dict[object, Basis] = {}

    def surrogate(self, record: Mapping[str, Any]) -> Fitted:
        """The fit in one record of `outputs`, without its posterior, which is stored apart."""
        stated, observed = record["statistics"], record.get("observed")
        values = np.array(pair(observed, "observed") if observed else ())
        basis, coefficients = self._expansion(record)
        return Fitted(
            basis,
            coefficients,
            condition_number=float(record.get("condition_number") or math.nan),
            loo_error=None if stated["loo_error"] is None else float(stated["loo_error"]),
            findings=tuple(VERBATIM(text=str(text)) for text in stated.get("warnings", ())),
            intervals=self._intervals(stated["intervals"]) if stated.get("intervals") else None,
            changes=tuple(map(str, stated.get("changes", ()))),
            predictor=self._exponential(record.get("exponential")),
            record=Record(int(record["runs"]), values=values, checked=record.get("checked", True)),
            declared=self._declared,
            groups=self._groups,
            sampled=self._sampled(record),
            noise=read_noise(record.get("noise")),
            bounds=checked_ends("'bounds'", record.get("bounds", (None, None))),
        )

    def _sampled(self, record: Mapping[str, Any]) -> Sampled | None:
        """The stored statistics of an output, or None if they follow from its coefficients."""
        if self._joint.correlation is None and not self._changed and "std" not in record:
            return None
        stated = record["statistics"]
        mean, std = finite([stated["mean"], record["std"]], (2,), "statistics").tolist()
        indices = {
            kind: {name: float(stated[kind][name]) if std else math.nan for name in self._names}
            for kind in KINDS
        }
        return Sampled(self._joint, mean, std, indices, self._changed)

    def _exponential(self, record: Mapping[str, Any] | None) -> Exponential | None:
        """The polynomial for the logarithm of an output, or None if that was not fitted."""
        if record is None:
            return None
        require(record["sign"] in (1, -1), "sign")
        limits = pair(record["limits"], "limits")
        return Exponential(*self._expansion(record), float(record["sign"]), limits)

    def _intervals(self, record: Mapping[str, Any]) -> Intervals:
        """The stored 95% intervals. Early files have none for `shapley` or for `std`."""
        ends = {
            kind: {name: pair(record[kind][name], "intervals") for name in self._names}
            for kind in KINDS
            if kind in record or kind != "shapley"
        }
        std = pair(record["std"], "intervals") if record.get("std") else None
        return Intervals(pair(record["mean"], "intervals"), **ends, std=std)

    def _expansion(self, record: Mapping[str, Any]) -> tuple[Basis, Floats]:
        """A polynomial's basis and coefficients. The basis may be that of an earlier record."""
        if "basis" in record and "indices" not in record:
            basis = self._bases[record["basis"]]
        else:
            basis = self._basis(record)
            basis = self._bases.setdefault(record.get("basis", basis.indices.tobytes()), basis)
        return basis, finite(record["coefficients"], (len(basis),), "coefficients")

    def _basis(self, record: Mapping[str, Any]) -> Basis:
        """The basis that a record writes out: its degrees, and the variable of each input."""
        rows, keys = record["indices"], [next(iter(families)) for families in self._families]
        if origins := record.get("origins"):
            keys = list(zip(origins, record.get("warps", [None] * len(origins)), strict=True))
        families = tuple(each[key] for each, key in zip(self._families, keys, strict=True))
        indices = finite(rows, (len(rows), len(families)), "indices")
        valid = (indices >= 0) & (indices < list(map(len, families))) & (indices % 1 == 0)
        require(valid.all() and not indices[0].any(), "indices")
        return Basis(self._names, indices.astype(np.intp), self._laws, families)
