//! The names of a form's fields, which can nest: `tags[]`, `tags[0]`, `address[city]`, `address.city`.

const OPENERS: [char; 2] = ['[', '.'];

/// The first part of a name, or of what is left of one, and the rest. That of `[]` is empty.
pub(crate) fn split(name: &str) -> (&str, &str) {
    if let Some(inside) = name.strip_prefix('[') {
        return inside.split_once(']').unwrap_or((name, ""));
    }
    let name = name.strip_prefix('.').unwrap_or(name);
    name.split_at(name.find(OPENERS).unwrap_or(name.len()))
}

/// What all spellings of a name have in common. `tags[]` is `tags`.
pub(crate) fn parts(mut name: &str) -> impl Iterator<Item = &str> {
    let all = std::iter::from_fn(move || {
        let (part, rest) = (!name.is_empty()).then(|| split(name))?;
        name = rest;
        Some(part)
    });
    all.filter(|it| !it.is_empty())
}

/// The rest of a name, if it is that of `field` or of something inside it.
#[cfg(feature = "serde")]
pub(super) fn inside<'a>(field: &str, name: &'a str) -> Option<&'a str> {
    let rest = name.strip_prefix(field)?;
    (rest.is_empty() || rest.starts_with(OPENERS)).then_some(rest)
}
