//! Searching text for text. std's way is quicker on the worst input, but adds a kilobyte to a download.

/// What is before and after the first `needle`.
pub(super) fn split<'a>(text: &'a str, needle: &str) -> Option<(&'a str, &'a str)> {
    let mut starts = text.match_indices(needle.chars().next()?);
    starts.find_map(|(index, _)| {
        let (before, rest) = text.split_at_checked(index)?;
        Some((before, rest.strip_prefix(needle)?))
    })
}

pub(super) fn contains(text: &str, needle: &str) -> bool {
    split(text, needle).is_some()
}
