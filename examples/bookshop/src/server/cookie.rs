//! The session cookie: a name and an expiry, signed.

use axum::http::HeaderMap;
use axum_extra::extract::cookie::{Cookie, CookieJar, Key, SameSite, SignedCookieJar};
use time::{Duration, UtcDateTime};

const NAME: &str = "session";
const VERSION: &str = "1";
const LIFETIME: Duration = Duration::days(7);

pub(super) fn sign_in(key: &Key, user: &str) -> SignedCookieJar {
    // `Max-Age` only asks the browser to forget. The signed expiry is the one that is enforced.
    let expires = (UtcDateTime::now() + LIFETIME).unix_timestamp();
    SignedCookieJar::new(key.clone()).add(cookie(format!("{VERSION}.{expires}.{user}"), LIFETIME))
}

pub(super) fn sign_out() -> CookieJar {
    CookieJar::new().add(cookie(String::new(), Duration::ZERO))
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
