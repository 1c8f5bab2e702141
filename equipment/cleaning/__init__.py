"""The record of each cleaning."""
