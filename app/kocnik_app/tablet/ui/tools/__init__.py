"""Import, export, hand-over, yard calculations and settings."""
