//! The catalogue's queries.

use rusqlite::{OptionalExtension, Row, TransactionBehavior};
use tower_nav::{BoxError, NavigationError};

use super::Db;
use crate::model::{Book, Review, User};
use crate::server::model::{Edit, Revision};

impl Db {
    /// The books with `search` in their title, author or genre.
    pub(crate) async fn books(&self, search: &str) -> Result<Vec<Book>, BoxError> {
        let mut books: Vec<_> = self
            .run(|db| {
                db.prepare("SELECT * FROM books ORDER BY id")?
                    .query_map([], book)?
                    .collect::<Result<_, _>>()
            })
            .await?;
        // Not in SQL, which knows the upper and lower case of ASCII letters only.
        let fold = |text: &str| text.to_lowercase().replace('’', "'");
        let search = fold(search.trim());
        books.retain(|book| {
            [&book.title, &book.author, &book.genre]
                .iter()
                .any(|text| fold(text).contains(&search))
        });
        Ok(books)
    }

    pub(crate) async fn book(&self, id: u32) -> Result<Book, BoxError> {
        self.run(move |db| {
            db.query_row("SELECT * FROM books WHERE id = ?", [id], book)
                .optional()
        })
        .await?
        .ok_or_else(|| NavigationError::not_found().into())
    }

    pub(crate) async fn reviews(&self, book: u32) -> Result<Vec<Review>, BoxError> {
        self.run(move |db| {
            db.prepare("SELECT * FROM reviews WHERE book = ? ORDER BY id")?
                .query_map([book], review)?
                .collect()
        })
        .await
    }

    /// The last ten, newest first.
    pub(crate) async fn edits(&self) -> Result<Vec<Edit>, BoxError> {
        self.run(|db| {
            db.prepare("SELECT * FROM edits ORDER BY id DESC LIMIT 10")?
                .query_map([], edit)?
                .collect()
        })
        .await
    }

    pub(crate) async fn revision(&self) -> Result<Revision, BoxError> {
        self.run(|db| {
            let sql = "SELECT ifnull((SELECT max(id) FROM edits), 0)
                            + ifnull((SELECT max(id) FROM reviews WHERE author NOT NULL), 0)";
            db.query_row(sql, [], |row| row.get(0).map(Revision))
        })
        .await
    }

    pub(crate) async fn save(
        &self,
        id: u32,
        title: String,
        year: Option<u16>,
        editor: User,
    ) -> Result<Book, BoxError> {
        self.run(move |db| {
            let save = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            save.execute(
                "INSERT INTO edits (book, editor, old_title, new_title)
                 SELECT id, ?2, title, ?3 FROM books WHERE id = ?1 AND (title != ?3 OR year != ?4)",
                (id, editor.name, &title, year),
            )?;
            save.execute(
                "UPDATE books SET title = ?2, year = ifnull(?3, year) WHERE id = ?1",
                (id, &title, year),
            )?;
            save.commit()
        })
        .await?;
        self.book(id).await
    }

    pub(crate) async fn add_review(&self, book: u32, review: Review) -> Result<(), BoxError> {
        let sql = "INSERT INTO reviews (book, stars, text, author)
                   SELECT id, ?2, ?3, ?4 FROM books WHERE id = ?1";
        let values = (book, review.stars, review.text, review.author);
        match self.run(move |db| db.execute(sql, values)).await? {
            0 => Err(NavigationError::not_found().into()),
            _ => Ok(()),
        }
    }
}

fn book(row: &Row<'_>) -> rusqlite::Result<Book> {
    Ok(Book {
        id: row.get("id")?,
        title: row.get("title")?,
        author: row.get("author")?,
        year: row.get("year")?,
        genre: row.get("genre")?,
        cents: row.get("cents")?,
        description: row.get("description")?,
    })
}

fn review(row: &Row<'_>) -> rusqlite::Result<Review> {
    Ok(Review {
        stars: row.get("stars")?,
        text: row.get("text")?,
        author: row.get("author")?,
    })
}

fn edit(row: &Row<'_>) -> rusqlite::Result<Edit> {
    Ok(Edit {
        book: row.get("book")?,
        editor: row.get("editor")?,
        old_title: row.get("old_title")?,
        new_title: row.get("new_title")?,
    })
}
