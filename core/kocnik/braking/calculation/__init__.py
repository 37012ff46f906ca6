"""The arithmetic: masses, braked masses, required percentages and speeds."""
