"""Signed records and the timeline of a train."""
