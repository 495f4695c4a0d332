//! Opening a database, seeding a new one, and upgrading an old one.

use std::path::Path;
use std::time::{Duration, Instant};

use argon2::{Argon2, PasswordHasher};
use axum_extra::extract::cookie::Key;
use rusqlite::{Connection, ErrorCode, TransactionBehavior};
use tower_nav::BoxError;

use crate::model::User;

/// The first takes version 1 to version 2, and so on.
const MIGRATIONS: [&str; 2] = [
    "ALTER TABLE reviews ADD COLUMN author TEXT REFERENCES users",
    "CREATE TABLE submissions (id BLOB PRIMARY KEY, time INTEGER NOT NULL, answer BLOB) STRICT;
     CREATE INDEX submissions_by_time ON submissions (time)",
];
const SCHEMA_VERSION: u32 = MIGRATIONS.len() as u32 + 1;

/// How long to wait for another instance to finish writing.
const PATIENCE: Duration = Duration::from_secs(10);

pub(super) fn open(file: Option<&Path>) -> Result<Connection, BoxError> {
    let mut db = file.map_or_else(Connection::open_in_memory, Connection::open)?;
    db.busy_timeout(PATIENCE)?;
    db.pragma_update(None, "foreign_keys", true)?;

    // With the write lock taken before looking, only one of two new instances finds it empty.
    let setup = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let version: u32 = setup.pragma_query_value(None, "user_version", |row| row.get(0))?;
    let is_empty = !setup.prepare("SELECT 1 FROM sqlite_schema")?.exists([])?;
    match version {
        1..=SCHEMA_VERSION => {}
        0 if is_empty => seed(&setup)?,
        0 => return Err("it holds tables that are not the bookshop's".into()),
        _ => return Err(format!("its version is {version}, not {SCHEMA_VERSION}").into()),
    }
    for migration in &MIGRATIONS[version.saturating_sub(1) as usize..] {
        setup.execute_batch(migration)?;
    }
    setup.pragma_update(None, "user_version", SCHEMA_VERSION)?;
    setup.commit()?;

    use_write_ahead_log(&db)?;
    Ok(db)
}

fn seed(db: &Connection) -> Result<(), BoxError> {
    db.execute_batch(include_str!("schema.sql"))?;
    db.execute_batch(include_str!("seed.sql"))?;
    for name in [User::READER, User::ADMIN] {
        let hash = Argon2::default()
            .hash_password(name.as_bytes())?
            .to_string();
        db.execute("INSERT INTO users VALUES (?1, ?1, ?2)", (name, hash))?;
    }
    db.execute(
        "INSERT INTO cookie_key VALUES (?)",
        [Key::generate().master()],
    )?;
    Ok(())
}

/// Lets readers carry on while another instance writes.
fn use_write_ahead_log(db: &Connection) -> rusqlite::Result<()> {
    let deadline = Instant::now() + PATIENCE;
    let is_busy =
        |error: &rusqlite::Error| error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy);
    loop {
        match db.pragma_update(None, "journal_mode", "WAL") {
            // When two instances switch at once, SQLite refuses one without waiting.
            Err(error) if is_busy(&error) && Instant::now() < deadline => {
                std::thread::sleep(Duration::from_millis(10));
            }
            result => return result,
        }
    }
}
