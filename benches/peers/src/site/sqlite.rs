//! The page's data in a SQLite file, read as an async server does: on tokio's threads for blocking work.

use std::sync::{Arc, Mutex};

use rusqlite::{Connection, Row};
use tempfile::TempDir;
use tower_nav::BoxError;

use super::data::{Book, Data, InMemory, Shop};

#[derive(Clone)]
pub struct Sqlite(Arc<(Mutex<Connection>, TempDir)>);

impl Sqlite {
    /// A database with what `data` has.
    pub async fn copy_of(data: InMemory) -> Result<Self, BoxError> {
        let (shop, genres, books) = (data.shop().await, data.genres().await, data.books().await);
        let folder = TempDir::new()?;
        let db = Connection::open(folder.path().join("shop.db"))?;
        db.execute_batch(
            "PRAGMA journal_mode = WAL;
             CREATE TABLE shop (name TEXT, menu TEXT);
             CREATE TABLE genres (name TEXT);
             CREATE TABLE books (id INTEGER PRIMARY KEY, title TEXT, author TEXT, cents INTEGER);",
        )?;
        db.execute(
            "INSERT INTO shop VALUES (?, ?)",
            [shop.name, shop.menu.join(" ")],
        )?;
        for genre in genres {
            db.execute("INSERT INTO genres VALUES (?)", [genre])?;
        }
        for Book {
            id,
            title,
            author,
            cents,
        } in books
        {
            db.execute(
                "INSERT INTO books VALUES (?, ?, ?, ?)",
                (id, title, author, cents),
            )?;
        }
        Ok(Self(Arc::new((Mutex::new(db), folder))))
    }

    async fn select<T: Send + 'static>(
        self,
        query: &'static str,
        read: fn(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Vec<T> {
        let rows = tokio::task::spawn_blocking(move || {
            let db = self.0.0.lock().expect("no query panics");
            let mut query = db.prepare_cached(query)?;
            query.query_map([], read)?.collect::<Result<_, _>>()
        });
        rows.await
            .expect("no query panics")
            .expect("the tables are there")
    }
}

impl Data for Sqlite {
    async fn shop(self) -> Shop {
        let read = |row: &Row<'_>| {
            let (name, menu): (_, String) = row.try_into()?;
            let menu = menu.split(' ').map(Into::into).collect();
            Ok(Shop { name, menu })
        };
        self.select("SELECT name, menu FROM shop", read)
            .await
            .remove(0)
    }

    async fn genres(self) -> Vec<String> {
        self.select("SELECT name FROM genres", |row| row.get(0))
            .await
    }

    async fn books(self) -> Vec<Book> {
        let read = |row: &Row<'_>| {
            let (id, title, author, cents) = row.try_into()?;
            Ok(Book {
                id,
                title,
                author,
                cents,
            })
        };
        self.select("SELECT id, title, author, cents FROM books", read)
            .await
    }
}
