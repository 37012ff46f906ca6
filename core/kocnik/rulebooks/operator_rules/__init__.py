"""An operator's own rules, which are laid over a rulebook."""
