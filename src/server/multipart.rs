//! `multipart/form-data`, by multer.

use std::convert::Infallible;

use futures_util::stream;
use multer::Multipart;

use super::form::{check_room, malformed, text};
use crate::error::NavigationError;
use crate::form::{Submission, UploadedFile};

/// Takes the body whole. Given in small pieces, multer searches some of it again for each.
pub(super) async fn parse(body: Vec<u8>, boundary: String) -> Result<Submission, NavigationError> {
    // multer's own errors quote the body.
    let broken = |_| malformed("It is not valid `multipart/form-data`.");
    let mut parts = Multipart::new(stream::iter([Ok::<_, Infallible>(body)]), boundary);
    let (mut fields, mut files, mut count) = (Vec::new(), Vec::new(), 0);
    while let Some(part) = parts.next_field().await.map_err(broken)? {
        check_room(count)?;
        count += 1;
        let name = part
            .name()
            .ok_or_else(|| malformed("A part has no name."))?;
        let (name, file_name) = (unescape(name), part.file_name().map(unescape));
        let content_type = part.content_type().map(ToString::to_string);
        let bytes = Vec::from(part.bytes().await.map_err(broken)?);
        match file_name {
            None => fields.push((name, text(bytes)?)),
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

/// Undoes the only escapes that the HTML Standard has for a part's names.
fn unescape(name: &str) -> String {
    let name = name.replace("%22", "\"");
    name.replace("%0D%0A", "\n")
        .replace("%0A", "\n")
        .replace("%0D", "\r")
}
