"""What we have, and how it performs."""
