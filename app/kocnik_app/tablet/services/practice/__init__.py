"""Made-up trains with hidden faults, walked apart from all that is real."""
