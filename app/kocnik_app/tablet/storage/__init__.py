"""All that the tablet keeps, in one SQLite file."""
