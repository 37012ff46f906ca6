"""The tablet app, the office and the command line."""
