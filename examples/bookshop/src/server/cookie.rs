//! The session cookie: a name and an expiry, signed.

use axum::http::{HeaderMap, HeaderValue};
use axum_extra::extract::cookie::SignedCookieJar;
use cookie::{Cookie, CookieJar, Key, SameSite};
use time::{Duration, UtcDateTime};
use tower_nav::BoxError;

const NAME: &str = "session";
const VERSION: &str = "1";
const LIFETIME: Duration = Duration::days(7);

/// The `Set-Cookie` value that starts a session.
pub(super) fn sign_in(key: &Key, user: &str) -> Result<HeaderValue, BoxError> {
    // `Max-Age` only asks the browser to forget. The signed expiry is the one that is enforced.
    let expires = (UtcDateTime::now() + LIFETIME).unix_timestamp();
    let mut jar = CookieJar::new();
    let session = cookie(format!("{VERSION}.{expires}.{user}"), LIFETIME);
    jar.signed_mut(key).add(session);
    let signed = jar.get(NAME).ok_or("the cookie was not signed")?;
    Ok(signed.encoded().to_string().parse()?)
}

pub(super) fn sign_out() -> Result<HeaderValue, BoxError> {
    Ok(cookie(String::new(), Duration::ZERO).to_string().parse()?)
}

/// The name in the request's cookie, unless that is forged, expired or of another version.
pub(super) fn signed_in(key: &Key, headers: &HeaderMap) -> Option<String> {
    let cookie = SignedCookieJar::from_headers(headers, key.clone()).get(NAME)?;
    let (version, rest) = cookie.value().split_once('.')?;
    let (expires, user) = rest.split_once('.')?;
    let is_live = UtcDateTime::now().unix_timestamp() < expires.parse().ok()?;
    (version == VERSION && is_live).then(|| user.to_owned())
}

fn cookie(value: String, lifetime: Duration) -> Cookie<'static> {
    Cookie::build((NAME, value))
        .path("/")
        .http_only(true)
        .same_site(SameSite::Lax)
        .max_age(lifetime)
        .build()
}
