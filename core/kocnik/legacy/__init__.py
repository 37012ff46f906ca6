"""What only the data and the names of earlier releases need."""
