# Snakemake loads this by itself.
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy
# Each step prints a line of its own, so Snakemake need not count them.
quiet: [progress, host]
# Every rule has one thread, which keeps results independent of the number of cores.
default-resources:
  mem_mb: 1000
  runtime: 15
