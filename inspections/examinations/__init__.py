"""The methods whose result is one form. Each is a model in `models`, and needs nothing else."""
