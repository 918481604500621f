//! Opening, checking, migrating and copying one SQLite file.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::backup::{Backup, StepResult};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};
use rusqlite_migration::{M, Migrations};
use tempfile::TempPath;

use crate::{Result, StoreError, files};

/// Append only: users' databases have already had these applied.
pub(crate) const MIGRATIONS: &[M<'static>] = &[
    M::up(include_str!("../migrations/001_initial.sql")),
    M::up(include_str!("../migrations/002_advice_choices.sql")),
    M::up(include_str!("../migrations/003_warnings_and_reliances.sql")),
    M::up(include_str!("../migrations/004_routes_and_recordings.sql")),
];
/// The suffixes of the files that SQLite keeps beside a database.
pub(crate) const SIDE_FILES: [&str; 3] = ["-wal", "-shm", "-journal"];
/// "TGMT"
const APPLICATION_ID: i32 = 0x5447_4d54;
const LOCK_PATIENCE: Duration = Duration::from_secs(5);

/// `path` with `suffix` added to its name.
pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Opens an existing file. A missing one is never created.
fn connect(path: &Path) -> Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let db = Connection::open_with_flags(path, flags)?;
    db.busy_timeout(LOCK_PATIENCE)?;
    Ok(db)
}

/// Makes the side files writable again. SQLite copies a read-only database's mode to them, and they
/// stay read-only after the database is made writable.
fn mend_side_files(path: &Path) {
    let permissions = |path: &Path| std::fs::metadata(path).map(|file| file.permissions()).ok();
    let Some(writable) = permissions(path).filter(|own| !own.readonly()) else {
        return;
    };
    for side in SIDE_FILES.map(|suffix| beside(path, suffix)) {
        if permissions(&side).is_some_and(|its| its.readonly()) {
            let _ = std::fs::set_permissions(side, writable.clone());
        }
    }
}

/// Opens a tenant's database without writing to it. Refuses a foreign or newer file.
pub(crate) fn inspect(path: &Path) -> Result<Connection> {
    let has_log = std::fs::metadata(beside(path, "-wal")).is_ok_and(|log| log.len() > 0);
    mend_side_files(path);
    let db = connect(path)?;
    leave_untouched(&db, has_log)?;
    let version = version(&db)?;
    let application: i32 = db.pragma_query_value(None, "application_id", |row| row.get(0))?;
    if version > MIGRATIONS.len() {
        Err(StoreError::TooNew)
    } else if version == 0 || application != APPLICATION_ID {
        Err(StoreError::Damaged)
    } else {
        Ok(db)
    }
}

/// Whether closing `db` must not fold the write-ahead log into the file.
pub(crate) fn leave_untouched(db: &Connection, untouched: bool) -> Result<()> {
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, untouched)?;
    Ok(())
}

pub(crate) fn version(db: &Connection) -> Result<usize> {
    let version: i32 = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
    usize::try_from(version).map_err(|_| StoreError::Damaged)
}

/// Checks for damage. Slow on a large file, because it reads every page.
pub(crate) fn check(db: &Connection) -> Result<()> {
    let verdict: String = db.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    (verdict == "ok").then_some(()).ok_or(StoreError::Damaged)
}

/// Opens a file for use, migrating it if it is old.
pub(crate) fn open(path: &Path) -> Result<Connection> {
    let mut db = inspect(path)?;
    leave_untouched(&db, false)?;
    migrate(&mut db, path, MIGRATIONS)?;
    db.set_prepared_statement_cache_capacity(48);
    db.execute_batch(
        "PRAGMA journal_mode = WAL;
         PRAGMA synchronous = NORMAL;
         PRAGMA fullfsync = ON;
         PRAGMA temp_store = MEMORY;
         PRAGMA cache_size = -1024;
         PRAGMA journal_size_limit = 8388608;",
    )?;
    Ok(db)
}

/// Waits only briefly, because every write waits meanwhile.
pub(crate) fn empty_log(db: &Connection) -> Result<()> {
    db.busy_timeout(LOCK_PATIENCE / 5)?;
    let emptied = db.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |_| Ok(()));
    db.busy_timeout(LOCK_PATIENCE)?;
    Ok(emptied?)
}

/// Creates the schema and stores the JWT key in an empty file.
pub(crate) fn initialise(path: &Path, jwt_key: &[u8]) -> Result<()> {
    let mut db = connect(path)?;
    // No journal or sync is needed: this is a temporary file, synced before it gets its real name.
    db.execute_batch("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF")?;
    apply(&mut db, MIGRATIONS)?;
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    db.execute("INSERT INTO tenant (jwt_key) VALUES (?)", [jwt_key])?;
    Ok(db.execute_batch("PRAGMA journal_mode = WAL")?)
}

fn migrate(db: &mut Connection, path: &Path, migrations: &[M<'_>]) -> Result<()> {
    let version = version(db)?;
    if version < migrations.len() {
        let backup = beside(path, &format!(".v{version}.bak"));
        publish(copy_beside(db, &backup)?, &backup)?;
        apply(db, migrations)?;
    }
    Ok(())
}

pub(crate) fn apply(db: &mut Connection, migrations: &[M<'_>]) -> Result<()> {
    Migrations::from_slice(migrations)
        .to_latest(db)
        .map_err(|error| match error {
            rusqlite_migration::Error::RusqliteError { err, .. } => err.into(),
            other => StoreError::Internal(other.to_string()),
        })
}

/// An empty private file in the folder of `destination`, removed unless it is published.
pub(crate) fn draft_beside(destination: &Path) -> Result<TempPath> {
    let folder = destination.parent().unwrap_or(destination);
    let draft = tempfile::NamedTempFile::new_in(folder).map_err(StoreError::at(destination))?;
    Ok(draft.into_temp_path())
}

/// A checked, self-contained copy of `db` at one instant, whoever is writing to it.
pub(crate) fn copy_beside(db: &Connection, destination: &Path) -> Result<TempPath> {
    let draft = draft_beside(destination)?;
    let mut copy = connect(&draft)?;
    if Backup::new(db, &mut copy)?.step(-1)? != StepResult::Done {
        return Err(StoreError::Locked);
    }
    copy.execute_batch("PRAGMA journal_mode = DELETE")?;
    check(&copy)?;
    Ok(draft)
}

pub(crate) fn publish(draft: TempPath, destination: &Path) -> Result<()> {
    files::publish(draft, destination, TempPath::persist).map_err(StoreError::at(destination))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn migrated_with(sql: &'static str) -> (tempfile::TempDir, Connection, Result<()>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("acme.db");
        std::fs::write(&path, "").unwrap();
        initialise(&path, b"key").unwrap();
        let mut db = inspect(&path).unwrap();
        let result = migrate(&mut db, &path, &[MIGRATIONS, &[M::up(sql)]].concat());
        (folder, db, result)
    }

    fn key(db: &Connection) -> Vec<u8> {
        db.query_row("SELECT jwt_key FROM tenant", [], |row| row.get(0))
            .unwrap()
    }

    #[test]
    fn a_migration_backs_the_file_up_first() {
        let (folder, db, result) = migrated_with("UPDATE tenant SET jwt_key = x'00'");
        result.unwrap();
        assert_eq!(key(&db), [0]);
        let name = format!("acme.db.v{}.bak", MIGRATIONS.len());
        assert_eq!(key(&inspect(&folder.path().join(name)).unwrap()), b"key");
    }

    #[test]
    fn a_failed_migration_changes_nothing() {
        let (_folder, db, result) = migrated_with("UPDATE tenant SET jwt_key = x'00'; nonsense");
        assert!(result.is_err());
        assert_eq!(key(&db), b"key");
        assert_eq!(version(&db).unwrap(), MIGRATIONS.len());
    }
}
