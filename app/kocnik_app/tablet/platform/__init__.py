"""The browser's APIs."""
