"""Reference data as people type it: forms, and tables with the same fields."""
