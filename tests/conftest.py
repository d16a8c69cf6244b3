import io
import json
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import settings

from esquad._cli.main import main

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")

UNIT = '{ distribution = "uniform", lower = 0, upper = 1 }'


class User:
    """Runs commands in an empty folder. Any exception but a clean exit fails the test."""

    def run(self, *arguments):
        return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)

    def succeeds(self, *arguments):
        result = self.run(*arguments)
        assert result.exit_code == 0, result.stderr
        return result

    def refused(self, *arguments):
        """The message of a command that must fail, and must change no file."""
        before = {path: path.read_bytes() for path in Path().glob("*.*")}
        result = self.run(*arguments)
        assert result.exit_code != 0, result.stdout
        assert result.stdout == ""
        assert {path: path.read_bytes() for path in Path().glob("*.*")} == before
        return result.stderr

    def study(self, degree=2, settings="", **inputs):
        inputs = inputs or {"a": UNIT, "b": UNIT}
        lines = [f"{json.dumps(name, ensure_ascii=False)} = {law}" for name, law in inputs.items()]
        text = "\n".join([f"degree = {degree}" if degree else "", settings, "[inputs]", *lines])
        Path("study.toml").write_text(text, encoding="utf-8")

    def table(self, *arguments):
        text = self.succeeds(*arguments).stdout
        return pd.read_csv(io.StringIO(text))

    def design(self, *options):
        return self.table("design", "study.toml", *options)

    def fit(self, runs, *options):
        """The JSON for a table, a file's content or a path. `self.warnings` has the rest."""
        path = runs if isinstance(runs, Path) else Path("runs.csv")
        if isinstance(runs, pd.DataFrame):
            runs.to_csv(path, index=False)
        elif path is not runs:
            path.write_bytes(runs.encode() if isinstance(runs, str) else runs)
        result = self.succeeds("fit", "study.toml", path, "--json", *options)
        self.warnings = result.stderr
        return json.loads(result.stdout)

    def outputs(self, runs, *options):
        return self.fit(runs, *options)["outputs"]


@pytest.fixture
def user(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return User()


@pytest.fixture
def unit():
    return UNIT


@pytest.fixture
def linear(user):
    """The six runs of y = a + 2 b on the unit square: mean 1.5, indices 0.2 and 0.8."""
    user.study()
    return user.design().eval("y = a + 2 * b")
