"""Who may call: users, tablets with their keys, and other systems."""
