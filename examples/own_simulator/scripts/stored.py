"""The finished runs: how each ended, and which version of the simulator made it."""

import hashlib
import json
import os
import re
import shlex
import shutil
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parents[1]
RUNS = Path("work/runs")
STAMP = "simulator.json"

Config = Mapping[str, Any]


def result(key: str) -> dict[str, Any]:
    return json.loads((RUNS / key / "result.json").read_bytes())


def failed(keys: Iterable[str]) -> list[str]:
    ended = {key: result(key) for key in _finished(keys)}
    return [key for key, run in ended.items() if run["status"] != "ok" or not run["outputs"]]


def fingerprint(config: Config) -> dict[str, str]:
    """The command, and a hash of each file or folder that is watched."""
    hashes = {"the command": shlex.join(shlex.split(config["command"]))}
    for name, files in _watched(config).items():
        total = hashlib.sha256()
        for path in files:
            with path.open("rb") as stream:
                total.update(hashlib.file_digest(stream, "sha256").digest())
        hashes[name] = total.hexdigest()
    return hashes


def outdated(config: Config, keys: Iterable[str]) -> dict[str, list[str]]:
    """The runs that were made by another version of the simulator, and what has changed since."""
    now, changes = fingerprint(config), {}
    edited = {
        name: max(path.stat().st_mtime for path in files)
        for name, files in _watched(config).items()
    }
    for key in _finished(keys):
        if (RUNS / key / STAMP).exists():
            then = json.loads((RUNS / key / STAMP).read_bytes())
            changes[key] = [name for name in now if then.get(name, now[name]) != now[name]]
        else:  # a run with no record of its simulator has only its date to go by
            made = (RUNS / key / "result.json").stat().st_mtime
            changes[key] = [name for name in edited if edited[name] > made]
    return {key: names for key, names in changes.items() if names}


def change_warning(config: Config, keys: Iterable[str]) -> str:
    if not (old := outdated(config, keys)):
        return ""
    changed = ", ".join(sorted({name for names in old.values() for name in names}))
    return (
        f"Warning: the simulator has changed ({changed}) since {len(old)} of the runs were made, "
        "and the fit still uses their results. To make them again, run `snakemake --cores 1 "
        "retry_outdated`, or if they still hold, `snakemake --cores 1 keep_outdated`."
    )


def vouch_for(config: Config, keys: Iterable[str]) -> None:
    """Record that the present simulator would give the same results."""
    now = json.dumps(fingerprint(config))
    for key in keys:
        (RUNS / key / STAMP).write_text(now, encoding="utf-8")
    Path("work/summary.txt").unlink(missing_ok=True)  # so that it is written without the warning
    Path("work/notes.txt").unlink(missing_ok=True)
    print("The runs are kept. Run the workflow again for a new summary.")


def set_aside(keys: Iterable[str]) -> None:
    """Move runs out of the way, so that they are made again and nothing is lost."""
    keys, folder = list(keys), Path("work/replaced", time.strftime("%Y-%m-%d_%H%M%S"))
    for key in keys:
        folder.mkdir(parents=True, exist_ok=True)
        (RUNS / key).rename(folder / key)
    moved = f"Moved {len(keys)} of the runs to {folder}. Run the workflow again to make them anew."
    print(moved if keys else "There is no such run.")


def _finished(keys: Iterable[str]) -> list[str]:
    return [key for key in keys if (RUNS / key / "result.json").exists()]


def _watched(config: Config) -> dict[str, list[Path]]:
    """The files that the command names, and those under `watch`, by the name that is given."""
    words = shlex.split(config["command"])
    words += re.findall(r"""\{here\}/[^\s'";|&<>]+""", config["command"])  # inside a longer word
    watched = {}
    for number, word in enumerate(words):
        place = word.replace("{here}", str(HERE))
        program = shutil.which(place) if number == 0 else None
        path = os.path.normpath(program or RUNS / "key" / place)  # as seen from a run's folder
        if os.path.isfile(path):
            watched[word.removeprefix("{here}/")] = [Path(path)]
    listed = config.get("watch") or []
    for name in [listed] if isinstance(listed, str) else listed:
        if not (files := _files(Path(name.replace("{here}", str(HERE))).expanduser().resolve())):
            raise ValueError(f"In config.yaml, watch has {name!r}, but there is no such file.")
        watched[name] = files
    return watched


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path] if path.is_file() else []
    inside = (p for p in sorted(path.iterdir()) if not p.name.startswith((".", "__pycache__")))
    return [file for p in inside if p != RUNS.parent.resolve() for file in _files(p)]
