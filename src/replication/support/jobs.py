"""The step from a Snakemake rule to the function in the file that its `script:` names."""

import contextlib
import gc
import inspect
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

from replication.support.tables import read_table, write_table, write_whole


def run(function: Callable[..., Mapping[str, Any]], job: Any) -> None:
    """Call the function with a job's named input tables and params, and write what it returns.

    `job` is the object `snakemake` that Snakemake gives to a script. The function returns a table,
    figure or text for each of the rule's named outputs. The first line of its docstring tells the
    user which step has started, and anything else that it prints goes to the job's log.
    """
    gc.freeze()  # the imports' objects live to the end, so no collection need go through them
    purpose = (inspect.getdoc(function) or "").partition("\n")[0]
    part = "".join(f" ({name}: {value})" for name, value in job.wildcards.items())
    print(f"rule {job.rule}: {purpose}{part}", file=sys.stderr, flush=True)
    with (
        open(job.log[0], "w", encoding="utf-8", buffering=1) as log,
        contextlib.redirect_stdout(log),
        contextlib.redirect_stderr(log),
    ):
        tables = {name: _read(paths) for name, paths in job.input.items()}
        results = function(**tables, **job.params)
        for name, paths in job.output.items():
            for path in [paths] if isinstance(paths, str) else paths:
                _write(results[name], path)
        print(f"CPU time: {time.process_time():.1f} s")


def _read(paths: str | list[str]) -> Any:
    """The table at a path, or a list of tables for a list of paths."""
    return read_table(paths) if isinstance(paths, str) else [read_table(path) for path in paths]


def _write(result: Any, path: str) -> None:
    """Save a text, a table or a Matplotlib figure."""
    if isinstance(result, str | bytes):
        write_whole(result, path)
    elif path.endswith(".csv"):
        write_table(result, path)
    else:  # a figure, undated so that every run gives the same file
        if engine := result.get_layout_engine():  # with one, each format would be drawn twice
            engine.execute(result)
            result.set_layout_engine(None)
        result.savefig(path, metadata={"CreationDate": None} if path.endswith(".pdf") else None)
