"""From a table's rows to vehicles."""
