//! Making a table out of entries, and finding the faults that lie between them.

use std::sync::Arc;

use super::Table;
use super::route_info::{Kind, RouteInfo};
use super::settings::Settings;
use crate::error::Fault;
use crate::pattern::Matcher;

impl Table {
    /// `outer_misses` ends with that of the outermost scope. Its first answers when no other entry does.
    pub(crate) fn assemble(
        mut entries: Vec<RouteInfo>,
        outer_misses: Vec<RouteInfo>,
        settings: Arc<Settings>,
        faults: &mut Vec<Fault>,
    ) -> Self {
        let is_miss = |entry: &mut RouteInfo| matches!(entry.kind, Kind::Miss);
        let misses = entries.extract_if(.., is_miss).collect();

        let (matcher, ambiguous) = matcher_of(&entries);
        faults.extend(ambiguous.into_iter().map(|(a, b)| Fault::Ambiguous {
            first: entries[a.min(b)].pattern().into(),
            second: entries[a.max(b)].pattern().into(),
        }));
        let named = sort_names(&entries, faults);

        let first_miss = entries.len();
        entries.extend(uncontested(misses));
        let (miss_matcher, _) = matcher_of(&entries[first_miss..]);
        let last_resort = entries.len();
        entries.extend(outer_misses);
        Self {
            #[cfg(feature = "server")]
            takes_posts: entries
                .iter()
                .any(|it| it.has_action() || it.is_service() || it.lazy().is_some()),
            entries,
            first_miss,
            last_resort,
            matcher,
            miss_matcher,
            named,
            settings,
        }
    }
}

fn matcher_of(entries: &[RouteInfo]) -> (Matcher, Vec<(usize, usize)>) {
    Matcher::new(
        &entries
            .iter()
            .map(|entry| &entry.pattern)
            .collect::<Vec<_>>(),
    )
}

/// Where scopes share a prefix, a miss belongs to none of them, but to the scope around them.
fn uncontested(mut misses: Vec<RouteInfo>) -> Vec<RouteInfo> {
    let mut contested = vec![false; misses.len()];
    for (a, b) in matcher_of(&misses).1.into_iter().filter(|(a, b)| a != b) {
        (contested[a], contested[b]) = (true, true);
    }
    let mut contested = contested.into_iter();
    misses.retain(|_| contested.next() == Some(false));
    misses
}

fn sort_names(entries: &[RouteInfo], faults: &mut Vec<Fault>) -> Vec<usize> {
    let mut named: Vec<usize> = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let Some(name) = entry.name() else { continue };
        match named.binary_search_by_key(&Some(name), |&other| entries[other].name()) {
            Err(place) => named.insert(place, index),
            Ok(place) => faults.push(Fault::DuplicateName {
                name: name.into(),
                first: entries[named[place]].pattern().into(),
                second: entry.pattern().into(),
            }),
        }
    }
    named
}
