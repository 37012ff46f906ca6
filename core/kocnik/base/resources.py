"""Where the tables and assets lie: inside the package once installed, else in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1]

TABLES = _ROOT / "tables"
ASSETS = _ROOT / "assets"
