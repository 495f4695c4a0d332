//! Reading and narrowing what a response's headers allow caches to do (RFC 9111).

use http::header::{CACHE_CONTROL, EXPIRES};
use http::{HeaderMap, HeaderName, HeaderValue};

use crate::error::Ending;

/// Whether the headers ask any cache to keep the response.
pub(crate) fn is_invited(headers: &HeaderMap) -> bool {
    let invites = |it| is_any(it, &["public", "max-age", "s-maxage", "immutable"]);
    let mut names = headers.keys();
    directives(headers).any(invites) || names.any(|it| it == EXPIRES || is_for_proxies(it))
}

#[cfg(all(feature = "axum", not(target_family = "wasm")))]
pub(crate) fn forbids_storing(headers: &HeaderMap) -> bool {
    directives(headers).any(|it| is_any(it, &["no-store"]))
}

pub(crate) fn forbid_storing(headers: &mut HeaderMap) {
    headers.remove(EXPIRES);
    set(headers, HeaderValue::from_static("no-store"));
}

pub(super) fn make_private(ending: Ending, headers: &mut HeaderMap) {
    // A redirect to the login page would still be followed once the visitor had signed in.
    if matches!(ending, Ending::Redirected(it) if !matches!(it.as_u16(), 301 | 308))
        && is_invited(headers)
    {
        return forbid_storing(headers);
    }
    if headers
        .get_all(CACHE_CONTROL)
        .iter()
        .all(|it| it == "private")
    {
        return set(headers, const { HeaderValue::from_static("private") });
    }
    // `private` with a list of fields lets a shared cache keep all the rest.
    let stays = |it: &&str| !is_any(it, &["public", "s-maxage", "private"]);
    let mut kept: Vec<_> = directives(headers).filter(stays).collect();
    let was_private = directives(headers).any(|it| it.eq_ignore_ascii_case("private"));
    if was_private || !kept.iter().any(|it| is_any(it, &["no-store"])) {
        kept.insert(0, "private");
    }
    let value = HeaderValue::try_from(kept.join(", "));
    set(
        headers,
        value.unwrap_or(HeaderValue::from_static("private")),
    );
}

fn set(headers: &mut HeaderMap, cache_control: HeaderValue) {
    while let Some(name) = headers.keys().find(|it| is_for_proxies(it)).cloned() {
        headers.remove(name);
    }
    headers.insert(CACHE_CONTROL, cache_control);
}

/// A CDN or a proxy obeys these in place of `Cache-Control`. RFC 9213 has the first kind.
fn is_for_proxies(name: &HeaderName) -> bool {
    let name = name.as_str();
    name.ends_with("-cache-control") || matches!(name, "surrogate-control" | "x-accel-expires")
}

fn directives(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    let values = headers.get_all(CACHE_CONTROL).into_iter();
    let directives = values
        .filter_map(|it| str::from_utf8(it.as_bytes()).ok())
        .flat_map(|value| {
            let mut is_quoted = false;
            value.split(move |c| {
                is_quoted ^= c == '"';
                c == ',' && !is_quoted
            })
        });
    directives.map(str::trim).filter(|it| !it.is_empty())
}

fn is_any(directive: &str, names: &[&str]) -> bool {
    let name = directive.split_once('=').map_or(directive, |it| it.0);
    names
        .iter()
        .any(|it| name.trim_end().eq_ignore_ascii_case(it))
}
