"""The generated pages, each beside its template."""
