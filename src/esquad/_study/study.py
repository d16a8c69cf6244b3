"""The study file: the inputs, the outputs to take, and the basis to fit in, if there is one."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import Path
from typing import Any

from .._distributions.correlation import Correlation
from .._distributions.laws import Law, laws_of
from .._polynomials.basis import Basis, basis_laws
from .._polynomials.grid import Grid
from .._selection.budget import check_terms
from .._support.ends import Ends
from .._support.messages import listing, quoted, suggestion, warn
from .._support.types import Distribution
from .._tables.column import Measurements
from .._tables.names import normalized, tidy
from .._tables.reading import GUESSED, MB, read_text
from .._tables.row_settings import RowSetting, row_settings
from . import families as distributions
from .bounds import read_bounds
from .correlations import read_correlation
from .paired_samples import warn_of_paired_samples

RUN = "run"  # the column of run numbers, which no input may be named after
MAX_BYTES = 1 * MB  # far more than a study needs, so a larger file is of some other kind
MAX_INPUTS = 500
_LONGEST_LINE_SHOWN = 200  # characters, in the message on a syntax error

_SETTINGS = ["degree", "basis", "q", "nodes", "outputs", "failed", "header", "skiprows"]
_KEYS = [*_SETTINGS, "inputs", "groups", "correlation", "bounds"]  # all of a file's top level
# Words that other tools use, and the key to suggest for each.
_SYNONYMS = {
    "order": "degree",
    "parameters": "inputs",
    "variables": "inputs",
    "copula": "correlation",
    "limits": "bounds",
}
_BASES = ["total-order", "hyperbolic", "hyperbolic-cross", "tensor"]
_EXAMPLE = '{ distribution = "uniform", lower = 0, upper = 1 }'


@dataclass(frozen=True, eq=False)
class Study:
    """What a study file says. See `read_study`."""

    inputs: dict[str, Distribution]
    constants: dict[str, float]
    degree: int | None
    nodes: int | None
    outputs: tuple[str, ...] | None
    failed: tuple[float | str, ...]
    groups: dict[str, tuple[str, ...]]
    correlation: Correlation
    bounds: dict[str, Ends]
    _grid: Grid | None = field(repr=False)
    _path: Path = field(repr=False)
    _whole: frozenset[str] = field(repr=False)  # the constants that were written as integers

    @property
    def basis(self) -> Basis:
        """The polynomial basis of a study that has a degree."""
        if self._grid is None:
            raise ValueError(
                f"{self._path} has no degree, and so no basis. Give study.inputs to plan and "
                "learn, or add a first line such as degree = 2."
            )
        return self._grid.basis


@dataclass(frozen=True, eq=False)
class StudyFile(Study):
    """A `Study` with what the command also needs. These additions are not public.

    Attributes
    ----------
    laws : tuple of Law
        The distribution of each input that varies.
    declared : dict
        The keys and values of every input, constants included, as the file has them.
    header, skiprows : int, list of int or None
        Which rows of a table of runs are its header, and which lines to ignore, as in pandas.
    """

    laws: tuple[Law, ...]
    declared: dict[str, dict[str, Any]]
    header: RowSetting = None
    skiprows: RowSetting = None

    @property
    def grid(self) -> Grid | None:
        """The tensor grid that the paper's method chooses runs from, or None without a degree."""
        return self._grid

    @property
    def path(self) -> Path:
        """The study file's path, for messages."""
        return self._path


def constants_as_written(study: Study) -> dict[str, float]:
    """The constants for a model. `value = 3` gives an int, with which it can loop or index."""
    whole = study._whole  # noqa: SLF001
    return {name: int(x) if name in whole else x for name, x in study.constants.items()}


def read_study(path: str | PathLike[str]) -> Study:
    """Read a study file, as the command does.

    Parameters
    ----------
    path : str or path
        A TOML file with the inputs and their distributions.

    Returns
    -------
    Study
        `inputs` maps the name of each input that varies to its distribution, and `constants`
        that of each other input to its value. `degree`, `basis` and `nodes` are the settings,
        ready for `subsample`. Without a degree, `degree` and `nodes` are None, and `inputs` is
        for `plan` and `learn`, with `correlation`. `outputs`, `failed` and `groups` are the keys of
        those names. `bounds` maps names of outputs to (lower, upper), with None for an open end.

    Examples
    --------
    >>> import pathlib, esquad
    >>> _ = pathlib.Path("study.toml").write_text('''
    ... degree = 2
    ... [inputs]
    ... load = { distribution = "normal", mean = 10, std = 2 }
    ... ''')
    >>> study = esquad.read_study("study.toml")
    >>> float(study.inputs["load"].mean())
    10.0
    >>> len(esquad.subsample(study.basis, nodes=study.nodes))
    3
    """
    study = read_study_file(Path(path))
    return Study(*(getattr(study, each.name) for each in fields(Study)))


def read_study_file(path: Path) -> StudyFile:
    """Read a study file, with all that the command needs. A mistake is refused, naming the file."""
    if path.suffix.lower() in (".csv", ".xlsx", ".json"):
        raise ValueError(f"{path} is not a study file, which is TOML. Name the study file first.")
    text, encoding = read_text(path, MAX_BYTES, "a study file")
    text = text.replace("\xa0", " ")  # pasted text may have no-break spaces, which TOML refuses
    try:
        study = _study(path, _lower_case(_parse(text)))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if encoding == GUESSED and (names := [n for n in study.declared if not n.isascii()]):
        warn(f"{path} is not UTF-8. If {listing(names)} looks wrong, save it as UTF-8.")
    return study


def _parse(text: str) -> dict[str, Any]:
    """TOML text as a dictionary. A syntax error is refused with its line and a likely remedy."""
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ValueError("it is nested too deeply to be a study file.") from None
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        # An error at the end of the file has no line number.
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().split("\n")[-1]
        shown = tidy(line)[:_LONGEST_LINE_SHOWN]
        raise ValueError(
            f"this is not valid TOML. {error}:\n  {shown}\n{_syntax_hint(line)}"
        ) from None


def _syntax_hint(line: str) -> str:
    """Advice for a line that is not valid TOML, by the first common mistake that it shows."""
    hints = {  # by the regular expression that finds each mistake
        "[“”„‘’]": 'Use straight quotes, ", in place of the curly ones.',
        r"\d,\d": "Write numbers with a decimal point, and no thousands separator.",
        r"[ =-]\.\d|\d\.(\D|$)": "A number needs a digit on each side of its point, as in 0.5.",
        r"^\s*[\w-]*([^\x00-\x7f]|[\w-] +\w)[^=]*=": "Put a name with spaces or accents in quotes.",
    }
    general = f"Give each input once, on one line, as in: x = {_EXAMPLE}"
    return next((hint for pattern, hint in hints.items() if re.search(pattern, line)), general)


def _lower_case(table: Mapping[str, Any]) -> dict[str, Any]:
    """A TOML table with its keys in lower case. Two that then coincide are refused."""
    lowered: dict[str, Any] = {}
    for name, value in table.items():
        if name.lower() in lowered:
            raise ValueError(f"the key {name.lower()!r} is given twice. Remove one.")
        lowered[name.lower()] = value
    return lowered


def _study(path: Path, document: dict[str, Any]) -> StudyFile:
    """The study that a parsed file describes. The paths in it are relative to `path`."""
    for name in document:
        if name not in _KEYS:
            raise ValueError(
                f"unknown key {name!r}.{suggestion(name, _KEYS, _SYNONYMS)} "
                f"The keys are {listing(_KEYS)}, and each input goes below a line [inputs]."
            )
    entries = _input_entries(document)
    given = {name: _input(name, entry, path.parent) for name, entry in entries.items()}
    samples = {name: each for name, each in given.items() if isinstance(each, Measurements)}
    given |= {name: each.values for name, each in samples.items()}
    constants = {name: value for name, value in given.items() if isinstance(value, float)}
    varying = {name: value for name, value in given.items() if name not in constants}
    if not varying:
        raise ValueError("every input is constant. Give at least one a distribution.")
    declared = {name: _lower_case(entry) for name, entry in entries.items()}
    degree, nodes, grid = _degree_and_grid(document, varying)
    laws = basis_laws(grid.basis) if grid else laws_of(varying)
    failure_codes = _list(document, "failed", (int, float, str), '[-999, "diverged"]')
    header, skiprows = document.get("header"), document.get("skiprows")
    row_settings(header, skiprows)  # so that a mistake is reported as one in the study file
    correlation = read_correlation(document.get("correlation"), laws, degree is not None)
    warn_of_paired_samples(samples, correlation, degree is not None)
    return StudyFile(
        inputs=varying,
        constants=constants,
        degree=degree,
        nodes=nodes,
        outputs=_outputs(document, list(given)),
        failed=tuple(code if isinstance(code, str) else float(code) for code in failure_codes),
        groups=_groups(document.get("groups", {}), list(given)),
        correlation=correlation,
        bounds=read_bounds(document.get("bounds", {}), list(given)),
        _grid=grid,
        _path=path,
        _whole=frozenset(name for name in constants if isinstance(declared[name]["value"], int)),
        laws=laws,
        declared=declared,
        header=header,
        skiprows=skiprows,
    )


def _input_entries(document: Mapping[str, Any]) -> dict[str, Any]:
    """What the file has under `[inputs]`, by each input's name. None, or too many, are refused."""
    entries = document.get("inputs")
    if not isinstance(entries, dict) or not entries:
        raise ValueError(f"it has no inputs. Add a line [inputs], and below it: x = {_EXAMPLE}")
    if len(entries) > MAX_INPUTS:
        raise ValueError(f"it has {len(entries):,} inputs, and the limit is {MAX_INPUTS}.")
    return entries


def _degree_and_grid(
    document: Mapping[str, Any], inputs: Mapping[str, Distribution]
) -> tuple[int, int, Grid] | tuple[None, None, None]:
    """The degree, the nodes for each input, and their grid. All are None without a degree."""
    if "degree" not in document:
        if unused := [name for name in ("basis", "q", "nodes") if name in document]:
            raise ValueError(
                f"{unused[0]} does nothing without the key 'degree'. Remove it, or add a first "
                "line such as degree = 2."
            )
        return None, None, None
    degree = _whole_number(document, "degree", 1)
    basis = _basis(document, inputs, degree)
    check_terms(basis)
    nodes = _whole_number(document, "nodes", degree + 1) if "nodes" in document else None
    return degree, nodes or degree + 1, Grid.of(basis, nodes)


def _list(table: Mapping[str, Any], name: str, kinds: tuple[type, ...], example: str) -> list[Any]:
    """The distinct items under a key, which must be of these `kinds`. A lone item needs no list."""
    given = table.get(name, [])
    items = given if isinstance(given, list) else [given]
    if not all(type(item) in kinds for item in items):
        raise ValueError(f"{name} = {quoted(given)} should be a list such as {example}.")
    return list(dict.fromkeys(items))


def _outputs(document: Mapping[str, Any], inputs: list[str]) -> tuple[str, ...] | None:
    """The names under `outputs`, or None if the study leaves the choice to the tables."""
    names = _list(document, "outputs", (str,), '["lift", "drag"]')
    if "outputs" in document and not names:
        raise ValueError("outputs is empty. List the columns of results, or remove the key.")
    if both := [name for name in names if name in inputs]:
        raise ValueError(f"{both[0]!r} is both an input and an output. Rename one.")
    return tuple(names) or None


def _groups(table: object, inputs: list[str]) -> dict[str, tuple[str, ...]]:
    """The inputs in each group under `[groups]`. Each must be one of the `inputs`."""
    example = json.dumps(inputs[:2], ensure_ascii=False)
    if not isinstance(table, dict):
        raise ValueError(f"groups go below a line [groups], as in: geometry = {example}")
    if misplaced := [name for name in table if name in ("degree", "outputs", "failed")]:
        raise ValueError(f"{misplaced[0]} is a setting. Move it above the line [inputs].")
    groups = {name: tuple(_list(table, name, (str,), example)) for name in table}
    for name, members in groups.items():
        if not members:
            raise ValueError(f"the group {name!r} is empty. List its inputs, as in {example}.")
        if unknown := [member for member in members if member not in inputs]:
            raise ValueError(
                f"the group {name!r} has {quoted(unknown[0])}, which is not an input."
                f"{suggestion(unknown[0], inputs)} Choose from {listing(inputs)}."
            )
    return groups


def _input(name: str, entry: object, folder: Path) -> Distribution | Measurements | float:
    """One line under `[inputs]` as a distribution, or as a number if the input is constant."""
    try:
        if name.lower() in _KEYS and not isinstance(entry, dict):
            raise ValueError(f"it is a setting. Move {name} above the line [inputs].")
        if not name or name != tidy(name):
            raise ValueError("rename it without line breaks, stray spaces or a leading apostrophe.")
        if normalized(name) == RUN:
            raise ValueError("that name is taken by the column of run numbers. Rename it.")
        if not isinstance(entry, dict):
            raise ValueError(f"it is {quoted(entry)}, but should look like {_EXAMPLE}.")
        if entry and all(isinstance(value, dict) for value in entry.values()):
            raise ValueError(f'put a name with a dot in quotes: "{name}.{next(iter(entry))}".')
        return distributions.build(_lower_case(entry), folder)
    except ValueError as error:
        raise ValueError(f"input {name!r}: {error}") from None


def _whole_number(document: Mapping[str, Any], name: str, least: int) -> int:
    """The value under a key, which must be a whole number of at least `least`."""
    value = document[name]
    if type(value) not in (int, float) or not value >= least or value % 1:
        raise ValueError(
            f"{name} = {quoted(value)} must be a whole number of at least {least}, with no quotes."
        )
    return int(value)


def _basis(document: Mapping[str, Any], inputs: Mapping[str, Distribution], degree: int) -> Basis:
    """The polynomial basis that the keys `basis` and `q` choose. It is total-order by default."""
    given = document.get("basis", "total-order")
    kind = next((name for name in _BASES if normalized(name) == normalized(str(given))), None)
    if kind is None:
        raise ValueError(
            f"unknown basis {quoted(given)}.{suggestion(str(given), _BASES)} "
            f"Choose from {listing(_BASES)}."
        )
    if kind == "hyperbolic":
        if "q" not in document:
            raise ValueError("a hyperbolic basis needs the key 'q'. Add a line such as q = 0.5.")
        return Basis.hyperbolic(inputs, degree, document["q"])
    if "q" in document:
        raise ValueError(
            f'q does nothing in a {kind} basis. Remove it, or set basis = "hyperbolic".'
        )
    return getattr(Basis, kind.replace("-", "_"))(inputs, degree)
