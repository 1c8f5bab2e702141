"""Readings, the daily values and assessments worked out from them, and their pages."""
