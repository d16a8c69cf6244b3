"""One run of the simulator. A crash is recorded as its result, so the fit still goes ahead."""

import json
import shlex
import signal
import subprocess
import sys
from pathlib import Path

job = snakemake  # noqa: F821
folder = Path(job.output[0]).parent
(folder / "inputs.json").write_text(json.dumps(job.params.inputs), encoding="utf-8")
places = {"{here}": str(Path(job.scriptdir).resolve().parent), "{python}": sys.executable}
command = shlex.split(job.config["command"])
for mark, place in places.items():
    command = [word.replace(mark, place) for word in command]

with (folder / "stdout.txt").open("wb") as out, (folder / "stderr.txt").open("wb") as err:
    try:
        seconds = 60 * job.config["minutes"]
        code = subprocess.run(
            command, cwd=folder, stdout=out, stderr=err, timeout=seconds
        ).returncode
        failure = f"exit code {code}" if code else None
    except subprocess.TimeoutExpired:
        code, failure = None, "out of time"
    except OSError as error:
        sys.exit(f"Cannot start {command[0]}: {error.strerror}. Check `command` in config.yaml.")
if code in (-signal.SIGINT, -signal.SIGTERM, 128 + signal.SIGINT, 128 + signal.SIGTERM):
    sys.exit("The run was interrupted. It will be made again next time.")

try:
    # To read another program's output, change this line.
    outputs = {} if failure else dict(json.loads((folder / "stdout.txt").read_bytes()))
except (ValueError, TypeError):
    outputs, failure = {}, "its output is not a JSON object"
status = f"failed: {failure}; see {folder}" if failure else "ok"
Path(job.output[0]).write_text(json.dumps({"status": status, "outputs": outputs}), encoding="utf-8")
