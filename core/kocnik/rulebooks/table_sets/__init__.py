"""Loading a newer set of tables: reading its files, and validating them before use."""
