"""What we found."""
