"""What he typed or photographed at the task in hand, and has neither confirmed nor thrown away.

The walk does not go on past it. So it is never lost unseen, and never meets another vehicle.
"""

from typing import NamedTuple, get_args

from kocnik.base.texts import Language, text
from kocnik_app.tablet.services.brake_tests.finding import Finding, Kind
from kocnik_app.tablet.services.brake_tests.walker import Walker

ASKED, NOTE, PHOTOS = "asked", "note", "photos"
LONGEST_QUOTE = 60


class Unfinished(NamedTuple):
    """`name` is that of its draft."""

    name: str
    words: str


def unfinished(walker: Walker, language: Language) -> list[Unfinished]:
    drafts, prefix = walker.workspace.drafts, walker.draft_key("")
    names = drafts.names_under(prefix)
    told = {kind: Finding(walker, kind).told(language) for kind in get_args(Kind) if kind in names}
    told |= {name: drafts.get(prefix + name).strip() for name in (ASKED, NOTE) if name in names}
    if PHOTOS in names:
        told[PHOTOS] = text("walk.unfinished.photos", language, count=len(walker.photos))
    return [Unfinished(name, _shortened(words)) for name, words in told.items() if words]


def _shortened(words: str) -> str:
    return words if len(words) <= LONGEST_QUOTE else f"{words[:LONGEST_QUOTE]}…"


async def throw_away(walker: Walker, entry: Unfinished) -> None:
    await walker.workspace.drafts.put(walker.draft_key(entry.name), "")
