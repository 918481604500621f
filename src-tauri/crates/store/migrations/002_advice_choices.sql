-- When the admin last emptied the token's rows in `usage`.
ALTER TABLE api_tokens ADD COLUMN evidence_since INTEGER;

-- What the admin has left out of a token's advice.
CREATE TABLE unticked (
    token_id INTEGER NOT NULL,
    resource TEXT NOT NULL,
    action TEXT NOT NULL,
    PRIMARY KEY (token_id, resource, action)
) STRICT, WITHOUT ROWID;
