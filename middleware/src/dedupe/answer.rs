//! The stored form of an answer: its version, its redirect, and a line for each header.
//!
//! ```text
//! 1
//! app /orders/7
//! set-cookie basket=; Max-Age=0
//! ```

use tower_nav::http::header::SET_COOKIE;
use tower_nav::http::{HeaderMap, HeaderName, HeaderValue};
use tower_nav::{Location, NavigationRequest, Redirect};

const VERSION: &str = "1";

/// An action can put a visitor's text in its redirect. Of a larger answer only the version is kept.
const MAX_BYTES: usize = 8 * 1024;

/// `before` has the headers that were set outside the layer. A repeat gets its own of those.
pub(super) fn record(nav: &NavigationRequest, redirect: &Redirect, before: &HeaderMap) -> Vec<u8> {
    let to = match nav.href(redirect.target().clone()) {
        _ if redirect.is_external() => format!("external {}", redirect.url()),
        Ok(location) => format!("app {location}"),
        // The visitor gets an error, though the action has succeeded.
        Err(_) => format!("app {}", nav.address()),
    };
    let headers = nav.response_headers();
    #[cfg(feature = "flash")]
    let headers = crate::flash::add_cookie(nav, headers);

    let mut answer = format!("{VERSION}\n{to}").into_bytes();
    for (name, value) in &headers {
        if !before.get_all(name).iter().any(|it| it == value) {
            answer.extend([b"\n", name.as_str().as_bytes(), b" ", value.as_bytes()].concat());
        }
    }
    if answer.len() > MAX_BYTES {
        VERSION.into()
    } else {
        answer
    }
}

/// Writes its headers, and gives its redirect. There is none if it is corrupt, or of another version.
pub(super) fn replay(nav: &NavigationRequest, answer: &[u8]) -> Option<Redirect> {
    let mut lines = answer.split(|byte| *byte == b'\n');
    lines.next().filter(|it| *it == VERSION.as_bytes())?;
    let redirect = match str::from_utf8(lines.next()?).ok()?.split_once(' ')? {
        ("app", url) => Redirect::to(Location::parse(url).ok()?),
        ("external", url) => Redirect::external(url),
        _ => return None,
    };
    let headers: Vec<_> = lines.map(header).collect::<Option<_>>()?;
    for (index, (name, value)) in headers.iter().enumerate() {
        match name == SET_COOKIE || (index > 0 && headers[index - 1].0 == name) {
            true => nav.append_header(name.clone(), value.clone()),
            false => nav.set_header(name.clone(), value.clone()),
        }
    }
    Some(redirect)
}

fn header(line: &[u8]) -> Option<(HeaderName, HeaderValue)> {
    let mut halves = line.splitn(2, |byte| *byte == b' ');
    Some((
        halves.next()?.try_into().ok()?,
        halves.next()?.try_into().ok()?,
    ))
}
