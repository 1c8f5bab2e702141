"""From readings to a cleaning date. docs/fouling-method.md describes the method as a whole.

`analysis.analyse` turns readings into daily values, and `verdict.assess` turns those into a state.
"""
