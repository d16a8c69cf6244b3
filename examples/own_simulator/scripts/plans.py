"""The runs that are planned: a first design, and the batches that were added to it."""

import csv
import hashlib
import json
import math
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from esquad._runs import stopping

DESIGN = "work/design.csv"

Point = dict[str, float | str]


def digest(value: object) -> str:
    return hashlib.sha256(str(value).encode()).hexdigest()[:12]


class Plan:
    def __init__(self, config: Mapping[str, Any]) -> None:
        self.runs = int(_setting(config, "runs", 0))
        self.budget = max(self.runs, int(_setting(config, "budget", 0)))
        self.add = math.ceil(_setting(config, "add", self.runs / 2))
        self.error = _setting(config, "error", 0, below=1)
        if not config.get("budget") and (self.error or config.get("add")):
            raise ValueError("Batches need a limit. Add one to config.yaml, as in `budget: 40`.")
        study = _read_study(Path(config["study"]))
        self.has_degree = "degree" in study
        inputs = study.get("inputs", {})
        self._values = {
            name: _lower(law).get("values", [])
            for name, law in inputs.items()
            if isinstance(law, dict)
        }
        # Batches belong to the inputs, and so outlive any other change to the study file.
        self.folder = f"work/batches/{digest(json.dumps(inputs, sort_keys=True, default=str))}"
        self._known: dict[str, Point] = {}

    def batch(self, number: int | str) -> str:
        return f"{self.folder}/design_{number}.csv"

    def estimate(self, number: int | str) -> str:
        return f"{self.folder}/fit_before_{number}.json"

    def designs(self) -> list[str]:
        """The files so far. A batch is never planned again, as that would waste its runs."""
        paths = [DESIGN if self.has_degree else self.batch(0)]
        while Path(paths[-1]).exists():
            paths.append(self.batch(len(paths)))
        return paths[:-1]

    def rows(self, designs: Sequence[str] | None = None) -> dict[str, dict[str, str]]:
        """Each run's cells by a hash of its inputs, so that no run gets another's result."""
        rows: dict[str, dict[str, str]] = {}
        for path in self.designs() if designs is None else designs:
            with open(path, encoding="utf-8-sig") as design:
                for row in csv.DictReader(design):
                    del row["run"]
                    rows.setdefault(digest(self._point(row)), row)
        return dict(list(rows.items())[: self.budget])

    def points(self, designs: Sequence[str] | None = None) -> dict[str, Point]:
        return {key: self._point(row) for key, row in self.rows(designs).items()}

    def point(self, key: str) -> Point:
        if key not in self._known:
            self._known |= self.points()
        return self._known[key]

    def as_declared(self, point: Point) -> Point:
        """With 3 rather than 3.0, where the study lists whole numbers."""
        return {
            name: next((listed for listed in self._listed(name) if listed == value), value)
            for name, value in point.items()
        }

    def size_of_batch(self, number: int) -> int:
        count = len(self.rows(self.designs()[:number]))
        return self.runs - count if count < self.runs else min(self.add, self.budget - count)

    def is_accurate(self, estimate: str) -> bool:
        return stopping.is_accurate(_estimates(estimate), self.error)

    def verdict(self) -> str:
        """Why no further batch was added."""
        estimate = self.estimate(len(self.designs()))
        text = stopping.verdict(_estimates(estimate), self.error, len(self.rows()))
        if self.is_accurate(estimate):
            return text
        return f"Warning: {text} Raise `budget` in config.yaml to go on."

    def _point(self, row: Mapping[str, str]) -> Point:
        return {name: self._value(name, row[name]) for name in sorted(row)}

    def _value(self, name: str, cell: str) -> float | str:
        # A design has an apostrophe before text that a spreadsheet would run as a formula.
        for label in (cell, cell.removeprefix("'")):
            if label in self._listed(name):
                return label
        try:
            # Twelve digits, as the last few depend on the machine that made the design.
            return float(f"{float(cell):.12g}")
        except ValueError:
            return cell  # a label that the study no longer has

    def _listed(self, name: str) -> list[Any]:
        return self._values.get(name) or self._values.get(name.removeprefix("'"), [])


def _estimates(path: str) -> list[stopping.Estimate]:
    """Those of each number and each whole curve that varies, from the file of `fit --json`."""
    fit = json.loads(Path(path).read_bytes())
    varying = {name: output for name, output in fit["outputs"].items() if output["variance"]}
    curves = [
        curve for curve in fit.get("curves", {}).values() if varying.keys() & curve["columns"]
    ]
    columns = {column for curve in curves for column in curve["columns"]}
    numbers = [output for name, output in varying.items() if name not in columns]
    # Older files do not say whether an estimate is checked.
    return [(each["loo_error"], each.get("checked", True)) for each in [*numbers, *curves]]


def _setting(config: Mapping[str, Any], name: str, default: float, below: float = 1e9) -> float:
    if (given := config.get(name)) is None:
        return default
    try:
        if 0 < float(given) < below:
            return float(given)
    except (TypeError, ValueError):
        pass
    wanted = "a share between 0 and 1, such as 0.01 for 1%" if below == 1 else "a number of runs"
    raise ValueError(f"In config.yaml, {name} is {given!r}. Give {wanted}.")


def _read_study(path: Path) -> dict[str, Any]:
    """Only its outline. `esquad` checks the rest, but is too slow to load for every job."""
    content = path.read_bytes()
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeError:
        text = content.decode("cp1252", "replace")
    try:
        return _lower(tomllib.loads(text.replace("\xa0", " ").rstrip("\x1a")))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"{path} is not valid TOML: {error}. Mend that line.") from None


def _lower(table: Mapping[str, Any]) -> dict[str, Any]:
    return {name.lower(): value for name, value in table.items()}
