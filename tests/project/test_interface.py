"""What `help()` shows, and what starting up loads."""

import doctest
import inspect
import subprocess
import sys

import pytest

import esquad


def documented():
    for name in esquad.__all__:
        yield name, (thing := getattr(esquad, name))
        if inspect.isclass(thing):
            names = [n for base in thing.__mro__ if "esquad" in base.__module__ for n in vars(base)]
            members = ((n, getattr(thing, n)) for n in names if not n.startswith("_"))
            yield from ((f"{name}.{n}", member) for n, member in members if callable(member))


@pytest.mark.parametrize(("name", "thing"), list(documented()))
def test_docstring_has_parameters_and_an_example_that_runs(name, thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(thing)
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, "", 0))
    assert result.attempted
    assert not result.failed
    if not inspect.isclass(thing):
        signature, described = inspect.signature(thing), text.partition("Parameters\n")[2]
        assert [n for n in signature.parameters if f"{n} :" not in described] in ([], ["self"])
        assert "Returns\n" in text or signature.return_annotation == "None"
        assert "_SupportsArray" not in str(signature)


@pytest.mark.parametrize("arguments", ["--help", "fit -h", "fit a b", "fit --prune 0", "frob"])
def test_help_and_mistakes_load_nothing_slow(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "esquad", *arguments.split()]
    log = subprocess.run(command, capture_output=True, text=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numpy", "scipy", "pandas", "matplotlib"}
