"""From the text that a camera saw to a wagon number and its place in the train."""
