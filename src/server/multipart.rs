//! `multipart/form-data`, by multer.

use std::convert::Infallible;

use futures_util::stream;
use http::header::CONTENT_DISPOSITION;
use multer::Multipart;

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
        let head = part.headers().get(CONTENT_DISPOSITION);
        let (name, file_name) = names(head.map_or(&[], |it| it.as_bytes()));
        let name = name.ok_or_else(|| malformed("A part has no name."))?;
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

/// The names of the field and of its file. multer would take the `filename` in `name="new filename"` for a
/// parameter. A file whose name cannot be read is still a file.
fn names(disposition: &[u8]) -> (Option<String>, Option<String>) {
    let (mut name, mut file_name, mut rest) = (None, None, disposition);
    while let Some(equals) = rest.iter().position(|it| *it == b'=') {
        let key = rest[..equals]
            .rsplit(|it| *it == b';')
            .next()
            .unwrap_or_default();
        let value;
        (value, rest) = split_value(rest[equals + 1..].trim_ascii_start());
        let text = str::from_utf8(value).ok().map(unescape);
        match &*key.trim_ascii().to_ascii_lowercase() {
            b"name" => name = name.or(text),
            b"filename" => file_name = Some(text.unwrap_or_default()),
            b"filename*" => file_name = Some(file_name.unwrap_or_default()),
            _ => {}
        }
    }
    (name, file_name)
}

/// A browser escapes no backslash, so a quote ends a value if the parameter can end there.
fn split_value(text: &[u8]) -> (&[u8], &[u8]) {
    let Some(quoted) = text.strip_prefix(b"\"") else {
        let (value, rest) =
            text.split_at(text.iter().position(|it| *it == b';').unwrap_or(text.len()));
        return (value.trim_ascii_end(), rest);
    };
    let ends = |at: &usize| {
        quoted[*at] == b'"' && matches!(quoted[at + 1..].trim_ascii_start(), [] | [b';', ..])
    };
    quoted.split_at((0..quoted.len()).find(ends).unwrap_or(quoted.len()))
}

/// Undoes the only escapes that the HTML Standard has for a part's names, and that of older tools for a quote.
fn unescape(name: &str) -> String {
    let name = name.replace("\\\"", "\"").replace("%22", "\"");
    name.replace("%0D%0A", "\n")
        .replace("%0A", "\n")
        .replace("%0D", "\r")
}
