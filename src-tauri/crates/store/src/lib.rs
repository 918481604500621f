//! One SQLite file for each tenant: migrations, tokens, records and the audit trail.
