"""What the office sends down to the tablets: lists, the vehicle register and rulebooks."""
