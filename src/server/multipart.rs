//! `multipart/form-data`, by multer.

use std::convert::Infallible;

use futures_util::stream;
use http::header::CONTENT_DISPOSITION;
use multer::{Field, Multipart};

use super::form::{check_room, malformed, text};
use crate::error::NavigationError;
use crate::form::{Fields, Submission, UploadedFile};

/// Takes the body whole. Given in small pieces, multer searches some of it again for each.
pub(super) async fn parse(body: Vec<u8>, boundary: String) -> Result<Submission, NavigationError> {
    // multer's own errors quote the body.
    let broken = |_| malformed("It is not valid `multipart/form-data`.");
    let mut parts = Multipart::new(stream::iter([Ok::<_, Infallible>(body)]), boundary);
    let (mut fields, mut files, mut count) = (Fields::default(), Vec::new(), 0);
    while let Some(part) = parts.next_field().await.map_err(broken)? {
        check_room(count)?;
        count += 1;
        let name = part
            .name()
            .ok_or_else(|| malformed("A part has no name."))?;
        let (name, file_name) = (unescape(name), file_name(&part));
        let content_type = part.content_type().map(ToString::to_string);
        let bytes = Vec::from(part.bytes().await.map_err(broken)?);
        match file_name {
            None => fields.push(&name, &text(&bytes)?),
            // A file input that was left empty.
            Some(file_name) if file_name.is_empty() && bytes.is_empty() => {}
            Some(file_name) => {
                let content_type = content_type
                    .as_deref()
                    .unwrap_or("application/octet-stream");
                files.push((name, UploadedFile::new(&file_name, content_type, bytes)));
            }
        }
    }
    Ok(Submission::new(fields, files))
}

/// A file whose name multer cannot read, such as one that ends in a backslash, is still a file.
fn file_name(part: &Field<'_>) -> Option<String> {
    let head = part.headers().get(CONTENT_DISPOSITION)?.as_bytes();
    let mut params = head.split(|&byte| byte == b';');
    let is_file = params.any(|it| it.trim_ascii_start().starts_with(b"filename"));
    part.file_name().or(is_file.then_some("")).map(unescape)
}

/// Undoes the only escapes that the HTML Standard has for a part's names.
fn unescape(name: &str) -> String {
    let name = name.replace("%22", "\"");
    name.replace("%0D%0A", "\n")
        .replace("%0A", "\n")
        .replace("%0D", "\r")
}
