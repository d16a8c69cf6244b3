"""Figures and pages. They show the tables of results, and change none."""
