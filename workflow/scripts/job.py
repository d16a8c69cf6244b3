"""Every job: read the input tables, call one function of `replication`, write what it returns.

The function takes the rule's named inputs and `params.arguments`. It returns a dictionary:
tables and pages by output name, figures by file stem.
"""

import pkgutil
import sys
from pathlib import Path

job = snakemake  # noqa: F821
sys.stderr = sys.stdout = open(job.log[0], "w", buffering=1)  # noqa: SIM115

# Jobs run the checkout's code, whatever copy of esquad is installed.
sys.path.insert(0, str(Path(job.scriptdir).parents[1] / "src"))
from replication.tables import read_table, write_table, write_text  # noqa: E402

inputs = {
    name: read_table(paths) if isinstance(paths, str) else [read_table(path) for path in paths]
    for name, paths in job.input.items()
    if name != "code"
}
function = pkgutil.resolve_name(f"replication.{job.params.call}")
results = function(**inputs, **job.params.get("arguments", {}))

for name, path in job.output.items():
    (write_table if path.endswith(".csv") else write_text)(results[name], path)
for path in map(Path, job.output):
    if path.suffix in (".png", ".pdf"):
        pkgutil.resolve_name("replication.figures.style:save")(results[path.stem], path)
