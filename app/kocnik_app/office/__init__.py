"""The central office: sync API, pages and store."""
