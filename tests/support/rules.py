"""A made-up operator's rules, from the lines after their head."""

from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.rulebooks.rules_file import read_rules

HEAD = {"operator": "Demo Čelik", "document": "DC-7"}


def rules_file(lines=""):
    return f'operator = "Demo Čelik"\ndocument = "DC-7"\n{lines}\n'


def under(lines):
    return load_rulebook(rules=read_rules(rules_file(lines).encode()))
