"""A reader for each kind of file that holds a table. Each is imported when it is first needed."""
