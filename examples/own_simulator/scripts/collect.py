"""The design again, with a column for each output and one for how each run ended."""

import csv
import json
import sys
from pathlib import Path

job = snakemake  # noqa: F821
results = [json.loads(Path(path).read_bytes()) for path in job.input.results]
names = list(dict.fromkeys(name for result in results for name in result["outputs"]))
if not names:
    sys.exit(f"Every run {results[0]['status']}. Mend the cause, and delete work/runs.")


def as_text(cell: object) -> object:
    """Keep a spreadsheet from running the simulator's words as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


with open(job.input.design, encoding="utf-8") as design:
    header, *rows = csv.reader(design)
with open(job.output[0], "w", encoding="utf-8", newline="") as table:
    writer = csv.writer(table)
    writer.writerow([*header, *map(as_text, names), "status"])
    for row, result in zip(rows, results, strict=True):
        cells = (as_text(result["outputs"].get(name)) for name in names)
        writer.writerow([*row, *cells, result["status"]])
