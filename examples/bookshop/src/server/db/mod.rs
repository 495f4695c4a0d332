//! The SQLite database, which any number of instances can share.

use std::path::Path;
use std::sync::Arc;

use rusqlite::Connection;
use tokio::sync::Mutex;
use tower_nav::BoxError;

mod books;
mod setup;
mod submissions;
mod users;

#[derive(Clone, Debug)]
pub(crate) struct Db(Arc<Mutex<Connection>>);

impl Db {
    /// Opens a file, or else a database in memory. One that is new is seeded.
    pub(super) async fn open(file: Option<&Path>) -> Result<Self, BoxError> {
        let file = file.map(Path::to_owned);
        let connection =
            tokio::task::spawn_blocking(move || setup::open(file.as_deref())).await??;
        Ok(Self(Arc::new(Mutex::new(connection))))
    }

    /// SQLite blocks, so it runs off the async threads. The lock is taken first, so that requests
    /// which wait their turn hold no thread.
    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, BoxError> {
        let mut connection = self.0.clone().lock_owned().await;
        Ok(tokio::task::spawn_blocking(move || work(&mut connection)).await??)
    }
}
