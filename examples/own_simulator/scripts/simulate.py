"""One run of the simulator. A crash is recorded as its result, so the fit still goes ahead."""

import json
import shlex
import signal
import sys
from pathlib import Path

import stored
from plans import Plan
from printed import printed_outputs
from processes import run_for

job = snakemake
folder = Path(job.output[0]).parent
inputs = Plan(job.config).as_declared(job.params.inputs)
(folder / "inputs.json").write_text(json.dumps(inputs), encoding="utf-8")
(folder / stored.STAMP).write_text(json.dumps(stored.fingerprint(job.config)), encoding="utf-8")
command = shlex.split(job.config["command"])
for mark, place in {"{here}": str(stored.HERE), "{python}": sys.executable}.items():
    command = [word.replace(mark, place) for word in command]

try:
    code = run_for(60 * job.config["minutes"], command, folder)
except OSError as error:
    sys.exit(f"Cannot start {command[0]}: {error.strerror}. Check `command` in config.yaml.")
except KeyboardInterrupt:
    code = -signal.SIGINT
if code in (-signal.SIGINT, -signal.SIGTERM, 128 + signal.SIGINT, 128 + signal.SIGTERM):
    sys.exit("The run was interrupted. It will be made again next time.")

outputs, failure = {}, "out of time" if code is None else f"exit code {code}"
if code == 0:
    # To read another program's output, change this line.
    outputs = printed_outputs((folder / "stdout.txt").read_bytes())
    failure = "it printed no JSON object"
status = "ok" if outputs else f"failed: {failure}; see {folder}"
Path(job.output[0]).write_text(json.dumps({"status": status, "outputs": outputs}), encoding="utf-8")
