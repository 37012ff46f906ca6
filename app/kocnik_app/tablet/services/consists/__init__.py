"""Forming a train, reporting what happened to it, and handing it over."""
