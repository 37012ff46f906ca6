"""Entries and logs. An entry is its text, and is named by that text's hash, as in Git."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from pydantic import AwareDatetime, ConfigDict, Field, ValidationError

from kocnik.base.errors import InputError
from kocnik.base.model import Id, Model, Name
from kocnik.log.acts import Act, Dispensed, Unreadable
from kocnik.records.record import content_hash

MAX_ENTRY_BYTES = 1_000_000
MAX_ENTRIES = 10_000
# A full log still takes bad news, so a code and its proof have room for more.
MAX_CARRIED_ENTRIES = 2 * MAX_ENTRIES
# Outside these a date cannot be turned into local time on every system.
YEARS = range(1971, 3000)
_ID_LENGTH = 32
# The device of the entries that the office makes itself.
OFFICE = "office"


@dataclass(frozen=True, slots=True)
class Author:
    worker: str = ""
    device: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """`parents` are the newest entries that its maker knew of. `record` is the test it is part of.

    An entry `by_clock` comes from a source that knew no log: only its time says where it belongs.
    `unverified` is no part of its text: whoever holds it could not tell where it came from.
    """

    id: str
    text: str
    train_id: str
    at: datetime
    worker: str
    device: str
    parents: tuple[str, ...]
    record: str | None
    by_clock: bool
    act: Act
    unverified: bool = False

    def marked(self, unverified: bool) -> "Entry":
        return self if unverified == self.unverified else replace(self, unverified=unverified)

    @property
    def needs_the_office(self) -> bool:
        """Whether only the office can vouch for it: any tablet can write its name, and sign."""
        return isinstance(self.act, Dispensed)

    def vehicle_id(self, index: int) -> str:
        return vehicle_id(self.id, index)


def vehicle_id(brought_by: str, index: int) -> str:
    """Of the vehicles that an entry brings into the train, counting from 0."""
    return f"{brought_by[:10]}-{index}"


class _Envelope(Model):
    model_config = ConfigDict(extra="ignore")
    train: Id
    at: AwareDatetime
    worker: Name = ""
    device: Name = ""
    parents: tuple[Id, ...] = Field(default=(), max_length=MAX_ENTRIES)
    record: Id | None = None
    by_clock: bool = False


class _Written(_Envelope):
    model_config = ConfigDict(extra="forbid")
    act: Act = Field(discriminator="do")


def entry_text(document: dict[str, Any]) -> str:
    """The one spelling of an entry, so that a code need not carry ids."""
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"), sort_keys=True)


def entry_id(text: str) -> str:
    return content_hash(text)[:_ID_LENGTH]


def read_entry(text: str) -> Entry:
    """An act that only a later release can read is kept, as `Unreadable`."""
    if len(text) > MAX_ENTRY_BYTES:
        raise InputError.of("log.entry-too-large", limit=MAX_ENTRY_BYTES // 1000)
    act: Act
    try:
        head: _Envelope = (written := _Written.model_validate_json(text))
        act = written.act
    except ValidationError:
        try:
            head, act = _Envelope.model_validate_json(text), Unreadable()
        except ValidationError:
            raise InputError.of("log.not-an-entry") from None
    if any(at.year not in YEARS for at in (head.at, *_times_in(act))):
        raise InputError.of("log.not-an-entry")
    about = head.train, head.at, head.worker, head.device, head.parents, head.record, head.by_clock
    return Entry(entry_id(text), text, *about, act)


def _times_in(model: Model) -> Iterator[datetime]:
    for value in vars(model).values():
        if isinstance(value, datetime):
            yield value
        elif isinstance(value, Model):
            yield from _times_in(value)


def make_entry(
    train_id: str,
    act: Act,
    at: datetime,
    author: Author,
    parents: Iterable[str] = (),
    record: str | None = None,
    by_clock: bool = False,
) -> Entry:
    document = {
        "train": train_id,
        "at": f"{at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
        "worker": author.worker,
        "device": author.device,
        "parents": sorted(parents),
        "record": record,
        "by_clock": by_clock,
        "act": act.model_dump(mode="json", exclude_defaults=True) | {"do": act.do},
    }
    return read_entry(entry_text({key: value for key, value in document.items() if value}))


Parents = Mapping[str, Sequence[str]]


def vouched_for(parents: Parents, heads: Iterable[str], unverified: Iterable[str]) -> set[str]:
    """What the office has verified. Behind an unverified entry it may hold nothing."""
    stops = set(unverified)
    return ancestors({name: parents[name] for name in parents.keys() - stops}, heads)


def heads_of(parents: Parents) -> list[str]:
    return sorted(parents.keys() - {name for names in parents.values() for name in names})


def short_of_gaps(parents: Parents) -> Parents:
    """Without the entries that follow one that is missing, however far back."""
    followers: dict[str, list[str]] = {name: [] for name in parents}
    for name, names in parents.items():
        for parent in names:
            followers.setdefault(parent, []).append(name)
    beyond = ancestors(followers, followers.keys() - parents.keys())
    return {name: names for name, names in parents.items() if name not in beyond}


def ancestors(parents: Parents, heads: Iterable[str]) -> set[str]:
    """With the heads themselves, as far as they are there."""
    found, waiting = set(), list(heads)
    while waiting:
        if (name := waiting.pop()) in parents and name not in found:
            found.add(name)
            waiting += parents[name]
    return found


class Log:
    """The entries of one train, in no order of their own. A log is never changed, only grown."""

    def __init__(self, train_id: str, entries: Iterable[Entry] = ()) -> None:
        self.train_id = train_id
        self._entries: dict[str, Entry] = {}
        for entry in entries:
            if not entry.unverified or entry.id not in self._entries:
                self._entries[entry.id] = entry
        if any(entry.train_id != train_id for entry in self._entries.values()):
            raise InputError.of("log.other-train")

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries.values())

    def __len__(self) -> int:
        return len(self._entries)

    def __contains__(self, entry_id: str) -> bool:
        return entry_id in self._entries

    def __getitem__(self, entry_id: str) -> Entry:
        return self._entries[entry_id]

    @property
    def heads(self) -> list[str]:
        """The entries that no other follows."""
        return heads_of(self._parents())

    def _parents(self) -> Parents:
        return {entry.id: entry.parents for entry in self}

    def merged(self, entries: Iterable[Entry]) -> "Log":
        return Log(self.train_id, [*self, *entries])

    def known_at(self, heads: Iterable[str]) -> "Log":
        """The log as it was when these were its heads."""
        found = ancestors(self._parents(), heads)
        return Log(self.train_id, (entry for entry in self if entry.id in found))

    def next_entries(
        self, acts: Iterable[Act], at: datetime, author: Author, record: str | None = None
    ) -> list[Entry]:
        """New entries, one after another, that know of all that this log holds."""
        made, parents = [], self.heads
        for act in acts:
            made.append(make_entry(self.train_id, act, at, author, parents, record))
            parents = [made[-1].id]
        return made
