"""From "what happened?" to the signature."""
