"""Units at the edges: values are stored in SI, and converted for files, forms and display."""
