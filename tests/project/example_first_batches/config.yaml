study: study.toml
runs: 6 # raise it at any time: the runs already made are kept

# With a budget, batches are added until the error estimate or the budget is reached.
budget: 9 # runs in all
add: 3 # runs in a batch
# error: 0.01 # as a share of each output's standard deviation

prune: 1 # for a study with a degree: or 1.25, or auto

# Starts in the run's own folder, beside its inputs.json, and prints the outputs as JSON.
# {here} is this folder, and {python} is the Python that runs Snakemake.
command: "{python} {here}/simulator.py inputs.json"
# A change to the command, or to a file that it names, is noticed. List here any other files or
# folders that the results depend on.
watch: []

# For one run. One that takes longer is stopped, and counts as failed.
minutes: 10
threads: 1
mem_mb: 500
