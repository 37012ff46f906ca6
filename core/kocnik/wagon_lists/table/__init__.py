"""Finding a list's table, its headings, and what each column holds."""
