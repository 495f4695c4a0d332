//! From a request's body to its fields and files.

use std::borrow::Cow;
use std::time::Duration;

use http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use http::{HeaderMap, StatusCode};

use crate::error::NavigationError;
use crate::form::{Fields, Submission};
use crate::incoming::{ALREADY_READ, Incoming};
use crate::location::leading_escape;
use crate::request::{NavigationRequest, ReadBody};

/// Files count too.
const MAX_FIELDS: usize = 1000;

/// Reads the form as it has left the HTTP layers around the action.
pub(super) fn reader() -> ReadBody {
    Box::new(|nav: &NavigationRequest, limit| {
        let encoding = nav
            .http()
            .map_or(Encoding::Unnamed, |it| Encoding::of(&it.headers));
        let body = nav.body().map_or(Some(Incoming::default()), |it| it.take());
        let pause = nav
            .table()
            .map_or(Duration::MAX, |it| it.settings.max_form_pause);
        Box::pin(async move {
            let body = body.ok_or_else(|| NavigationError::internal(ALREADY_READ))?;
            encoding.read(body, limit, pause).await
        })
    })
}

/// How a body is written, by its headers.
enum Encoding {
    Url,
    /// With its boundary, unless that is missing.
    #[cfg(feature = "multipart")]
    Multipart(Option<String>),
    /// This will do for an empty body, as a script sends to `/logout`.
    Unnamed,
    Unsupported(&'static str),
}

impl Encoding {
    fn of(headers: &HeaderMap) -> Self {
        let coding = headers.get(CONTENT_ENCODING);
        if coding.is_some_and(|it| !it.as_bytes().eq_ignore_ascii_case(b"identity")) {
            return Self::Unsupported("A form cannot be compressed.");
        }
        let Some(content_type) = headers.get(CONTENT_TYPE) else {
            return Self::Unnamed;
        };
        let content_type = content_type.to_str().unwrap_or_default();
        let essence = content_type.split(';').next().unwrap_or_default().trim();
        if essence.eq_ignore_ascii_case("application/x-www-form-urlencoded") {
            return Self::Url;
        }
        match essence.eq_ignore_ascii_case("multipart/form-data") {
            #[cfg(feature = "multipart")]
            true => Self::Multipart(multer::parse_boundary(content_type).ok()),
            #[cfg(not(feature = "multipart"))]
            true => Self::Unsupported("This server was built without the feature `multipart`."),
            false => Self::Unsupported(NOT_A_FORM),
        }
    }

    async fn read(
        self,
        body: Incoming,
        limit: usize,
        pause: Duration,
    ) -> Result<Submission, NavigationError> {
        let unsupported =
            |why| NavigationError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE).with_message(why);
        match self {
            Self::Url => url_encoded(&body.read(limit, pause).await?),
            #[cfg(feature = "multipart")]
            Self::Multipart(boundary) => {
                let boundary = boundary.ok_or_else(|| malformed("Its type names no boundary."))?;
                super::multipart::parse(body.read(limit, pause).await?, boundary).await
            }
            Self::Unnamed => match body.read(0, pause).await {
                Ok(_) => Ok(Submission::default()),
                Err(error) if error.status() == StatusCode::REQUEST_TIMEOUT => Err(error),
                Err(_) => Err(unsupported(NOT_A_FORM)),
            },
            Self::Unsupported(why) => Err(unsupported(why)),
        }
    }
}

const NOT_A_FORM: &str = "Send the form as `application/x-www-form-urlencoded`.";

/// Not `form_urlencoded`, which would turn bytes that are not UTF-8 into U+FFFD, to be saved so.
fn url_encoded(body: &[u8]) -> Result<Submission, NavigationError> {
    let (mut fields, mut decoded) = (
        Fields::with_capacity(body.len()),
        Vec::with_capacity(body.len()),
    );
    for pair in body.split(|&it| it == b'&').filter(|it| !it.is_empty()) {
        check_room(fields.len())?;
        let mut halves = pair.splitn(2, |&byte| byte == b'=');
        decoded.clear();
        decode(halves.next().unwrap_or_default(), &mut decoded);
        let middle = decoded.len();
        decode(halves.next().unwrap_or_default(), &mut decoded);
        fields.push(&text(&decoded[..middle])?, &text(&decoded[middle..])?);
    }
    Ok(Submission::new(fields, Vec::new()))
}

fn decode(mut escaped: &[u8], out: &mut Vec<u8>) {
    while let Some(index) = escaped.iter().position(|it| matches!(it, b'%' | b'+')) {
        let (plain, rest) = escaped.split_at(index);
        let (byte, length) = match (rest[0], leading_escape(rest)) {
            (_, Some(byte)) => (byte, 3),
            (b'+', _) => (b' ', 1),
            (stray, _) => (stray, 1),
        };
        out.extend_from_slice(plain);
        out.push(byte);
        escaped = &rest[length..];
    }
    out.extend_from_slice(escaped);
}

/// A browser sends each line break as CRLF, though its `maxlength` and its scripts see `\n`.
pub(super) fn text(bytes: &[u8]) -> Result<Cow<'_, str>, NavigationError> {
    match str::from_utf8(bytes) {
        Ok(text) if bytes.contains(&b'\r') => Ok(text.replace("\r\n", "\n").into()),
        Ok(text) => Ok(text.into()),
        Err(_) => Err(malformed("Its text is not UTF-8.")),
    }
}

/// Fails unless a form with so many fields can have one more.
pub(super) fn check_room(fields: usize) -> Result<(), NavigationError> {
    match fields < MAX_FIELDS {
        true => Ok(()),
        false => Err(malformed(&format!("It has more than {MAX_FIELDS} fields."))),
    }
}

pub(super) fn malformed(why: &str) -> NavigationError {
    NavigationError::new(StatusCode::BAD_REQUEST)
        .with_message(format!("The form cannot be read. {why}"))
}
