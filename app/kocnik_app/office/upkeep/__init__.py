"""Backing up, restoring and verifying the data."""
