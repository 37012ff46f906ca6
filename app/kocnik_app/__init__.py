"""The tablet app, the office and the command line."""

import kocnik  # noqa: F401  Its import hook serves this package's old names too.
