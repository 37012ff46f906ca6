"""Taking records in and judging them."""
