"""Exchanging records, logs, photos and reference data with the office."""
