"""Deposits, the solvents that remove them, and the record of each cleaning."""
