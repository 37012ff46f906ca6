"""The codes of TAF TSI 3.5.2 that are both read and written."""

# The schema's BrakeType. Code 2 is "X": the brake is out of order.
BRAKE_TYPES = (
    *("G", "P", "X", "R", "G+E", "G+H", "P+E", "P+H", "P+Mg"),
    *("R+E", "R+H", "R+Mg", "R+WB", "R+E+Mg", "R+E+WB"),
)

TRAIN_TYPES = {"passenger": 1, "multiple-unit": 1, "freight": 2, "light-engine": 3}

THROUGH_PIPE = 0
