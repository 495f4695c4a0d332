//! The database, and a transaction around every action.

use std::path::Path;
use std::sync::Arc;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode};
use sqlx::{Sqlite, SqlitePool};
use tokio::sync::{Mutex, OwnedMappedMutexGuard, OwnedMutexGuard};
use tower_nav::{AroundLayer, BoxError, NavigationRequest, Redirect, around};

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS users (name TEXT PRIMARY KEY, hash TEXT NOT NULL);
    CREATE TABLE IF NOT EXISTS notes (
        id INTEGER PRIMARY KEY, author TEXT NOT NULL REFERENCES users, text TEXT NOT NULL
    );
";

pub async fn open(file: &Path) -> sqlx::Result<SqlitePool> {
    let options = SqliteConnectOptions::new()
        .filename(file)
        .create_if_missing(true);
    let pool = SqlitePool::connect_with(options.journal_mode(SqliteJournalMode::Wal)).await?;
    sqlx::raw_sql(SCHEMA).execute(&pool).await?;
    Ok(pool)
}

type Transaction = sqlx::Transaction<'static, Sqlite>;

/// Empty once the layer has taken the transaction back.
type Lent = Option<Transaction>;

/// Commits if the action succeeds, and otherwise rolls back.
pub fn transaction(pool: SqlitePool) -> AroundLayer<Redirect> {
    around(async move |nav, next| {
        let lent = Arc::new(Mutex::new(Some(pool.begin().await?)));
        let result = next.run(nav.with_data(lent.clone())).await;
        let transaction = lent.lock().await.take().ok_or("the transaction is gone")?;
        match result {
            Ok(_) => transaction.commit().await?,
            Err(_) => transaction.rollback().await?,
        }
        result
    })
}

/// The transaction around this action.
pub async fn current(
    nav: &NavigationRequest,
) -> Result<OwnedMappedMutexGuard<Lent, Transaction>, BoxError> {
    let lent = nav.get::<Arc<Mutex<Lent>>>()?.lock_owned().await;
    OwnedMutexGuard::try_map(lent, Option::as_mut).map_err(|_| "the transaction has ended".into())
}
