"""The office database, as named migrations. A released migration is never edited: add another.

A new table also needs a line in `upkeep/fates.py`, which says what a restore does with it.
"""

from sqlite_utils import Database, Migrations

from kocnik.log.by_number import plain_number

migrations = Migrations("office")


def _run(db: Database, script: str) -> None:
    for statement in script.split(";"):
        db.execute(statement)


@migrations()
def create_access(db: Database) -> None:
    _run(
        db,
        """
        CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        CREATE TABLE users (
            login TEXT PRIMARY KEY,
            name TEXT NOT NULL,
            role TEXT NOT NULL,
            password_hash TEXT NOT NULL,
            must_change INTEGER NOT NULL,
            active INTEGER NOT NULL DEFAULT 1,
            last_login_at INTEGER
        );
        CREATE TABLE sessions (
            token_sha256 TEXT PRIMARY KEY,
            login TEXT NOT NULL,
            expires_at INTEGER NOT NULL
        );
        CREATE TABLE tablets (
            id TEXT PRIMARY KEY,
            name TEXT NOT NULL,
            token_sha256 TEXT UNIQUE,
            enrolled_at INTEGER,
            revoked_at INTEGER,
            last_seen_at INTEGER,
            clock_offset_s INTEGER
        );
        CREATE TABLE enrolment_codes (
            sha256 TEXT PRIMARY KEY,
            name TEXT NOT NULL,
            for_tablet TEXT,
            made_by TEXT NOT NULL,
            expires_at INTEGER NOT NULL,
            used_by TEXT
        );
        CREATE TABLE audit (
            number INTEGER PRIMARY KEY,
            at INTEGER NOT NULL,
            actor TEXT NOT NULL,
            action TEXT NOT NULL,
            subject TEXT NOT NULL
        )
        """,
    )


@migrations()
def create_records(db: Database) -> None:
    _run(
        db,
        """
        CREATE TABLE ledger (
            number INTEGER PRIMARY KEY,
            sha256 TEXT NOT NULL UNIQUE,
            received_at INTEGER NOT NULL,
            sender TEXT NOT NULL,
            imported_by TEXT,
            clock_offset_s INTEGER,
            status TEXT NOT NULL,
            chain TEXT NOT NULL,
            text TEXT NOT NULL
        );
        CREATE TABLE records (
            number INTEGER PRIMARY KEY,
            id TEXT NOT NULL UNIQUE,
            tablet_id TEXT NOT NULL,
            sequence INTEGER NOT NULL,
            sheet_id TEXT NOT NULL,
            corrects TEXT,
            ended_at INTEGER NOT NULL,
            train_number TEXT NOT NULL,
            station TEXT NOT NULL,
            testers TEXT NOT NULL,
            procedure TEXT NOT NULL,
            tests TEXT NOT NULL,
            outcome TEXT NOT NULL,
            verdict TEXT,
            limited_kmh INTEGER,
            recomputed TEXT NOT NULL DEFAULT 'pending',
            differences TEXT NOT NULL DEFAULT ''
        );
        CREATE INDEX records_by_time ON records (ended_at);
        CREATE INDEX records_by_tablet ON records (tablet_id, sequence);
        CREATE INDEX records_by_sheet ON records (sheet_id, ended_at);
        CREATE INDEX records_by_corrected ON records (corrects) WHERE corrects IS NOT NULL;
        CREATE INDEX records_unconfirmed ON records (ended_at) WHERE recomputed != 'same';
        CREATE TABLE terms (
            field TEXT NOT NULL,
            term TEXT NOT NULL,
            ended_at INTEGER NOT NULL,
            number INTEGER NOT NULL,
            PRIMARY KEY (field, term, ended_at, number)
        ) WITHOUT ROWID;
        CREATE TABLE set_aside (number INTEGER PRIMARY KEY, reason TEXT NOT NULL);
        CREATE TABLE reviews (
            number INTEGER PRIMARY KEY,
            at INTEGER NOT NULL,
            actor TEXT NOT NULL,
            note TEXT NOT NULL
        );
        CREATE TABLE defects (
            number INTEGER NOT NULL,
            place INTEGER NOT NULL,
            found_at INTEGER NOT NULL,
            vehicle TEXT NOT NULL,
            defect TEXT NOT NULL,
            outcome TEXT NOT NULL,
            PRIMARY KEY (number, place)
        );
        CREATE INDEX defects_by_vehicle ON defects (vehicle, found_at);
        CREATE INDEX defects_by_time ON defects (found_at);
        CREATE TABLE repairs (
            number INTEGER NOT NULL,
            place INTEGER NOT NULL,
            at INTEGER NOT NULL,
            actor TEXT NOT NULL,
            note TEXT NOT NULL,
            PRIMARY KEY (number, place)
        )
        """,
    )


@migrations()
def create_reference(db: Database) -> None:
    _run(
        db,
        """
        CREATE TABLE versions (version INTEGER PRIMARY KEY, nonce TEXT NOT NULL);
        CREATE TABLE reference (
            kind TEXT NOT NULL,
            key TEXT NOT NULL,
            version INTEGER NOT NULL UNIQUE,
            expires_at INTEGER,
            data TEXT,
            PRIMARY KEY (kind, key)
        );
        CREATE INDEX reference_by_expiry ON reference (expires_at) WHERE expires_at IS NOT NULL;
        CREATE INDEX reference_present ON reference (kind, key) WHERE data IS NOT NULL;
        CREATE TABLE table_sets (
            sha256 TEXT PRIMARY KEY,
            label TEXT NOT NULL,
            built_in INTEGER NOT NULL,
            added_at INTEGER NOT NULL
        )
        """,
    )


@migrations()
def create_tokens(db: Database) -> None:
    _run(
        db,
        """
        CREATE TABLE tokens (
            number INTEGER PRIMARY KEY,
            name TEXT NOT NULL,
            role TEXT NOT NULL,
            sha256 TEXT UNIQUE,
            made_by TEXT NOT NULL,
            made_at INTEGER NOT NULL,
            last_used_at INTEGER,
            revoked_at INTEGER
        )
        """,
    )


@migrations()
def create_logs(db: Database) -> None:
    """Earlier records and prepared consists enter the logs by `telling`, train by train."""
    _run(
        db,
        """
        CREATE TABLE log_entries (
            number INTEGER PRIMARY KEY,
            id TEXT NOT NULL UNIQUE,
            train_id TEXT NOT NULL,
            received_at INTEGER NOT NULL,
            sender TEXT NOT NULL,
            parents TEXT NOT NULL,
            text TEXT NOT NULL
        );
        CREATE INDEX log_entries_by_train ON log_entries (train_id, received_at);
        CREATE TABLE trains (
            id TEXT PRIMARY KEY,
            planned INTEGER NOT NULL,
            stage TEXT NOT NULL,
            station TEXT NOT NULL,
            departs_at INTEGER,
            active_at INTEGER NOT NULL,
            heard_at INTEGER NOT NULL,
            changes_at INTEGER,
            listed_until INTEGER NOT NULL,
            basis TEXT NOT NULL,
            card TEXT NOT NULL
        );
        CREATE INDEX trains_listed ON trains (listed_until, basis, changes_at);
        CREATE INDEX trains_planned ON trains (active_at) WHERE planned AND stage != 'closed';
        ALTER TABLE records ADD COLUMN told INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE reference ADD COLUMN changed_at INTEGER
        """,
    )


@migrations()
def create_photos(db: Database) -> None:
    _run(
        db,
        """
        CREATE TABLE named_photos (
            sha256 TEXT NOT NULL,
            number INTEGER NOT NULL,
            PRIMARY KEY (sha256, number)
        ) WITHOUT ROWID;
        CREATE TABLE photos (sha256 TEXT PRIMARY KEY, size INTEGER NOT NULL, content BLOB NOT NULL)
        """,
    )


@migrations()
def create_proofs(db: Database) -> None:
    _run(
        db,
        """
        CREATE TABLE tablet_keys (
            id TEXT PRIMARY KEY,
            tablet_id TEXT NOT NULL,
            public TEXT NOT NULL,
            first_sequence INTEGER NOT NULL,
            learned_at INTEGER NOT NULL,
            first_number INTEGER NOT NULL,
            revoked_at INTEGER
        );
        CREATE INDEX tablet_keys_by_tablet ON tablet_keys (tablet_id);
        CREATE TABLE record_proofs (
            number INTEGER NOT NULL,
            key TEXT NOT NULL,
            signature TEXT NOT NULL,
            PRIMARY KEY (number, key, signature)
        ) WITHOUT ROWID;
        CREATE TABLE log_proofs (
            sha256 TEXT PRIMARY KEY,
            key TEXT NOT NULL,
            checked INTEGER NOT NULL,
            text TEXT NOT NULL
        );
        CREATE INDEX log_proofs_waiting ON log_proofs (key) WHERE NOT checked;
        CREATE TABLE unverified_entries (id TEXT PRIMARY KEY, train_id TEXT NOT NULL);
        CREATE INDEX unverified_entries_by_train ON unverified_entries (train_id);
        ALTER TABLE records ADD COLUMN origin TEXT NOT NULL DEFAULT 'unsigned'
        """,
    )


@migrations()
def create_for_systems(db: Database) -> None:
    _run(
        db,
        """
        CREATE TABLE plans (train_id TEXT PRIMARY KEY, heads TEXT NOT NULL, place TEXT NOT NULL);
        CREATE TABLE feed (
            number INTEGER PRIMARY KEY,
            nonce TEXT NOT NULL,
            at INTEGER NOT NULL,
            train_id TEXT NOT NULL,
            event TEXT NOT NULL,
            cause TEXT,
            record TEXT,
            stage TEXT NOT NULL,
            card TEXT NOT NULL,
            UNIQUE (train_id, event, cause)
        );
        CREATE TABLE reported_defects (
            vehicle TEXT NOT NULL,
            defect TEXT NOT NULL,
            found_at INTEGER NOT NULL,
            station TEXT NOT NULL,
            reporter TEXT NOT NULL,
            repaired_at INTEGER,
            actor TEXT,
            note TEXT
        );
        CREATE INDEX reported_by_vehicle ON reported_defects (vehicle)
        """,
    )


@migrations()
def index_trains_without_consist(db: Database) -> None:
    db.execute(
        """CREATE INDEX without_consist ON trains (listed_until)
        WHERE json_extract(card, '$.vehicles') = 0"""
    )


@migrations()
def create_standing(db: Database) -> None:
    """A worker who is listed now is taken to have always been so."""
    _run(
        db,
        """
        CREATE TABLE reference_history (
            number INTEGER PRIMARY KEY,
            kind TEXT NOT NULL,
            key TEXT NOT NULL,
            since INTEGER NOT NULL,
            data TEXT
        );
        CREATE INDEX history_by_key ON reference_history (kind, key, since);
        INSERT INTO reference_history SELECT NULL, kind, key,
            CASE WHEN data IS NULL THEN coalesce(changed_at, strftime('%s')) ELSE 0 END, data
            FROM reference WHERE kind = 'worker';
        CREATE TABLE revocations (tablet_id TEXT NOT NULL, since INTEGER NOT NULL, until INTEGER);
        INSERT INTO revocations SELECT id, revoked_at, NULL FROM tablets WHERE revoked_at;
        CREATE TABLE waiting_keys (
            id TEXT NOT NULL,
            tablet_id TEXT NOT NULL,
            public TEXT NOT NULL,
            first_sequence INTEGER NOT NULL,
            shown_at INTEGER NOT NULL,
            PRIMARY KEY (tablet_id, id)
        );
        ALTER TABLE tablets ADD COLUMN dating_error_s INTEGER NOT NULL DEFAULT 0
        """,
    )


@migrations()
def create_brake_defects(db: Database) -> None:
    """The listed trains are indexed as their cards are made again."""
    _run(
        db,
        """
        CREATE TABLE brake_defects (
            vehicle TEXT NOT NULL,
            id TEXT NOT NULL,
            data TEXT NOT NULL,
            PRIMARY KEY (vehicle, id)
        ) WITHOUT ROWID;
        CREATE INDEX brake_defects_by_id ON brake_defects (id);
        CREATE TABLE found_working (
            id TEXT NOT NULL,
            train_id TEXT NOT NULL,
            record TEXT NOT NULL,
            at INTEGER NOT NULL,
            worker TEXT NOT NULL,
            PRIMARY KEY (train_id, id)
        ) WITHOUT ROWID;
        CREATE INDEX found_working_by_id ON found_working (id);
        CREATE TABLE train_vehicles (
            vehicle TEXT NOT NULL,
            train_id TEXT NOT NULL,
            PRIMARY KEY (vehicle, train_id)
        ) WITHOUT ROWID;
        ALTER TABLE reported_defects ADD COLUMN fault TEXT;
        ALTER TABLE reported_defects ADD COLUMN train_id TEXT;
        ALTER TABLE reported_defects ADD COLUMN train_number TEXT NOT NULL DEFAULT '';
        CREATE INDEX reported_by_train ON reported_defects (train_id);
        UPDATE trains SET basis = '' WHERE listed_until > CAST(strftime('%s') AS INTEGER)
        """,
    )


@migrations()
def create_restore_gaps(db: Database) -> None:
    db.execute(
        """CREATE TABLE restore_gaps (
            number INTEGER PRIMARY KEY,
            at INTEGER NOT NULL,
            since INTEGER NOT NULL,
            cause TEXT NOT NULL,
            tables TEXT NOT NULL,
            settled_at INTEGER
        )"""
    )


@migrations()
def create_reports(db: Database) -> None:
    """The rulebook of now is taken to have always held. Trains no longer listed get no facts."""
    _run(
        db,
        """
        CREATE TABLE train_facts (
            train_id TEXT NOT NULL,
            entry TEXT NOT NULL,
            kind TEXT NOT NULL,
            at INTEGER NOT NULL,
            train_number TEXT NOT NULL,
            station TEXT NOT NULL,
            about TEXT NOT NULL,
            PRIMARY KEY (train_id, entry)
        );
        CREATE INDEX train_facts_by_time ON train_facts (kind, at);
        CREATE TABLE departure_reviews (
            entry TEXT PRIMARY KEY,
            reviewed_at INTEGER NOT NULL,
            actor TEXT NOT NULL,
            note TEXT NOT NULL
        );
        CREATE TABLE keepers (vehicle TEXT PRIMARY KEY, keeper TEXT NOT NULL);
        CREATE INDEX reported_by_time ON reported_defects (found_at);
        CREATE INDEX log_proofs_by_entry ON log_proofs
            (substr(text, instr(text, '"entries":["') + 12, 32));
        ALTER TABLE records ADD COLUMN pin_checked INTEGER;
        ALTER TABLE audit ADD COLUMN actor_name TEXT NOT NULL DEFAULT '';
        ALTER TABLE audit ADD COLUMN name TEXT NOT NULL DEFAULT '';
        ALTER TABLE audit ADD COLUMN details TEXT NOT NULL DEFAULT '{}';
        INSERT INTO reference_history SELECT NULL, kind, key, 0, data FROM reference
            WHERE kind IN ('policy', 'rules');
        INSERT INTO settings SELECT 'facts-since', strftime('%s') FROM log_entries LIMIT 1;
        UPDATE trains SET basis = '' WHERE listed_until > CAST(strftime('%s') AS INTEGER)
        """,
    )


@migrations()
def index_trains_by_number_and_station(db: Database) -> None:
    """The listed trains get their stations as their cards are made again."""
    db.conn.create_function("plain_number", 1, plain_number)
    _run(
        db,
        """
        ALTER TABLE trains ADD COLUMN number TEXT NOT NULL DEFAULT '';
        UPDATE trains SET number = plain_number(json_extract(card, '$.number'));
        CREATE INDEX trains_by_time ON trains (coalesce(departs_at, active_at), id);
        CREATE INDEX trains_by_number ON trains (number, coalesce(departs_at, active_at), id);
        CREATE INDEX trains_by_station
            ON trains (station COLLATE NOCASE, coalesce(departs_at, active_at), id);
        CREATE INDEX trains_listed_by_number ON trains (number, listed_until);
        DROP INDEX without_consist;
        CREATE TABLE train_stations (
            train_id TEXT NOT NULL,
            station TEXT NOT NULL,
            listed_until INTEGER NOT NULL,
            PRIMARY KEY (train_id, station)
        ) WITHOUT ROWID;
        CREATE INDEX train_stations_listed ON train_stations (station, listed_until);
        CREATE INDEX reference_present_by_version ON reference (version) WHERE data IS NOT NULL;
        UPDATE trains SET basis = '' WHERE listed_until > CAST(strftime('%s') AS INTEGER)
        """,
    )


@migrations()
def create_submissions_and_removed_items(db: Database) -> None:
    _run(
        db,
        """
        CREATE TABLE submissions (
            id TEXT PRIMARY KEY,
            at INTEGER NOT NULL,
            led_to TEXT NOT NULL
        ) WITHOUT ROWID;
        CREATE INDEX submissions_by_time ON submissions (at);
        CREATE TABLE removed_items (
            kind TEXT NOT NULL,
            key TEXT NOT NULL,
            at INTEGER NOT NULL,
            actor TEXT NOT NULL,
            data TEXT NOT NULL,
            PRIMARY KEY (kind, key)
        ) WITHOUT ROWID
        """,
    )
