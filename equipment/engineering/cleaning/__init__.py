"""What may be used to clean an exchanger, and how. docs/cleaning.md states the rules."""
