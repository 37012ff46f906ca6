"""Enrolling and revoking tablets, and what the office knows of each."""

from dataclasses import dataclass
from typing import Literal

from sqlite_utils import Database

from kocnik.wire.protocol import Enrolled
from kocnik_app.office import clock
from kocnik_app.office.access import credentials, keys
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row, insert, one, rows, writing

CODE_SECONDS = clock.DAY
SILENT_AFTER_SECONDS = 3 * clock.DAY
CLOCK_TOLERANCE_SECONDS = 5 * clock.MINUTE
DEMO_ACTOR = "(demo)"

Ranges = tuple[tuple[int, int], ...]
Refusal = Literal["bad-code", "already-enrolled"]


@dataclass(frozen=True)
class Tablet:
    id: str
    name: str
    state: Literal["active", "revoked", "file-only"]
    last_seen_at: int | None
    clock_offset_s: int | None
    records: int
    gaps: Ranges
    silent: bool

    @property
    def clock_is_off(self) -> bool:
        return self.state == "active" and is_far_off(self.clock_offset_s)


def is_far_off(clock_offset_s: int | None) -> bool:
    return abs(clock_offset_s or 0) > CLOCK_TOLERANCE_SECONDS


def true_time(claimed: int, error_s: int, arrived: int) -> int:
    """When something was made that a clock `error_s` ahead has dated. Never after it arrived."""
    corrected = claimed - error_s
    # What a slow clock has not reached yet was dated before that clock fell behind.
    if is_far_off(error_s) and (error_s > 0 or corrected <= arrived + CLOCK_TOLERANCE_SECONDS):
        claimed = corrected
    return min(claimed, arrived)


def of_device(db: Database, device: str) -> Row | None:
    """A log names a tablet by the beginning of its id."""
    return one(db, "SELECT * FROM tablets WHERE ? IN (id, substr(id, 1, 12))", device)


def note_dating_error(db: Database, tablet: Row, error_s: int) -> None:
    """How far ahead the times are that it writes, after any correction of its own."""
    error_s = error_s if is_far_off(error_s) else 0
    if abs(error_s - tablet["dating_error_s"]) > clock.MINUTE:
        with writing(db):
            query = "UPDATE tablets SET dating_error_s = ? WHERE id = ?"
            db.execute(query, [error_s, tablet["id"]])


def find(db: Database, tablet_id: str) -> Row | None:
    return one(db, "SELECT * FROM tablets WHERE id = ?", tablet_id)


def issue_code(db: Database, actor: str, name: str, for_tablet: str | None = None) -> str:
    """A one-time code. Only one issued `for_tablet` can replace an active tablet's token."""
    code = credentials.new_code()
    with writing(db):
        db.execute("DELETE FROM enrolment_codes WHERE expires_at <= ?", [clock.now()])
        insert(
            db,
            "enrolment_codes",
            sha256=credentials.code_fingerprint(code),
            name=name,
            for_tablet=for_tablet,
            made_by=actor,
            expires_at=clock.now() + CODE_SECONDS,
        )
        audit.note(db, actor, "code-issued", name)
    return code


def open_codes(db: Database) -> list[Row]:
    return rows(
        db,
        """SELECT * FROM enrolment_codes WHERE used_by IS NULL AND expires_at > ?
        ORDER BY expires_at DESC""",
        clock.now(),
    )


def withdraw_code(db: Database, actor: str, sha256: str) -> None:
    with writing(db):
        for code in rows(db, "DELETE FROM enrolment_codes WHERE sha256 = ? RETURNING name", sha256):
            audit.note(db, actor, "code-withdrawn", code["name"])


def _refusal(code: Row, tablet_id: str, tablet: Row | None) -> Refusal | None:
    active = tablet is not None and tablet["token_sha256"] is not None
    # The answer to an enrolment can be lost on the way: until the token is used, it may ask again.
    unanswered = tablet is not None and active and tablet["last_seen_at"] is None
    if code["used_by"]:
        return None if unanswered and code["used_by"] == tablet_id else "bad-code"
    if code["for_tablet"]:
        return None if code["for_tablet"] == tablet_id else "bad-code"
    if active and not (unanswered and code["made_by"] == DEMO_ACTOR):
        return "already-enrolled"
    return None


def enrol(db: Database, typed_code: str, tablet_id: str) -> Enrolled | Refusal:
    token, now = credentials.new_token(), clock.now()
    with writing(db):
        code = one(
            db,
            "SELECT * FROM enrolment_codes WHERE sha256 = ? AND expires_at > ?",
            credentials.code_fingerprint(typed_code),
            now,
        )
        if code is None:
            return "bad-code"
        if refusal := _refusal(code, tablet_id, find(db, tablet_id)):
            audit.note(db, tablet_id, "enrolment-refused", code["name"])
            return refusal
        db.execute("DELETE FROM enrolment_codes WHERE used_by = ?", [tablet_id])
        db.execute(
            "INSERT OR REPLACE INTO enrolment_codes VALUES (?, ?, ?, ?, ?, ?)",
            [*code[:-1], tablet_id],
        )
        db.execute(
            """INSERT OR REPLACE INTO tablets (id, name, token_sha256, enrolled_at)
            VALUES (?, ?, ?, ?)""",
            [tablet_id, code["name"], credentials.fingerprint(token), now],
        )
        query = "UPDATE revocations SET until = ? WHERE tablet_id = ? AND until IS NULL"
        db.execute(query, [now, tablet_id])
        audit.note(db, tablet_id, "tablet-enrolled", code["name"])
    return Enrolled(token=token, name=code["name"])


def revoke(db: Database, actor: str, tablet: Row) -> None:
    with writing(db):
        db.execute(
            "UPDATE tablets SET token_sha256 = NULL, revoked_at = ? WHERE id = ?",
            [clock.now(), tablet["id"]],
        )
        db.execute("DELETE FROM enrolment_codes WHERE for_tablet = ?", [tablet["id"]])
        db.execute("INSERT INTO revocations VALUES (?, ?, NULL)", [tablet["id"], clock.now()])
        keys.revoke(db, tablet["id"])
        audit.note(db, actor, "tablet-revoked", f"{tablet['name']} ({tablet['id']})")


def remember(db: Database, tablet_id: str) -> None:
    """Lists a tablet that is known only from its records, so that its gaps show too."""
    db.execute("INSERT OR IGNORE INTO tablets (id, name) VALUES (?, ?)", [tablet_id, tablet_id])


def by_token(db: Database, token: str) -> Row | None:
    return one(db, "SELECT * FROM tablets WHERE token_sha256 = ?", credentials.fingerprint(token))


def note_contact(db: Database, tablet: Row, clock_offset_s: int | None = None) -> None:
    """Writes only what is news, since every write waits for the disk."""
    now, known_offset = clock.now(), tablet["clock_offset_s"]
    offset_changed = clock_offset_s is not None and (
        known_offset is None or abs(clock_offset_s - known_offset) > clock.MINUTE
    )
    if offset_changed or now - (tablet["last_seen_at"] or 0) >= clock.MINUTE:
        with writing(db):
            db.execute(
                """UPDATE tablets SET last_seen_at = ?, clock_offset_s = coalesce(?, clock_offset_s)
                WHERE id = ?""",
                [now, clock_offset_s, tablet["id"]],
            )


def held(db: Database, tablet_id: str) -> Ranges:
    """The runs of this tablet's sequence numbers that are stored as records."""
    runs = rows(
        db,
        """SELECT min(sequence), max(sequence) FROM (
            SELECT sequence, sequence - dense_rank() OVER (ORDER BY sequence) AS run
            FROM records WHERE tablet_id = ?
        ) GROUP BY run ORDER BY 1""",
        tablet_id,
    )
    return tuple((first, last) for first, last in runs)


def _gaps(runs: Ranges) -> Ranges:
    ends = [0, *(last for _, last in runs)]
    pairs = zip(ends, runs, strict=False)
    return tuple((end + 1, first - 1) for end, (first, _) in pairs if first > end + 1)


def _described(db: Database, row: Row) -> Tablet:
    active = row["token_sha256"] is not None
    heard_at = row["last_seen_at"] or row["enrolled_at"]
    return Tablet(
        id=row["id"],
        name=row["name"],
        state="active" if active else "revoked" if row["revoked_at"] else "file-only",
        last_seen_at=row["last_seen_at"],
        clock_offset_s=row["clock_offset_s"],
        records=row["records"],
        gaps=_gaps(held(db, row["id"])) if row["records"] != (row["last"] or 0) else (),
        silent=active and clock.now() - heard_at > SILENT_AFTER_SECONDS,
    )


def all_tablets(db: Database) -> list[Tablet]:
    found = rows(
        db,
        """SELECT *,
            (SELECT count(DISTINCT sequence) FROM records WHERE tablet_id = tablets.id) AS records,
            (SELECT max(sequence) FROM records WHERE tablet_id = tablets.id) AS last
        FROM tablets ORDER BY token_sha256 IS NULL, name""",
    )
    return [_described(db, row) for row in found]
