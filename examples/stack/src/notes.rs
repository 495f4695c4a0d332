//! The notes, and the action that adds one.

use serde::{Deserialize, Serialize};
use sqlx::SqlitePool;
use tokio::sync::broadcast;
use tower_nav::{ActionEnding, BoxError, Invalid, NavigationRequest, Redirect};
use tower_nav_middleware::auth::signed_in;
use tower_nav_middleware::flash::Flash;

use crate::accounts::User;
use crate::db;
use crate::routes::NotePath;
use crate::words::Words;

#[derive(Clone, Serialize, sqlx::FromRow)]
pub struct Note {
    pub id: i64,
    pub author: String,
    pub text: String,
}

pub struct Board {
    pool: SqlitePool,
    /// Each note, once it is committed.
    pub added: broadcast::Sender<Note>,
}

impl Board {
    pub fn new(pool: SqlitePool) -> Self {
        let added = broadcast::Sender::new(16);
        Self { pool, added }
    }

    pub async fn notes(&self) -> sqlx::Result<Vec<Note>> {
        let query = sqlx::query_as("SELECT * FROM notes ORDER BY id DESC");
        query.fetch_all(&self.pool).await
    }

    pub async fn note(&self, id: i64) -> sqlx::Result<Note> {
        let query = sqlx::query_as("SELECT * FROM notes WHERE id = ?");
        query.bind(id).fetch_one(&self.pool).await
    }
}

#[derive(Deserialize)]
pub struct Draft {
    text: String,
}

pub async fn add(nav: NavigationRequest, draft: Draft) -> Result<Redirect, BoxError> {
    let (words, text) = (nav.get::<Words>()?, draft.text.trim());
    if text.is_empty() {
        return Err(Invalid::field("text", words.blank).into());
    }
    let mut transaction = db::current(&nav).await?;
    let note: Note = sqlx::query_as("INSERT INTO notes (author, text) VALUES (?, ?) RETURNING *")
        .bind(signed_in::<User>(&nav)?.name)
        .bind(text)
        .fetch_one(&mut **transaction)
        .await?;

    // The insert has locked the database, so this count cannot race. A refusal rolls the insert back.
    let copies: i64 = sqlx::query_scalar("SELECT count(*) FROM notes WHERE text = ?")
        .bind(text)
        .fetch_one(&mut **transaction)
        .await?;
    if copies > 1 {
        return Err(Invalid::field("text", words.duplicate).into());
    }

    Flash::success(words.saved).send(&nav);
    let (added, id) = (nav.config::<Board>()?.added.clone(), note.id);
    nav.after_action(move |ending| {
        if ending == ActionEnding::Succeeded {
            // It fails only if nobody is listening.
            let _ = added.send(note);
        }
    });
    Ok(Redirect::to(NotePath { id }))
}
