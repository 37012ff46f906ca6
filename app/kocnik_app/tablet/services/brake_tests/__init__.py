"""A brake test, from its start to its signature and its correction."""
