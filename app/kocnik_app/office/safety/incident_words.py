"""The account in an incident file, as plain text."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from kocnik.base.spreadsheet import printable
from kocnik.base.texts import Language, date, local, text, zone_mark
from kocnik.log.timeline import timeline
from kocnik.log.true_times import true_times
from kocnik.procedure.describe import defect_name
from kocnik.records.answer import Answer
from kocnik.records.check_code import short_code
from kocnik.records.record import Record
from kocnik.trains.vehicle_number import painted
from kocnik_app.office import clock
from kocnik_app.office.safety.incident_format import HeldLog, Manifest, StatedTrain, record_path


def exactly(at: datetime, language: Language) -> str:
    return f"{date(at, language)} {local(at):%H:%M:%S}{zone_mark(at)}"


def status_lines(train: StatedTrain, language: Language) -> Iterator[str]:
    def told(answer: Answer | None) -> str:
        if answer is None:
            return text("incident.nothing", language)
        return f"{answer.headline(language)}. {answer.detail(language)}"

    yield text("incident.earlier" if train.earlier else "incident.train", language, **vars(train))
    for key, answer in (("known", train.known), ("logged", train.logged)):
        yield "  " + text(f"incident.{key}", language, status=told(answer))
        for reason in answer.reasons[0 if answer.may_leave else 1 :] if answer else ():
            yield f"    {reason.words(language)} ({reason.source})"


def one_line(words: str) -> str:
    """No name or remark can pass for a line of its own."""
    return printable(" ".join(words.splitlines()))


def _log_lines(train_id: str, held: HeldLog, at: datetime, language: Language) -> Iterator[str]:
    whole, (known, logged) = held.whole(train_id), held.as_of(train_id, at)
    times = true_times(whole)
    arrivals = {entry.id: each.received_at for entry, each in zip(whole, held.entries, strict=True)}
    # Each part is told by its own log, so that no later entry colours an earlier one.
    for part, log, but_for in (
        ("known", known, ()),
        ("late", logged, known),
        ("after", whole, logged),
    ):
        told = [e for e in timeline(log, language) if e.entry.id in whole]
        told = [e for e in told if e.entry.id not in but_for]
        yield from (
            "",
            "  " + text(f"incident.part.{part}", language),
            *(() if told else ["    –"]),
        )
        for line in told:
            entry = line.entry
            came = text("incident.arrived", language, at=exactly(arrivals[entry.id], language))
            about = "; ".join(filter(None, [entry.worker, entry.device, came]))
            made = exactly(times[entry.id], language)
            yield f"    {made}  {line.words} [{about}] {line.note}".rstrip()


def _defect_line(found: Mapping[str, Any], at: datetime, language: Language) -> str:
    closed_at = found["repaired_at"] and clock.moment(found["repaired_at"])
    state = "open" if found["is_open"] else "mended"
    if closed_at:
        state = "closed-before" if closed_at <= at else "closed-after"
    told = text(f"incident.defect.{state}", language, at=closed_at)
    when = exactly(clock.moment(found["found_at"]), language)
    return f"  {when}  {defect_name(found['defect'], language)}: {told}"


def account(
    manifest: Manifest,
    logs: Mapping[str, HeldLog],
    records: Mapping[str, Record],
    defects: Sequence[Mapping[str, Any]],
    missing: Sequence[str],
    language: Language,
) -> str:
    def t(key: str, /, **values: object) -> str:
        return text(f"incident.{key}", language, **values)

    ref, at = manifest.rulebook, manifest.at
    lines = [t("title").upper(), t("moment", at=exactly(at, language))]
    lines += [t("vehicle", number=painted(manifest.vehicle))] if manifest.vehicle else []
    lines.append(t("made", at=manifest.made_at, by=manifest.made_by, release=manifest.release))
    book = text(f"audit.rulebook.{ref.name}", language)
    lines.append(t("rules", name=book, edition=ref.edition, sha256=ref.tables_sha256[:12]))
    lines += [ref.rules.words(language)] if ref.rules else []
    for train in manifest.trains:
        lines += ["", *status_lines(train, language)]
        lines += _log_lines(train.train_id, logs[train.train_id], at, language)
    if manifest.left_out:
        lines += ["", t("left-out", trains=", ".join(manifest.left_out))]
    if manifest.vehicle:
        lines += ["", t("defects"), *([_defect_line(e, at, language) for e in defects] or ["  –"])]
    lines += ["", t("records"), *(() if manifest.records else ["  –"])]
    for stated in manifest.records:
        record = records[stated.id]
        lines.append(
            f"  {exactly(record.ended_at, language)}  "
            + t(
                "record",
                train=record.train.number or "–",
                outcome=text(f"common.outcome.{record.outcome}", language),
                signer=record.signer.name,
                state=text(f"office.recomputed.{stated.recomputed}", language),
                code=short_code(stated.sha256),
                at=exactly(stated.received_at, language),
                path=record_path(stated.id, "pdf"),
            )
        )
    lines += ["", t("missing", names=", ".join(missing))] if missing else []
    lines += ["", t("how-to-check"), t("proves"), t("does-not-prove")]
    return "".join(f"{one_line(line)}\r\n" for line in lines)
