"""Reasons to doubt a fit. Each is a sentence or two, with the cause and a remedy."""
