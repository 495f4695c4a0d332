//! Users, for axum-login.

use std::fmt;

use axum_login::{AuthUser, AuthnBackend};
use password_auth::{generate_hash, verify_password};
use serde::Deserialize;
use sqlx::SqlitePool;
use tokio::task::spawn_blocking;
use tower_nav::{BoxError, Invalid, NavigationRequest, Redirect};
use tower_nav_middleware::auth::{Visitor, return_address};

use crate::routes::Home;
use crate::words::Words;

type AuthSession = axum_login::AuthSession<Accounts>;

#[derive(Clone, sqlx::FromRow)]
pub struct User {
    pub name: String,
    hash: String,
}

/// Leaves the hash out of logs.
impl fmt::Debug for User {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("User").field(&self.name).finish()
    }
}

impl Visitor for User {}

impl AuthUser for User {
    type Id = String;

    fn id(&self) -> String {
        self.name.clone()
    }

    fn session_auth_hash(&self) -> &[u8] {
        self.hash.as_bytes()
    }
}

#[derive(Deserialize)]
pub struct Credentials {
    user: String,
    password: String,
}

#[derive(Clone)]
pub struct Accounts(SqlitePool);

impl Accounts {
    /// There is one user, `guest`, whose password is `secret`.
    pub async fn open(pool: SqlitePool) -> sqlx::Result<Self> {
        let insert = sqlx::query("INSERT OR IGNORE INTO users VALUES ('guest', ?)");
        insert.bind(generate_hash("secret")).execute(&pool).await?;
        Ok(Self(pool))
    }
}

impl AuthnBackend for Accounts {
    type User = User;
    type Credentials = Credentials;
    type Error = sqlx::Error;

    async fn authenticate(
        &self,
        Credentials { user, password }: Credentials,
    ) -> sqlx::Result<Option<User>> {
        let user = self.get_user(&user).await?;
        let check = move || user.filter(|user| verify_password(password, &user.hash).is_ok());
        Ok(spawn_blocking(check).await.map_err(std::io::Error::from)?)
    }

    async fn get_user(&self, name: &String) -> sqlx::Result<Option<User>> {
        let query = sqlx::query_as("SELECT * FROM users WHERE name = ?");
        query.bind(name).fetch_optional(&self.0).await
    }
}

/// Who is signed in, for tower-nav's guards.
pub async fn visitor(nav: NavigationRequest) -> Result<Option<User>, BoxError> {
    Ok(nav.extract::<AuthSession>().await?.user().await)
}

pub async fn sign_in(
    nav: NavigationRequest,
    credentials: Credentials,
) -> Result<Redirect, BoxError> {
    let auth: AuthSession = nav.extract().await?;
    let Some(user) = auth.authenticate(credentials).await? else {
        return Err(Invalid::form(nav.get::<Words>()?.wrong_password).into());
    };
    auth.login(&user).await?;
    Ok(match nav.query::<String>("next")? {
        Some(_) => Redirect::to(return_address(&nav)),
        None => Redirect::to(Home),
    })
}

pub async fn sign_out(nav: NavigationRequest, (): ()) -> Result<Redirect, BoxError> {
    nav.extract::<AuthSession>().await?.logout().await?;
    Ok(Redirect::to(Home))
}
