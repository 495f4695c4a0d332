//! The accounts' queries.

use argon2::{Argon2, PasswordVerifier};
use axum_extra::extract::cookie::Key;
use rusqlite::OptionalExtension;
use tower_nav::BoxError;

use super::Db;
use crate::model::User;

impl Db {
    pub(crate) async fn user(&self, name: String) -> Result<Option<User>, BoxError> {
        self.run(move |db| {
            db.query_row(
                "SELECT name, role FROM users WHERE name = ?",
                [name],
                |row| {
                    Ok(User {
                        name: row.get("name")?,
                        role: row.get("role")?,
                    })
                },
            )
            .optional()
        })
        .await
    }

    pub(crate) async fn is_password(
        &self,
        name: String,
        password: String,
    ) -> Result<bool, BoxError> {
        // An unknown name is checked against some other hash, so that it takes as long to refuse.
        let sql = "SELECT name = ?1, password_hash FROM users ORDER BY name = ?1 DESC LIMIT 1";
        let (is_known, hash): (bool, String) = self
            .run(move |db| db.query_row(sql, [name], |row| row.try_into()))
            .await?;
        let verify = move || Argon2::default().verify_password(password.as_bytes(), hash.as_str());
        Ok(tokio::task::spawn_blocking(verify).await?.is_ok() && is_known)
    }

    pub(crate) async fn cookie_key(&self) -> Result<Key, BoxError> {
        let key: Vec<u8> = self
            .run(|db| db.query_row("SELECT key FROM cookie_key", [], |row| row.get(0)))
            .await?;
        Ok(Key::try_from(key.as_slice())?)
    }
}
