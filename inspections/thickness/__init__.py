"""Wall thickness: points, readings, corrosion rates and remaining life."""
