"""Pure functions on SI numbers and arrays: no Django, database or clock."""
