"""Step 2: which runs to make."""
