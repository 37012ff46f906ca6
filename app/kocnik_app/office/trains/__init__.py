"""The trains: planning them, exchanging their logs, and each one's status."""
