//! The URL Standard's parser, for references that stay on an `http` or `https` site.

use super::Location;
use super::error::UrlError;
use super::escape::{Set, leading_escape};
use super::shape::Shape;

/// Resolves a link on the page at `from`.
pub(super) fn reference(from: &Location, reference: &str) -> Result<Location, UrlError> {
    if is_plain_path(reference) {
        return Ok(Location::from_parts(reference, None, None));
    }
    let reference = without_stray_whitespace(reference);
    if has_scheme(&reference) || has_host(&reference) {
        return Err(UrlError::External);
    }
    let (rest, fragment) = split_off(&reference, '#');
    let (path, query) = split_off(rest, '?');

    let query = query.map(|query| escaped(query, Set::QUERY));
    let fragment = fragment.map(|fragment| escaped(fragment, Set::FRAGMENT));
    let (query, fragment) = (query.as_deref(), fragment.as_deref());
    if path.is_empty() {
        return Ok(Location::from_parts(
            from.path(),
            query.or(from.query()),
            fragment,
        ));
    }
    let path = match after_slash(path) {
        Some(absolute) => walk("", absolute),
        None => walk(parent(from.path()), path),
    };
    Ok(Location::from_parts(&path, query, fragment))
}

/// Normalises a request target.
pub(super) fn target(path: &str, query: Option<&str>) -> Location {
    let path = walk("", after_slash(path).unwrap_or(path));
    let query = query.map(|query| escaped(query, Set::QUERY));
    Location::from_parts(&path, query.as_deref(), None)
}

/// Whether an absolute path and a query can be a [`Location`] as they are written.
#[inline]
pub(super) fn is_normal(path: &str, shape: Shape, query: Option<&str>) -> bool {
    !path.starts_with("//")
        && (shape.is_plain || is_normal_path(path))
        && !query.is_some_and(|query| Set::QUERY.is_in(query))
}

fn is_normal_path(path: &str) -> bool {
    !Set::PATH.is_in(path) && !has_dot_segment(path)
}

/// Whether a reference is only a query or a fragment, and so stays on its page's path.
pub(super) fn keeps_path(reference: &str) -> bool {
    let reference = without_stray_whitespace(reference);
    matches!(reference.bytes().next(), None | Some(b'?' | b'#'))
}

/// Whether any segment of an absolute path is `.` or `..`, however it is escaped.
pub(crate) fn has_dot_segment(path: &str) -> bool {
    let mut segments = path.as_bytes().split(|&byte| byte == b'/');
    segments.any(|segment| dots(segment).is_some())
}

enum Dots {
    One,
    Two,
}

fn dots(segment: &[u8]) -> Option<Dots> {
    fn after_dot(text: &[u8]) -> Option<&[u8]> {
        match text {
            [b'.', rest @ ..] => Some(rest),
            _ => (leading_escape(text)? == b'.').then(|| &text[3..]),
        }
    }
    match after_dot(segment)? {
        [] => Some(Dots::One),
        rest => after_dot(rest)?.is_empty().then_some(Dots::Two),
    }
}

/// Follows the segments of `relative` from `directory`, which has no final slash.
fn walk(directory: &str, relative: &str) -> String {
    let mut path = String::with_capacity(directory.len() + relative.len() + 1);
    path.push_str(directory);
    let mut ends_in_dots = false;
    for segment in relative.as_bytes().split(is_slash) {
        let dots = dots(segment);
        ends_in_dots = dots.is_some();
        match dots {
            Some(Dots::One) => {}
            Some(Dots::Two) => path.truncate(parent(&path).len()),
            None => {
                path.push('/');
                segment
                    .iter()
                    .for_each(|&byte| Set::PATH.push(&mut path, byte));
            }
        }
    }
    if ends_in_dots {
        path.push('/');
    }
    path
}

fn parent(path: &str) -> &str {
    &path[..path.rfind('/').unwrap_or(0)]
}

pub(crate) fn without_stray_whitespace(text: &str) -> String {
    let trimmed = text.trim_matches(|c| c <= ' ');
    trimmed
        .chars()
        .filter(|c| !matches!(c, '\t' | '\n' | '\r'))
        .collect()
}

/// Whether it is on this site and in its normal form already, as most links are.
pub(crate) fn is_plain_path(reference: &str) -> bool {
    reference.starts_with('/') && !has_host(reference) && Shape::of(reference).is_plain
}

fn has_scheme(path: &str) -> bool {
    let in_scheme = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    path.as_bytes().first().is_some_and(u8::is_ascii_alphabetic)
        && path.bytes().find(|byte| !in_scheme(byte)) == Some(b':')
}

fn has_host(path: &str) -> bool {
    after_slash(path).and_then(after_slash).is_some()
}

fn is_slash(byte: &u8) -> bool {
    matches!(byte, b'/' | b'\\')
}

fn after_slash(text: &str) -> Option<&str> {
    text.bytes().next().filter(is_slash).and(text.get(1..))
}

fn split_off(text: &str, mark: char) -> (&str, Option<&str>) {
    let split = text.split_once(mark);
    split.map_or((text, None), |(before, after)| (before, Some(after)))
}

fn escaped(text: &str, set: Set) -> String {
    let mut out = String::with_capacity(text.len());
    set.push_str(&mut out, text);
    out
}

/// A host as a browser writes it in an origin with this scheme.
pub(crate) fn without_default_port<'a>(scheme: &str, host: &'a str) -> &'a str {
    match scheme {
        "http" => host.strip_suffix(":80"),
        "https" => host.strip_suffix(":443"),
        _ => None,
    }
    .unwrap_or(host)
}
