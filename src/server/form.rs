//! From a request's body to its fields and files.

use std::borrow::Cow;

use http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use http::{HeaderMap, StatusCode};
use percent_encoding::percent_decode;

use super::incoming::Incoming;
use crate::error::NavigationError;
use crate::form::Submission;

/// Files count too.
const MAX_FIELDS: usize = 1000;

/// How a body is written, by its headers.
pub(super) enum Encoding {
    Url,
    /// With its boundary, unless that is missing.
    #[cfg(feature = "multipart")]
    Multipart(Option<String>),
    /// This will do for an empty body, as a script sends to `/logout`.
    Unnamed,
    Unsupported(&'static str),
}

impl Encoding {
    pub(super) fn of(headers: &HeaderMap) -> Self {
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

    pub(super) async fn read(
        self,
        body: Incoming,
        limit: usize,
    ) -> Result<Submission, NavigationError> {
        let unsupported =
            |why| NavigationError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE).with_message(why);
        match self {
            Self::Url => url_encoded(&body.read(limit).await?),
            #[cfg(feature = "multipart")]
            Self::Multipart(boundary) => {
                let boundary = boundary.ok_or_else(|| malformed("Its type names no boundary."))?;
                super::multipart::parse(body.read(limit).await?, boundary).await
            }
            Self::Unnamed => match body.read(0).await {
                Ok(_) => Ok(Submission::default()),
                Err(_) => Err(unsupported(NOT_A_FORM)),
            },
            Self::Unsupported(why) => Err(unsupported(why)),
        }
    }
}

const NOT_A_FORM: &str = "Send the form as `application/x-www-form-urlencoded`.";

/// Not `form_urlencoded`, which would turn bytes that are not UTF-8 into U+FFFD, to be saved so.
fn url_encoded(body: &[u8]) -> Result<Submission, NavigationError> {
    let decode = |escaped: &[u8]| {
        let mut bytes = escaped.to_vec();
        let spaces = bytes.iter_mut().filter(|byte| **byte == b'+');
        spaces.for_each(|byte| *byte = b' ');
        match percent_decode(&bytes).into() {
            Cow::Owned(decoded) => text(decoded),
            Cow::Borrowed(_) => text(bytes),
        }
    };
    let mut fields = Vec::new();
    for pair in body.split(|&it| it == b'&').filter(|it| !it.is_empty()) {
        check_room(fields.len())?;
        let mut halves = pair.splitn(2, |&byte| byte == b'=');
        let mut next = || decode(halves.next().unwrap_or_default());
        fields.push((next()?, next()?));
    }
    Ok(Submission::new(fields, Vec::new()))
}

/// A browser sends each line break as CRLF, though its `maxlength` and its scripts see `\n`.
pub(super) fn text(bytes: Vec<u8>) -> Result<String, NavigationError> {
    match String::from_utf8(bytes) {
        Ok(text) if text.contains('\r') => Ok(text.replace("\r\n", "\n")),
        Ok(text) => Ok(text),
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
