"""Consists in and out: wagon lists, TAF TSI messages and hand-over codes."""
