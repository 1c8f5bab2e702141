"""Inspection maths and acceptance rules, in SI units: no Django, database or clock.

The rules follow API 510, API 579 and ASME VIII-1 as secondary sources give them.
docs/integrity-method.md states them.
"""
