"""Figures read tables, and compute nothing beyond what drawing takes."""
