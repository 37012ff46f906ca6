"""A train's log as a hand-over code, version `K2`. It is framed as `handover` describes.

An entry's id is the hash of its text, so the code holds only what rebuilds each text exactly:
times as differences, ids as distances back, and all vehicles together, packed by `packing`.
One signature, the giver's, covers all the entries, and which of them he could not verify.
"""

import json
from bisect import bisect
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from kocnik.base.errors import InputError
from kocnik.log.entries import (
    MAX_CARRIED_ENTRIES,
    Entry,
    Log,
    entry_id,
    entry_text,
    read_entry,
    vehicle_id,
)
from kocnik.log.history import history_of
from kocnik.trains.train import MAX_VEHICLES
from kocnik.wire.handover import (
    DATA_ERRORS,
    DICTIONARY,
    Handover,
    code_in,
    opened,
    read_handover,
    sealed,
)
from kocnik.wire.packing import compact_json, pack, unpack
from kocnik.wire.proofs import LogProof

PREFIX = "K2-"
MAX_LOG_CHARACTERS = 5_000_000
_EPOCH = datetime.fromisoformat("2026-01-01T00:00:00Z")
_NAMES_VEHICLES = ("vehicle", "behind", "vehicles", "checked")
# Part of version 2: codes in use depend on every byte.
_DICTIONARY = DICTIONARY + (
    b'"unverified":[,"proof":["{"do":"compared"},'
    b'{"do":"taken-back","entries":[{"do":"copied"{"do":"confirmed"},{"do":"reversed"},'
    b'{"do":"departed"},{"do":"moved",{"do":"placed","station":"","track":"departs_at":"20'
    b'{"do":"removed","vehicles":[,"mistake":true,{"do":"reported","event":"driver-changed"},'
    b'{"do":"changed","values":{"brake":"isolated"},"vehicle":"load_t":"speed_kmh":"guessed":'
    b'{"do":"started","procedure":"full","tests":["A"]},{"do":"tested","means":"stationary-plant",'
    b'{"by":"conductor","checked":[,"do":"tested","procedure":"shortened","tests":["C","D"]},'
    b'{"record":null,"worker":"device":"},{"behind":0,"do":"added","vehicles":[1]},'
    b'{"train":"","times":[,"heads":[{},{},"acts":[{"do":"formed","station":"","train":{"kind":'
)
Document = dict[str, Any]


class _Names:
    """The ids so far, and each as its distance from the newest."""

    def __init__(self) -> None:
        self._names: list[str] = []
        self._places: dict[str, int] = {}

    def add(self, name: str) -> None:
        self._places[name] = len(self._names)
        self._names.append(name)

    def short(self, value: Any) -> Any:
        if isinstance(value, list):
            return list(map(self.short, value))
        return len(self._names) - 1 - self._places[value] if value in self._places else value

    def long(self, value: Any) -> Any:
        if isinstance(value, list):
            return list(map(self.long, value))
        return self._names[-1 - value] if isinstance(value, int) else value


class _Coder:
    """What both directions keep in step."""

    def __init__(self, train_id: str) -> None:
        self.train_id, self.at = train_id, _EPOCH
        self.entries, self.vehicles = _Names(), _Names()
        self.head: Document = {}
        self.pool: list[Document] = []

    @staticmethod
    def holder(act: Document) -> Document | None:
        """Where an act lists whole vehicles."""
        holder = act if act["do"] == "added" else act.get("train")
        return holder if isinstance(holder, dict) and "vehicles" in holder else None

    def renamed(self, act: Document, direction: str) -> None:
        for key in act.keys() & _NAMES_VEHICLES:
            if not (key == "vehicles" and act["do"] == "added"):
                act[key] = getattr(self.vehicles, direction)(act[key])
        if "entries" in act:
            act["entries"] = getattr(self.entries, direction)(act["entries"])

    def passed(self, name: str, vehicles: int) -> None:
        self.entries.add(name)
        for index in range(vehicles):
            self.vehicles.add(vehicle_id(name, index))


def _pooled(vehicles: list[Document], pool: list[Document], places: dict[str, int]) -> list[Any]:
    """A number stands for so many new vehicles; a pair for a run of known ones."""
    runs: list[Any] = []
    for vehicle in vehicles:
        key, last = compact_json(vehicle), runs[-1] if runs else None
        if key not in places:
            places[key] = len(pool)
            pool.append(vehicle)
            runs[-1:] = [last + 1] if isinstance(last, int) else [*runs[-1:], 1]
        elif isinstance(last, list) and sum(last) == places[key]:
            last[1] += 1
        else:
            runs.append([places[key], 1])
    return runs


def _shortened(train_id: str, entries: Iterable[Entry]) -> tuple[Document, int]:
    coder, places = _Coder(train_id), dict[str, int]()
    document: Document = {"train": train_id, "times": [], "heads": [], "acts": []}
    for entry in entries:
        head = json.loads(entry.text)
        act, _, _ = head.pop("act"), head.pop("at"), head.pop("train")
        head["parents"] = coder.entries.short(head.get("parents", []))
        differing = {key: head.get(key) for key in sorted(head | coder.head)}
        document["heads"].append({k: v for k, v in differing.items() if v != coder.head.get(k)})
        document["times"].append((entry.at - coder.at) // timedelta(seconds=1))
        coder.head, coder.at = head, entry.at
        coder.renamed(act, "short")
        count = 0
        if holder := coder.holder(act):
            count = len(holder["vehicles"])
            holder["vehicles"] = _pooled(holder["vehicles"], coder.pool, places)
        document["acts"].append(act)
        coder.passed(entry.id, count)
    document["vehicles"], number = pack(coder.pool)
    return document, number


def _texts(document: Document, number: int) -> list[str]:
    if "texts" in document:
        return list(map(str, document["texts"]))
    coder, texts, size = _Coder(document["train"]), [], 0
    pool, taken = unpack(document["vehicles"], number), 0
    rows = zip(document["times"], document["heads"], document["acts"], strict=True)
    for seconds, differing, act in rows:
        coder.at += timedelta(seconds=seconds)
        coder.head = {k: v for k, v in (coder.head | differing).items() if v is not None}
        coder.renamed(act, "long")
        vehicles: list[Document] = []
        if holder := coder.holder(act):
            for run in holder["vehicles"][:MAX_VEHICLES]:
                start, count = (taken, run) if isinstance(run, int) else run
                taken += count if isinstance(run, int) else 0
                vehicles = (vehicles + pool[start : start + count])[: MAX_VEHICLES + 1]
            holder["vehicles"] = vehicles
        written = coder.head | {
            "parents": coder.entries.long(coder.head["parents"]),
            "train": coder.train_id,
            "at": f"{coder.at:%Y-%m-%dT%H:%M:%SZ}",
            "act": act,
        }
        texts.append(entry_text({key: value for key, value in written.items() if value}))
        size += len(texts[-1])
        if size > MAX_LOG_CHARACTERS or len(texts) > MAX_CARRIED_ENTRIES:
            raise ValueError("larger than any log")
        coder.passed(entry_id(texts[-1]), len(vehicles))
    return texts


class Offer(NamedTuple):
    """What a code holds. Its entries are unverified until its proof has been checked."""

    content: Log | Handover
    proof: LogProof | None = None


def _packed_proof(proof: LogProof | None, entries: list[Entry]) -> Document:
    """The entries that it names are the code's own. Unverified ones go as runs of places."""
    if proof is None:
        return {}
    unverified, edges = set(proof.unverified), list[int]()
    for place, entry in enumerate(entries):
        if (entry.id in unverified) != len(edges) % 2:
            edges.append(place)
    return {"proof": [proof.key, proof.signature]} | ({"unverified": edges} if edges else {})


def _proof_in(document: Document, entries: list[Entry]) -> LogProof | None:
    with suppress(*DATA_ERRORS):
        (key, signature), edges = document["proof"], document.get("unverified", [])
        marks = {each.id: bisect(edges, at) % 2 == 1 for at, each in enumerate(entries)}
        return LogProof.to_sign(marks).changed(key=key, signature=signature)
    return None


def log_code(log: Log, proof: LogProof | None = None) -> str:
    """`proof` is of the whole log."""
    entries = history_of(log).entries
    texts, signed = [entry.text for entry in entries], _packed_proof(proof, entries)
    # An entry of a later release, or a log of too many vehicles, may not shorten; it goes whole.
    with suppress(*DATA_ERRORS):
        document, number = _shortened(log.train_id, entries)
        source = compact_json(document | signed)
        if _texts(json.loads(source), number) == texts:
            return sealed(source.encode(), number, PREFIX, _DICTIONARY)
    whole = compact_json({"train": log.train_id, "texts": texts} | signed)
    return sealed(whole.encode(), 0, PREFIX, _DICTIONARY)


def read_offer(data: str | bytes) -> Offer:
    """Takes a link, its fragment, a bare code or a file. A code of release 1.0.0 holds no log."""
    code = code_in(data)
    if not code.startswith(PREFIX):
        return Offer(read_handover(code))
    try:
        source, number = opened(code, PREFIX, _DICTIONARY)
        document = json.loads(source)
        texts = _texts(document, number)
    except DATA_ERRORS:
        raise InputError.of("handover.damaged") from None
    if not texts or len(texts) > MAX_CARRIED_ENTRIES:
        raise InputError.of("handover.damaged")
    entries = [read_entry(text).marked(unverified=True) for text in texts]
    return Offer(Log(entries[0].train_id, entries), _proof_in(document, entries))
