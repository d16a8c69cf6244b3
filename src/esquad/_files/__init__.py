"""Step 4: study files, tables and saved surrogates."""
