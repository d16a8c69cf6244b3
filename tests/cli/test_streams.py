"""Standard input and output, paths in suggested commands, and Ctrl-C."""

import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from esquad._cli.main import main


def piped(text, *arguments):
    return CliRunner().invoke(main, arguments, input=text, catch_exceptions=False)


def test_dash_is_standard_input_or_output(user, linear):
    design = piped(Path("study.toml").read_text(), "design", "-", "-o", "-").stdout
    assert design == user.succeeds("design", "study.toml").stdout
    Path("design.csv").write_text(design)
    results = linear[["run", "y"]].to_csv(index=False)
    surrogate = piped(results, "fit", "study.toml", "design.csv", "-", "-o", "-").stdout
    predicted = piped(surrogate, "predict", "-", "design.csv", "-o", "-").stdout
    assert [float(line.split(",")[-1]) for line in predicted.split()[1:]] == pytest.approx(linear.y)
    assert not Path("-").exists()
    assert "standard input is empty" in piped("", "fit", "study.toml", "-").stderr
    assert "Give - once" in piped(results, "fit", "study.toml", "-", "-").stderr


def test_suggested_command_quotes_its_paths(user, linear):
    Path("study.toml").rename("Ann's study.toml")
    advice = user.succeeds("design", "Ann's study.toml", "-o", "my runs.csv").stderr
    linear.to_csv("my runs.csv", index=False)
    user.succeeds(*shlex.split(advice.rpartition("esquad ")[2].splitlines()[0]))


INTERRUPTED = """
import signal, sys
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("as a compiled module reports it")
sys.meta_path.insert(0, Finder())
from esquad.__main__ import run
run()
"""


@pytest.mark.parametrize("module", ["click", "numpy"])
def test_ctrl_c_while_modules_load_prints_no_traceback(user, module):
    user.study()
    ended = subprocess.run(
        [sys.executable, "-c", INTERRUPTED.format(module=module), "design", "study.toml"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    assert (ended.returncode, ended.stderr) == (1, "Aborted!\n")
