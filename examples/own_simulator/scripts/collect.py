"""The design again, with a column for each output and one for how each run ended."""

import csv
import sys
from pathlib import Path

import stored
from plans import Plan
from printed import columns

job = snakemake
plan = Plan(job.config)
keys = [Path(path).parent.name for path in job.input]
rows, results = plan.rows(), [stored.result(key) for key in keys]
outputs = columns([run["outputs"] for run in results], [plan.point(key) for key in keys])
change = stored.change_warning(job.config, keys)

if len(stored.failed(keys)) == len(keys):
    sys.exit(
        f"No run gave a result. The first has the status: {results[0]['status']}. Mend the cause, "
        "run `snakemake --cores 1 retry_failed`, and then run the workflow again."
    )


def as_text(cell: object) -> object:
    """Keep a spreadsheet from running the simulator's words as a formula."""
    if not isinstance(cell, str) or not cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell
    return f"'{cell}"


with open(job.output.table, "w", encoding="utf-8", newline="") as table:
    writer = csv.writer(table)
    writer.writerow(["run", *rows[keys[0]], *map(as_text, outputs), "status"])
    for row, (key, run) in enumerate(zip(keys, results, strict=True)):
        cells = (as_text(column[row]) for column in outputs.values())
        writer.writerow([row + 1, *rows[key].values(), *cells, run["status"]])

if notes := job.output.get("notes"):
    text = "".join(f"{note}\n\n" for note in (change, plan.error and plan.verdict()) if note)
    Path(notes).write_text(text, encoding="utf-8")
