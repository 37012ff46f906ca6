"""Brake tests and inspections: steps as data, and the one state machine that follows them."""
