//! Writing the hand-off, as it is to stand in a `<script>`.

use memchr::{memchr2_iter, memchr3_iter};
use serde_json::Value;

use super::VERSION;
use crate::location::Location;

/// Takes keys with their JSON. There is no hand-off if there are none.
pub(crate) fn write(
    url: &Location,
    config: &[(&str, &str)],
    data: &[(&str, &str)],
) -> Option<String> {
    if config.is_empty() && data.is_empty() {
        return None;
    }
    let size: usize = config
        .iter()
        .chain(data)
        .map(|(key, json)| key.len() + json.len())
        .sum();
    // With room for some escapes, since growing would copy it all.
    let mut out = String::with_capacity(64 + url.as_str().len() + size + size / 8);
    out.extend([r#"{"version":"#, VERSION, r#","url":"#]);
    push_string(&mut out, url.as_str());
    for (opening, fields) in [(r#","config":{"#, config), (r#"},"data":{"#, data)] {
        out.push_str(opening);
        for (index, (key, json)) in fields.iter().enumerate() {
            if index > 0 {
                out.push(',');
            }
            push_string(&mut out, key);
            out.push(':');
            push_json(&mut out, json);
        }
    }
    out.push_str("}}");
    Some(out)
}

fn push_string(out: &mut String, text: &str) {
    match text.bytes().all(|it| {
        it.is_ascii_alphanumeric() || matches!(it, b'/' | b'-' | b'_' | b'.' | b'?' | b'=' | b'%')
    }) {
        true => out.extend(["\"", text, "\""]),
        false => push_json(out, &Value::from(text).to_string()),
    }
}

/// Escapes `<`, `>`, `&`, U+2028 and U+2029. These can only stand inside JSON strings, where an escape
/// means the same. Without `<`, nothing can end the element or open a comment.
fn push_json(out: &mut String, json: &str) {
    let mut copied = 0;
    // The two separators end in these bytes.
    for last in memchr2_iter(0xA8, 0xA9, json.as_bytes()) {
        let (before, escape) = match json.get(copied..=last).unwrap_or_default() {
            text if let Some(before) = text.strip_suffix('\u{2028}') => (before, r"\u2028"),
            text if let Some(before) = text.strip_suffix('\u{2029}') => (before, r"\u2029"),
            _ => continue,
        };
        push_without_markup(out, before);
        out.push_str(escape);
        copied = last + 1;
    }
    push_without_markup(out, &json[copied..]);
}

fn push_without_markup(out: &mut String, json: &str) {
    let mut copied = 0;
    for index in memchr3_iter(b'<', b'>', b'&', json.as_bytes()) {
        out.push_str(&json[copied..index]);
        out.push_str(match json.as_bytes()[index] {
            b'<' => r"\u003c",
            b'>' => r"\u003e",
            _ => r"\u0026",
        });
        copied = index + 1;
    }
    out.push_str(&json[copied..]);
}
