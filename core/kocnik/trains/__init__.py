"""A train, its vehicles and their numbers, and the few operations on a consist."""
