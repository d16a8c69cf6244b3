"""Saved surrogates, as in docs/reference/files.md. Every version must stay readable."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from .. import __version__
from .._polynomials.basis import basis_polynomials
from .._support.curve_names import column_names
from .._surrogate.curve import Curve
from .._surrogate.fitted import UNBOUNDED, Fitted
from .._surrogate.outputs import Outputs, columns_of, gathered
from .._surrogate.report.statistics import correlation_record
from .._surrogate.surrogate import Surrogate
from .._tables.reading import MB, read_text
from .fields import by_name, require
from .inputs import changed_input_records, input_records
from .made_runs import run_records, with_runs
from .outputs import OutputReader, output_records
from .posteriors import posterior_records, with_posteriors
from .writing import Target

FORMAT, VERSION = "esquad-surrogate", 5
MAX_BYTES = 500 * MB  # of a file, which takes several times as much memory to read
_LONGEST_CURVE = 10**6  # columns: more than fit in MAX_BYTES, so a longer one is damage


def save(path: str | PathLike[str], surrogates: Mapping[str, Surrogate | Curve]) -> None:
    """Save surrogates as the JSON file that `load` and `esquad predict` read.

    Parameters
    ----------
    path : str or path
        An existing file is replaced only if it is a saved surrogate.
    surrogates : dict
        Each output's name, and its `Surrogate` or `Curve`. They must all have the same inputs.
        Their runs are saved too.

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> basis = esquad.Basis.total_order({"x": stats.gumbel_r()}, 2)
    >>> esquad.save("fit.json", {"lift": esquad.project(basis, lambda x: x[:, 0] ** 2)})
    """
    entries = surrogates.items() if isinstance(surrogates, Mapping) else []
    valid = [isinstance(name, str) and isinstance(fit, Surrogate | Curve) for name, fit in entries]
    if not (valid and all(valid)):
        raise ValueError('surrogates must map names to surrogates, as in {"lift": surrogate}.')
    lengths = {name: len(fit) for name, fit in entries if isinstance(fit, Curve)}
    surrogate_target(Path(path)).write(dumps(columns_of(surrogates), lengths))


def surrogate_target(path: Path | None) -> Target:
    """Where to save a surrogate. An existing file is refused unless it is one too."""
    return Target(path, _is_surrogate, "exists, and is not a saved surrogate.")


def dumps(surrogates: Mapping[str, Fitted], curves: Mapping[str, int] | None = None) -> bytes:
    """The content of the file for these fits, by the names of their columns.

    `curves` has the length of each output that `load` should give back as one `Curve`.
    """
    version = max(map(_version_needed, surrogates.values()))
    document = {
        "format": FORMAT,
        "version": version,
        "written_by": f"esquad {__version__}",
        "inputs": input_records(list(surrogates.values())),
        **_given_record(list(surrogates.values())),
        **correlation_record(list(surrogates.values())),
        "groups": dict(next(iter(surrogates.values())).groups),
        "outputs": output_records(surrogates, version),
        **({"curve_lengths": dict(curves)} if curves else {}),
        **posterior_records(surrogates),
        **run_records(surrogates),
    }
    content = f"{json.dumps(document, allow_nan=False)}\n".encode()
    if len(content) > MAX_BYTES:
        raise ValueError(f"The surrogate would exceed {MAX_BYTES // MB} MB. Fit fewer outputs.")
    return content


def _given_record(fits: Sequence[Fitted]) -> dict[str, Any]:
    """The entry "given" of the file, or none if `given` changed no input of these fits."""
    records = changed_input_records(fits[0])
    if any(changed_input_records(fit) != records for fit in fits if fit.joint is not fits[0].joint):
        raise ValueError("The surrogates were given different inputs. Save each in its own file.")
    return {"given": records} if records else {}


def _version_needed(surrogate: Fitted) -> int:
    """The oldest version of the format that holds a fit, so that most releases can read it.

    Version 2 added labels and learned fits, version 3 warped inputs, version 4 correlated inputs
    and predictions from a Gaussian process, and version 5 bounds and inputs changed by `given`.
    """
    if surrogate.bounds != UNBOUNDED or surrogate.changed:
        return 5
    if surrogate.sampled or (surrogate.posterior and not surrogate.posterior.shared.is_expansion):
        return 4
    bases = surrogate.basis, (surrogate.predictor or surrogate).basis
    if any(family.warp for basis in bases for family in basis_polynomials(basis)):
        return 3
    learned = surrogate.intervals or surrogate.changes
    return 2 if learned or any(law.labels for law in surrogate.laws) else 1


def _is_surrogate(path: Path) -> bool:
    """Whether a file is a saved surrogate, of any version."""
    try:
        _document(path)
    except ValueError:
        return False
    return True


def load(path: str | PathLike[str]) -> Outputs:
    """Open a file that `save` or `esquad fit -o` wrote, in this release or an earlier one.

    Parameters
    ----------
    path : str or path
        The JSON file.

    Returns
    -------
    Outputs
        A dict of each output's `Surrogate`, with its statistics, its warnings and any runs. What
        was saved as a `Curve` comes back as one. The columns of a curve that the command fitted
        come one by one, under their names in the table, such as "T[0.5]".

    Examples
    --------
    >>> import esquad
    >>> from scipy import stats
    >>> basis = esquad.Basis.total_order({"x": stats.norm(3, 1)}, 2)
    >>> esquad.save("fit.json", {"lift": esquad.project(basis, lambda x: x[:, 0] ** 2)})
    >>> esquad.load("fit.json")
    {'lift': <Surrogate of 1 input: mean 10, std 6.164, error unknown>}
    """
    return gathered(*_read(Path(path)))


def read_fits(path: Path) -> dict[str, Fitted]:
    """The fits in a saved surrogate, by the names of their columns."""
    return _read(path)[0]


def _read(path: Path) -> tuple[dict[str, Fitted], dict[str, int]]:
    """The two arguments that `dumps` was given: the fits, and the length of each curve."""
    document = _document(path)
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ValueError(
            f"{path} has format version {version}, and this esquad reads up to {VERSION}. "
            "Upgrade esquad."
        )
    try:
        require(version in range(1, VERSION + 1), "version")
        reader = OutputReader(document)
        fits = {name: reader.surrogate(x) for name, x in by_name(document["outputs"]).items()}
        curves = document.get("curve_lengths", {})
        for name, length in curves.items():
            require(type(length) is int and 1 < length <= _LONGEST_CURVE, "curve_lengths")
            require(fits.keys() & column_names(name, length), "curve_lengths")
        return with_runs(document, with_posteriors(document, fits)), curves
    except (LookupError, AttributeError, TypeError, ValueError, OverflowError) as error:
        problem = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(
            f"{path} is damaged: {problem}. Make it again with `esquad fit -o`."
        ) from None


def _document(path: Path) -> dict[str, Any]:
    """The JSON document in a saved surrogate. Raises ValueError for any other file."""
    text = read_text(path, MAX_BYTES, "a surrogate")[0]
    problem = ""
    try:
        document = json.loads(text)
        if isinstance(document, dict) and document.get("format") == FORMAT:
            return document
    except (ValueError, RecursionError) as error:
        problem = f", or is damaged (invalid JSON: {error})"
    raise ValueError(f"{path} is not a saved surrogate{problem}. Make one with `esquad fit -o`.")
