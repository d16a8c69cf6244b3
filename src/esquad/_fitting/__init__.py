"""Step 3: from the results of the runs to a surrogate, and how far to trust it."""
