# Snakemake loads this by itself.
keep-going: true
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy
# Without "code", so that editing a rule does not throw away hours of finished runs.
rerun-triggers: [mtime, params, input]
default-resources:
  mem_mb: 2000
  runtime: 30
