"""The audit log as sentences. A row's subject is terse, and reads the same since the first release.

A row that fits no pattern is told by the text `office.action.<action>` and its subject.
"""

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from sqlite_utils import Database

from kocnik.base.texts import Language, has_text, text
from kocnik.catalogues.reference import Worker
from kocnik.log import acts
from kocnik.log.timeline import timeline
from kocnik.trains.vehicle_number import painted
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit, logs
from kocnik_app.office.storage.database import Row, value

_LIST = "(?P<list>worker|station|route|timetable|vehicle|series|damage-codes)"
_HASH = "(?P<hash>[0-9a-f]{12})[0-9a-f]*"
_USER = r"(?P<login>\S+) \((?P<role>[\w-]+)\)"
_DEFECT = "(?P<vehicle>[0-9]+): (?P<defect>.+)"
_TRAIN = "prepared (?P<train>.*?)"
# By action: each pattern of its subject, with the text under `audit.sentence` that tells of it.
_PATTERNS: dict[str, dict[str, str]] = {
    "data-saved": {
        f"{_TRAIN} > (?P<next>.*)": "continued",
        rf"{_TRAIN}( \([\w-]+\))?": "train-saved",
        "worker (?P<worker>.+)": "worker-saved",
        "vehicle (?P<vehicle>.+)": "vehicle-saved",
        "(?P<item>station|route|timetable) (?P<name>.+)": "item-saved",
        "columns (?P<name>.*)": "columns-saved",
        "sheet": "sheet-saved",
    },
    "data-deleted": {
        _TRAIN: "train-cancelled",
        "worker (?P<worker>.+)": "worker-deleted",
        "vehicle (?P<vehicle>.+)": "vehicle-deleted",
        "(?P<item>station|route|timetable) (?P<name>.+)": "item-deleted",
        _LIST: "list-deleted",
    },
    "data-imported": {
        rf"{_LIST} \((?P<count>[0-9]+)\): (?P<name>.*)": "imported-named",
        rf"{_LIST} \((?P<count>[0-9]+)\)": "imported",
    },
    "pin-set": {"worker (?P<worker>.+)": "pin-set"},
    "user-created": {_USER: "user-created"},
    "user-changed": {_USER: "user-changed"},
    "user-disabled": {_USER: "user-disabled"},
    "password-reset": {"(?P<login>.+)": "password-reset"},
    "logged-in": {"(?P<name>.+)": "from-address"},
    "login-failed": {"(?P<name>.+)": "from-address"},
    "token-first-used": {"(?P<name>.+)": "from-address"},
    "token-made": {r"(?P<name>.+) \((?P<role>[\w-]+)\)": "token-made"},
    "defect-reported": {_DEFECT: "of-defect"},
    "defect-repaired": {_DEFECT: "of-defect"},
    "rulebook-chosen": {rf"(?P<rulebook>\S+) {_HASH}": "rulebook-chosen"},
    "rules-saved": {f"(?P<name>.*) {_HASH}": "with-hash"},
    "tables-added": {f"(?P<name>.*) {_HASH}": "with-hash"},
    "taken-over": {r"(?P<train>.*?) \((?P<name>.*)\)": "taken-over"},
    "dispensed": {r"(?P<train>.*?) \((?P<finding>[\w.-]+); (?P<name>.*)\)": "dispensed"},
    "withdrawn": {r"(?P<train>.*?) \((?P<finding>[\w.-]+)\)": "withdrawn"},
    "departure-reviewed": {"(?P<train>.*?): (?P<name>.*)": "departure-reviewed"},
    "incident-exported": {"(?P<name>.*) (?P<whole_hash>[0-9a-f]{64})": "incident-exported"},
    "record-reviewed": {"#(?P<record>[0-9]{1,15}) ?(?P<name>.*)": "of-record"},
    "record-accepted": {r"#(?P<record>[0-9]{1,15}) \S+ ?(?P<name>.*)": "of-record"},
    "records-imported": {"(?P<tablet>.+): (?P<count>[0-9]+)": "records-imported"},
    "key-approved": {"(?P<tablet>.+): (?P<name>.+)": "key-approved"},
}
_TOPICS = {
    "list": ("office.nav.{}",),
    "item": ("audit.item.{}",),
    "role": ("office.role.{}",),
    "defect": ("defects.{}.name",),
    "finding": ("dispensation.finding.{}",),
    "rulebook": ("audit.rulebook.{}",),
}


@dataclass(frozen=True)
class Told:
    """`changes` are each a name, an old and a new value; `more` were too many to keep.

    `entered` is what it added to the log of `train_id`.
    """

    at: int
    who: str
    sentence: str
    changes: list[list[str]]
    more: int
    train_id: str
    entered: list[str]


def _known(keys: Iterable[str], fallback: str, language: Language) -> str:
    for key in keys:
        try:
            return text(key, language)
        except (KeyError, TypeError, ValueError):
            continue
    return fallback


def _with_name(name: str, key: str) -> str:
    return f"{name} ({key})" if name and name != key else key


class _Teller:
    def __init__(self, db: Database, language: Language) -> None:
        self._db, self._language = db, language
        self._lines = cache(self._lines_of)

    def _lines_of(self, train_id: str) -> dict[str, str]:
        try:
            lines = timeline(logs.read(self._db, train_id), self._language)
        except Exception:
            return {}  # The train's page says that its log cannot be read.
        told, place = {}, None
        for line in lines:
            told[line.entry.id], act = line.words, line.entry.act
            # The timeline gives only the new place.
            if isinstance(act, acts.Placed) and place:
                told[line.entry.id] += f" {self._earlier(place)}"
            if isinstance(act, acts.Placed | acts.Formed) and not line.void:
                place = acts.Placed(station=act.station, track=act.track, departs_at=act.departs_at)
            elif isinstance(act, acts.Reached | acts.StationRenamed | acts.Copied | acts.Corrected):
                place = None
        return told

    def _earlier(self, place: acts.Placed) -> str:
        track = place.track and text("timeline.track", self._language, track=place.track)
        at = place.departs_at
        departs = text("timeline.departs", self._language, at=at) if at else ""
        was = ", ".join(filter(None, [place.station, track, departs])) or "–"
        return text("audit.was", self._language, was=was)

    def _worker(self, key: str) -> str:
        """Also one who has since been deleted."""
        worker = reference_data.get(self._db, "worker", key, Worker)
        query = """SELECT json_extract(data, '$.name') FROM reference_history
            WHERE kind = 'worker' AND key = ? AND data IS NOT NULL ORDER BY number DESC"""
        return worker.name if worker else value(self._db, query, key) or ""

    def _record(self, number: str) -> str:
        train = value(self._db, "SELECT train_number FROM records WHERE number = ?", int(number))
        key = "audit.record-of-train" if train else "audit.record"
        return text(key, self._language, number=number, train=train)

    def _word(self, part: str, said: str, name: str) -> str:
        """`name` is the one that was noted with the row."""
        if part in _TOPICS:
            return _known((each.format(said) for each in _TOPICS[part]), said, self._language)
        tellers: dict[str, Callable[[str], str]] = {
            "worker": lambda key: _with_name(name or self._worker(key), key),
            "login": lambda key: _with_name(name or audit.name_of(self._db, key), key),
            "tablet": lambda key: _with_name(audit.name_of(self._db, key), key),
            "train": lambda number: number or text("audit.no-number", self._language),
            "vehicle": painted,
            "record": self._record,
        }
        return tellers.get(part, str)(said)

    def _sentence(self, row: Row) -> str:
        action, subject, key = row["action"], row["subject"], f"office.action.{row['action']}"
        did = text(key, self._language) if has_text(key) else action
        for pattern, sentence in _PATTERNS.get(action, {}).items():
            if found := re.fullmatch(pattern, subject, re.DOTALL):
                parts = {k: self._word(k, v, row["name"]) for k, v in found.groupdict("").items()}
                return text(f"audit.sentence.{sentence}", self._language, did=did, **parts).strip()
        return f"{did}: {subject}" if subject else f"{did}."

    def told(self, row: Row) -> Told:
        details, actor = json.loads(row["details"]), row["actor"]
        lines = self._lines(details["train"]) if "train" in details else {}
        who = _with_name(row["actor_name"] or audit.name_of(self._db, actor), actor)
        return Told(
            at=row["at"],
            who=text("audit.system", self._language) if actor == audit.SYSTEM else who,
            sentence=self._sentence(row),
            changes=details.get("changes", {}).get(self._language, []),
            more=details.get("more", 0),
            train_id=details.get("train", ""),
            entered=[lines[name] for name in details.get("entries", ()) if name in lines],
        )


def in_words(db: Database, found: Iterable[Row], language: Language) -> list[Told]:
    return list(map(_Teller(db, language).told, found))
