"""The tables for a tablet of 1.0.0 or 1.1.0, which cannot judge by an operator's rules."""

import re

from kocnik.base.texts import text
from kocnik.rulebooks import editions
from kocnik.rulebooks.tables import UPUTA

_LAST_WITHOUT_RULES = 2


def stopping_tables() -> dict[str, str]:
    """Its own, but that no train may run at any speed. The finding's article says to update."""
    files, why = editions.tables_of(_LAST_WITHOUT_RULES), text("operator-rules.update", "hr")
    speeds = r"^((?:passenger|freight|g_train)_speed = \{ value = )\d+"
    figures = re.sub(speeds, r"\g<1>0", files[UPUTA], flags=re.M)
    articles = r'^("too-fast\.(?:kind|g-train)" = ).*'
    return files | {UPUTA: re.sub(articles, rf'\1"{why}"', figures, flags=re.M)}
