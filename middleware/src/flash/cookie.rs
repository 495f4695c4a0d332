//! The stored form of a message, in the cookie and the hand-off: `1.success.Saved%2E`.

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::{Flash, FlashKind};

const NAME: &str = "tower_nav_flash";
const VERSION: &str = "1";

pub(super) const CLEAR: &str = "tower_nav_flash=; Path=/; Max-Age=0; SameSite=Lax";

/// It is not `HttpOnly`, so that the browser half can take a message that an API's answer set.
pub(super) fn set(flash: &Flash) -> String {
    format!("{NAME}={}; Path=/; Max-Age=60; SameSite=Lax", encode(flash))
}

/// Whether a `Set-Cookie` header is about this cookie.
pub(super) fn is_set_by(header: &[u8]) -> bool {
    let rest = header.strip_prefix(NAME.as_bytes());
    rest.is_some_and(|rest| rest.starts_with(b"="))
}

/// The message in a `Cookie` header, which need not be UTF-8 where other cookies are concerned.
pub(super) fn find(cookies: &[u8]) -> Option<Flash> {
    cookies.split(|byte| *byte == b';').find_map(|cookie| {
        let cookie = std::str::from_utf8(cookie.trim_ascii()).ok()?;
        decode(cookie.strip_prefix(NAME)?.strip_prefix('=')?)
    })
}

pub(super) fn encode(flash: &Flash) -> String {
    let text = utf8_percent_encode(flash.text(), NON_ALPHANUMERIC);
    format!("{VERSION}.{}.{text}", flash.kind().as_str())
}

/// Anything corrupt, or of another version, reads as absent.
pub(super) fn decode(stored: &str) -> Option<Flash> {
    let (version, rest) = stored.split_once('.')?;
    let (kind, text) = rest.split_once('.').filter(|_| version == VERSION)?;
    let kind = FlashKind::ALL.into_iter().find(|it| it.as_str() == kind)?;
    Some(Flash::new(
        kind,
        percent_decode_str(text).decode_utf8().ok()?,
    ))
}
