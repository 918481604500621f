-- Times are seconds since 1970. Resources go by their singular names.

-- One row.
CREATE TABLE tenant (
    jwt_key BLOB NOT NULL,
    request_rows INTEGER NOT NULL DEFAULT 0,
    -- No request row is left up to this id, so pruning need not pass the admin rows again.
    pruned_through INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE api_tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    sha256 BLOB NOT NULL UNIQUE,
    preview TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT,
    is_full_access INTEGER NOT NULL,
    permissions TEXT NOT NULL,
    expires_at INTEGER,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER,
    last_used_at INTEGER
) STRICT;

-- `json` is the whole record as it is served.
CREATE TABLE records (
    resource TEXT NOT NULL,
    id INTEGER NOT NULL,
    json TEXT NOT NULL,
    UNIQUE (resource, id)
) STRICT;

-- Kept by the triggers below, so that a page's total costs the same at any size.
CREATE TABLE counters (
    resource TEXT PRIMARY KEY,
    last_id INTEGER NOT NULL,
    total INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TRIGGER record_added AFTER INSERT ON records BEGIN
    INSERT INTO counters VALUES (new.resource, new.id, 1)
    ON CONFLICT DO UPDATE SET last_id = max(last_id, new.id), total = total + 1;
END;

CREATE TRIGGER record_removed AFTER DELETE ON records BEGIN
    UPDATE counters SET total = total - 1 WHERE resource = old.resource;
END;

CREATE TRIGGER token_added AFTER INSERT ON api_tokens BEGIN
    INSERT INTO counters VALUES ('api_token', new.id, 1)
    ON CONFLICT DO UPDATE SET last_id = new.id, total = total + 1;
END;

CREATE TRIGGER token_removed AFTER DELETE ON api_tokens BEGIN
    UPDATE counters SET total = total - 1 WHERE resource = 'api_token';
END;

CREATE TABLE activity (
    id INTEGER PRIMARY KEY,
    at INTEGER NOT NULL,
    -- 0: an admin's change. A request that was 1: allowed, 2: refused, 3: failed.
    class INTEGER NOT NULL,
    token_id INTEGER,
    actor TEXT NOT NULL,
    method TEXT NOT NULL,
    path TEXT NOT NULL,
    status INTEGER NOT NULL,
    resource TEXT,
    action TEXT,
    error_code TEXT,
    error_message TEXT,
    peer TEXT NOT NULL,
    user_agent TEXT,
    duration_micros INTEGER NOT NULL,
    -- JSON, on an admin's change: the event, with the token before and after.
    change TEXT
) STRICT;

CREATE INDEX activity_by_class ON activity (class);
CREATE INDEX activity_by_token ON activity (token_id, class);

-- How many activity rows fall in each second, minute and hour: the source of totals and charts.
CREATE TABLE tallies (
    -- A token's id, or 0 for the whole tenant.
    scope INTEGER NOT NULL,
    span INTEGER NOT NULL,
    start INTEGER NOT NULL,
    class INTEGER NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (scope, span, start, class)
) STRICT, WITHOUT ROWID;

-- What each token has asked for. Never pruned.
CREATE TABLE usage (
    token_id INTEGER NOT NULL,
    resource TEXT NOT NULL,
    action TEXT NOT NULL,
    permitted INTEGER NOT NULL,
    count INTEGER NOT NULL,
    first_at INTEGER NOT NULL,
    last_at INTEGER NOT NULL,
    PRIMARY KEY (token_id, resource, action, permitted)
) STRICT, WITHOUT ROWID;
