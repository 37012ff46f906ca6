"""An operator's rules as a file that `rules_file` reads back the same."""

import json
import re
from typing import Any

from kocnik.rulebooks.operator_rules.rules import OperatorRules


def rules_text(rules: OperatorRules) -> str:
    lines = [f"operator = {_value(rules.operator)}", f"document = {_value(rules.document)}"]
    if rules.valid_from:
        lines.append(f"valid_from = {rules.valid_from}")
    for part, entries in rules.model_dump(mode="json", exclude_defaults=True).items():
        if isinstance(entries, dict):
            lines += ["", f"[{part}]", *(_pair(*each) for each in entries.items())]
    return "\n".join(lines) + "\n"


def _pair(key: str, value: Any) -> str:
    return f"{key if re.fullmatch('[a-z0-9_-]+', key) else _value(key)} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pair(*each) for each in value.items())} }}"
    return json.dumps(value, ensure_ascii=False)
