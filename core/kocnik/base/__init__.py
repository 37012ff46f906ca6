"""What every other package uses: errors, models, texts, and reading and writing plain files."""
