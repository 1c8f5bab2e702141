"""Exchangers, their datasheets and their drawings."""
