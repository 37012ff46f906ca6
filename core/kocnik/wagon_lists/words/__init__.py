"""What the words, numbers and marks in a list mean."""
