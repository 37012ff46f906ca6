"""Entering a train and reading its calculation."""
