"""The regulations' figures as data: tables, table sets and editions."""
