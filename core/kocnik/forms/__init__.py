"""The papers of a brake test, in Croatian."""
