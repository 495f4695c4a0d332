//! Keeping the values of a query, which can be secrets, out of an error's text.

use std::error::Error;

use tower_nav::{Location, ValueError};

/// The error's text, with `REDACTED` for each value of the query that stands in it as a word.
pub(crate) fn message(error: &(dyn Error + 'static), location: &Location) -> String {
    // This kind shortens and escapes the value that it quotes, so a search would miss it.
    let mut causes = std::iter::successors(Some(error), |&it| it.source());
    if let Some(invalid) = causes.find_map(<dyn Error>::downcast_ref::<ValueError>) {
        return invalid.summary().to_owned();
    }

    let pairs = location.query().unwrap_or_default().split('&');
    let escaped = pairs.filter_map(|pair| Some(pair.split_once('=')?.1));
    let escaped =
        escaped.flat_map(|it| [it.replace('+', "%20"), it.replace("%20", "+"), it.into()]);
    let decoded = location.query_pairs();
    let decoded = decoded.flat_map(|(_, it)| [it.escape_debug().to_string(), it.into()]);
    let values: Vec<_> = escaped.chain(decoded).filter(|it| !it.is_empty()).collect();

    let text = error.to_string();
    let (mut redacted, mut rest) = (String::new(), text.as_str());
    while let Some(next) = rest.chars().next() {
        let after = |value: &String| {
            let after = rest.strip_prefix(&**value)?;
            (!after.starts_with(char::is_alphanumeric)).then_some(after)
        };
        let starts_word = !redacted.ends_with(char::is_alphanumeric);
        let found = starts_word.then(|| values.iter().filter_map(after).min_by_key(|it| it.len()));
        rest = match found.flatten() {
            Some(after) => {
                redacted.push_str("REDACTED");
                after
            }
            None => {
                redacted.push(next);
                &rest[next.len_utf8()..]
            }
        };
    }
    redacted
}
