"""What we do next: the scheduler, and the work orders that it raises."""
