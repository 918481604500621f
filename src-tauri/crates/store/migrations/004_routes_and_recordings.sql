-- 'server', 'recording' or 'route'. Null if one of the server's fixed routes answered.
ALTER TABLE activity ADD COLUMN answered_by TEXT;

-- The tenant's own routes, in order.
CREATE TABLE routes (
    json TEXT NOT NULL
) STRICT;

-- Each token's calls to routes whose permission was unknown. Emptied together with `usage`.
CREATE TABLE unknown_routes (
    token_id INTEGER NOT NULL,
    path TEXT NOT NULL,
    method TEXT NOT NULL,
    permitted INTEGER NOT NULL,
    count INTEGER NOT NULL,
    first_at INTEGER NOT NULL,
    last_at INTEGER NOT NULL,
    PRIMARY KEY (token_id, path, method, permitted)
) STRICT, WITHOUT ROWID;

-- The body comes last, so that reading the other columns does not read it.
CREATE TABLE recordings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    target TEXT NOT NULL,
    method TEXT NOT NULL,
    status INTEGER NOT NULL,
    recorded_at INTEGER NOT NULL,
    -- JSON: pairs of a name and a value.
    headers TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    body BLOB NOT NULL,
    UNIQUE (target, method)
) STRICT;

-- One row, kept by the triggers below. `bytes` counts the targets and headers too.
CREATE TABLE recording_totals (
    count INTEGER NOT NULL,
    bytes INTEGER NOT NULL
) STRICT;

INSERT INTO recording_totals VALUES (0, 0);

CREATE TRIGGER recording_added AFTER INSERT ON recordings BEGIN
    UPDATE recording_totals
    SET count = count + 1, bytes = bytes + new.bytes + length(new.target || new.headers);
END;

CREATE TRIGGER recording_replaced AFTER UPDATE ON recordings BEGIN
    UPDATE recording_totals
    SET bytes = bytes + new.bytes + length(new.headers) - old.bytes - length(old.headers);
END;

CREATE TRIGGER recording_removed AFTER DELETE ON recordings BEGIN
    UPDATE recording_totals
    SET count = count - 1, bytes = bytes - old.bytes - length(old.target || old.headers);
END;
