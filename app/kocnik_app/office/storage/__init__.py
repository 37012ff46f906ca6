"""The database, and the stores in it that are only ever added to."""
