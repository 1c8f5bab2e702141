"""Uploaded files. They have no URL of their own: the record that owns one serves it, after its check."""
