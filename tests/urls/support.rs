//! Short ways to state what a table should answer.

use tower_nav::Router;

pub(crate) use crate::oracle::table::{Answer, echo, table, url_for, visit};

pub(crate) type Pairs<'a> = &'a [(&'a str, &'a str)];

pub(crate) fn router(patterns: &[&str]) -> Router<Answer> {
    table(patterns).build().unwrap()
}

pub(crate) fn matched(pattern: &str, params: Pairs<'_>) -> Answer {
    let params = params
        .iter()
        .map(|&(name, value)| (name.into(), value.into()));
    Answer::Matched(pattern.into(), params.collect())
}

pub(crate) fn moved(url: &str) -> Answer {
    Answer::Redirect(308, url.into())
}

/// Checks that each pattern, alone in a table, reads its URL as these params.
#[track_caller]
pub(crate) fn assert_reads(cases: &[(&str, &str, Pairs<'_>)]) {
    for &(pattern, url, params) in cases {
        assert_eq!(
            visit(&router(&[pattern]), url),
            matched(pattern, params),
            "{url}"
        );
    }
}

#[track_caller]
pub(crate) fn assert_misses(cases: &[(&str, &str)]) {
    for &(pattern, url) in cases {
        let router = table(&[pattern]).strict_slashes(true).build().unwrap();
        assert_eq!(visit(&router, url), Answer::Miss, "{pattern} on {url}");
    }
}

/// What `build` says about a bad table.
#[track_caller]
pub(crate) fn complaint(patterns: &[&str]) -> String {
    table(patterns)
        .build()
        .expect_err("the table is bad")
        .to_string()
}
