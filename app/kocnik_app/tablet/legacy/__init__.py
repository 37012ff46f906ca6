"""What only release 1.0.0's data needs."""
