-- Times are microseconds since 1970. A JSON column holds the Rust type of its name.

-- "TGMJ"
PRAGMA application_id = 1413958986;

-- One row.
CREATE TABLE watch (
    since INTEGER,
    -- When the last list was asked for, and the last whole one.
    looked_at INTEGER,
    looked_whole_at INTEGER,
    -- When the last change from this computer ended.
    changed_at INTEGER
) STRICT;
INSERT INTO watch DEFAULT VALUES;

CREATE TABLE tokens (
    id TEXT NOT NULL UNIQUE,
    known TEXT NOT NULL
) STRICT;

CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    token_id TEXT NOT NULL,
    -- In lower case, for searching.
    token_name TEXT NOT NULL,
    is_own INTEGER NOT NULL,
    until INTEGER NOT NULL,
    stands_out INTEGER NOT NULL,
    event TEXT NOT NULL
) STRICT;
CREATE INDEX events_of_token ON events (token_id);
CREATE INDEX events_standing_out ON events (token_id) WHERE stands_out;

-- Writes from this computer whose outcome was not seen. A create has a name, and no id yet.
CREATE TABLE doubts (
    began_at INTEGER NOT NULL,
    token_id TEXT,
    token_name TEXT,
    sent_at INTEGER NOT NULL
) STRICT;

-- At most one is open, and that has no record.
CREATE TABLE reviews (
    id INTEGER PRIMARY KEY,
    started_at INTEGER NOT NULL,
    finished_at INTEGER,
    reviewer TEXT,
    last_event INTEGER,
    record TEXT
) STRICT;

-- Those of the open review.
CREATE TABLE decisions (
    token_id TEXT PRIMARY KEY,
    decision TEXT NOT NULL
) STRICT;
