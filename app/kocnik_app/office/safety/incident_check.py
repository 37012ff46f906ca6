"""Checking an incident file by itself, with no database."""

import hashlib
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from kocnik.base.errors import InputError, Problem
from kocnik.log.entries import YEARS
from kocnik.records.answer import Answer
from kocnik.records.record import Record
from kocnik.rulebooks import editions
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.ref import RulebookRef
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.wire.proofs import Proof, record_statement
from kocnik_app.office.access import keys
from kocnik_app.office.intake import recompute
from kocnik_app.office.safety import incident_format as form
from kocnik_app.office.safety.incident_format import HeldLog, Manifest, StatedRecord, StatedTrain

_COUNTED = ("records", "signed", "replayed", "entries", "entries_signed")
_SPOILT = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


def _problem(kind: str, /, **values: object) -> Problem:
    return Problem(f"incident.check.{kind}", values)


@dataclass
class Checked:
    """`sha256` is the whole file's. `trains` are those whose status was worked out again."""

    sha256: str
    manifest: Manifest
    problems: list[Problem] = field(default_factory=list)
    trains: list[StatedTrain] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=lambda: Counter(dict.fromkeys(_COUNTED, 0)))


def _members(path: Path) -> dict[str, bytes]:
    too_large = InputError(_problem("too-large", path=path, limit=form.MAX_BYTES // 1_000_000))
    if path.stat().st_size > form.MAX_BYTES:
        raise too_large
    try:
        with zipfile.ZipFile(path) as archive:
            listed = archive.infolist()
            sizes = [each.file_size for each in listed] or [0]
            is_within = max(sizes) <= form.MAX_MEMBER_BYTES and sum(sizes) <= form.MAX_BYTES
            if not is_within or len(listed) > form.MAX_MEMBERS:
                raise too_large
            # Other methods unpack without a bound; of two namesakes, a reader may see the other.
            methods = {each.compress_type for each in listed}
            has_twins = len({each.filename for each in listed}) < len(listed)
            if has_twins or methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise zipfile.BadZipFile
            files = (each for each in listed if not each.is_dir())
            return {each.filename: archive.open(each).read(each.file_size + 1) for each in files}
    except InputError:
        raise
    except _SPOILT:
        raise InputError(_problem("spoilt", path=path)) from None


def _substance(answer: Answer | None) -> object:
    """Without its wording, which a later release may change."""
    worded = {"__all__": {"message", "message_en"}}
    return answer and answer.model_dump(exclude={"reasons": worded, "conditions": worded})


class _Checking:
    def __init__(self, files: dict[str, bytes], found: Checked) -> None:
        self._files, self._found, self._manifest = files, found, found.manifest
        self._rulebook = cache(self._load_rulebook)

    def problems(self) -> Iterator[Problem]:
        yield from self._file_problems()
        for record in self._manifest.records:
            yield from self._record_problems(record)
        for train in self._manifest.trains:
            yield from self._train_problems(train)

    def _file_problems(self) -> Iterator[Problem]:
        listed = self._manifest.files
        for path in sorted({*listed, *self._files} - {form.MANIFEST}):
            if path not in self._files or path not in listed:
                yield _problem("missing" if path in listed else "added", name=path[:200])
                continue
            sha256 = hashlib.sha256(self._files[path]).hexdigest()
            is_misnamed = path.startswith("photos/") and path != form.photo_path(sha256)
            if sha256 != listed[path] or is_misnamed:
                yield _problem("altered", name=path[:200])

    def _load_rulebook(self, ref: RulebookRef) -> Rulebook | None:
        """None unless the file has just the tables and the rules that `ref` names."""
        folder, held = form.tables_folder(ref), self._files
        try:
            tables = {
                p.removeprefix(folder): held[p].decode() for p in held if p.startswith(folder)
            }
            said = held[form.rules_path(ref.rules.sha256)] if ref.rules else None
            rules = OperatorRules.model_validate_json(said) if said else None
            book = load_rulebook(ref.name, tables, ref.edition, rules) if tables else None
            return book if book and book.ref == ref else None
        except Exception:
            return None  # Outside input, and the caller names the fault.

    def _holds(self, proof: Proof, statement: str, tablet_id: str | None = None) -> bool:
        key = self._manifest.keys.get(proof.key)
        if key is None or tablet_id not in (None, key.tablet_id):
            return False
        return keys.holds({"public": key.public}, proof, statement)

    def _record_problems(self, stated: StatedRecord) -> Iterator[Problem]:
        path, counts = form.record_path(stated.id), self._found.counts
        content = self._files.get(path, b"")
        counts["records"] += 1
        try:
            record = Record.model_validate_json(content)
        except ValueError:
            yield _problem("unreadable", name=path)
            return
        if hashlib.sha256(content).hexdigest() != stated.sha256 or record.id != stated.id:
            yield _problem("altered", name=path)
            return
        statement = record_statement(stated.sha256)
        is_signed = any(self._holds(each, statement, record.tablet_id) for each in stated.proofs)
        counts["signed"] += is_signed
        if stated.origin == "signed" and not is_signed:
            yield _problem("signature", name=path)
        state, fields = recompute.judge(record, self._rulebook)
        counts["replayed"] += state == "same"
        if stated.recomputed == "same" and state != "same":
            yield _problem("replay", name=path, cause=", ".join(fields) or state)

    def _train_problems(self, stated: StatedTrain) -> Iterator[Problem]:
        path, at = form.log_path(stated.train_id), self._manifest.at
        if (rulebook := self._rulebook(self._manifest.rulebook)) is None:
            yield _problem("rules")
            return
        try:
            held = HeldLog.model_validate_json(self._files.get(path, b""))
            log, both = held.whole(stated.train_id), held.as_of(stated.train_id, at)
            known, logged = (form.status_at(each, rulebook, at) for each in both)
        except Exception:
            yield _problem("unreadable", name=path)
            return
        signed = set[str]()
        for proof in held.proofs:
            is_whole = all(name in log for name in (*proof.entries, *proof.unverified))
            if is_whole and self._holds(proof, proof.statement):
                signed.update(proof.entries)
            else:
                yield _problem("signature", name=path)
        self._found.counts.update(entries=len(log), entries_signed=len(signed))
        again = stated.changed(known=known and known.answer, logged=logged and logged.answer)
        self._found.trains.append(again)
        pairs = (again.known, stated.known), (again.logged, stated.logged)
        if any(_substance(ours) != _substance(theirs) for ours, theirs in pairs):
            yield _problem("status", number=stated.number, release=self._manifest.release)


def check(path: Path) -> Checked:
    """What is no incident file at all is bad input. What is wrong in one is a problem."""
    files = _members(path)
    try:
        manifest = Manifest.model_validate_json(files.get(form.MANIFEST, b""))
    except ValueError:
        raise InputError(_problem("no-manifest", path=path)) from None
    if manifest.at.year not in YEARS:
        raise InputError(_problem("no-manifest", path=path))
    if not editions.is_known(manifest.rulebook.edition):
        raise InputError.of("rules.unknown-edition", edition=manifest.rulebook.edition)
    with path.open("rb") as stream:
        found = Checked(hashlib.file_digest(stream, "sha256").hexdigest(), manifest)
    told = {str(each): each for each in _Checking(files, found).problems()}
    found.problems += told.values()
    return found
