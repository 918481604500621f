-- JSON: the warnings that the request was answered with, or null if there were none.
ALTER TABLE activity ADD COLUMN warnings TEXT;

-- What each token's calls relied on that TGM does not document. Emptied together with `usage`.
CREATE TABLE reliances (
    token_id INTEGER NOT NULL,
    behaviour TEXT NOT NULL,
    count INTEGER NOT NULL,
    last_at INTEGER NOT NULL,
    -- The method and path of the last such call.
    last_call TEXT NOT NULL,
    PRIMARY KEY (token_id, behaviour)
) STRICT, WITHOUT ROWID;
