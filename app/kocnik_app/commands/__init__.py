"""One module for each group of `kocnik` commands.

A module has `register(subparsers)`, which sets `run` on each of its parsers to a function from
the arguments to the exit code. It imports heavy libraries inside that function.
"""

import argparse
from typing import TypeAlias

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
