"""Each study computes tables, and nothing else."""
