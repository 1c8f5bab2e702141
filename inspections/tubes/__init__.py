"""Tube testing: contractors' results, the tubesheet map, growth and plugging."""
