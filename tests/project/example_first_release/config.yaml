study: study.toml
runs: 16 # raise it at any time: the runs already made are kept
prune: 1 # or 1.25, or auto

# Starts in the run's own folder, beside its inputs.json, and prints the outputs as JSON.
# {here} is this folder, and {python} is the Python that runs Snakemake.
command: "{python} {here}/simulator.py inputs.json"

# For one run. One that takes longer is stopped, and counts as failed.
minutes: 10
threads: 1
mem_mb: 500
