//! Tables against the naive matcher, and raw pattern text against the URLs that it builds.

#![no_main]

#[expect(dead_code, reason = "each target uses a part")]
#[path = "../../tests/urls/oracle/mod.rs"]
mod oracle;

use oracle::generate::Dice;
use oracle::matching::{Tally, check_table};
use oracle::table::{Answer, table, url_for, visit};
use tower_nav::UrlForError;

libfuzzer_sys::fuzz_target!(|input: &[u8]| match input {
    [b'/', text @ ..] => check_text(&String::from_utf8_lossy(text)),
    _ => {
        let mut bytes = input.iter();
        let mut below = |limit| bytes.next().map_or(0, |&byte| usize::from(byte) % limit);
        check_table(&mut Dice(&mut below), &mut Tally::default());
    }
});

/// Reads a pattern, a line break and a path.
fn check_text(text: &str) {
    let (pattern, path) = text.split_once('\n').unwrap_or((text, ""));
    let router = match table(&[pattern]).max_url_length(usize::MAX).build() {
        Ok(router) => router,
        Err(error) => return assert!(error.to_string().contains(pattern), "{error}"),
    };
    match visit(&router, &format!("/./{path}")) {
        ref answer @ Answer::Matched(_, ref values) => match url_for(&router, 0, values) {
            Ok(url) => assert_eq!(&visit(&router, url.as_str()), answer, "{url}"),
            // An escaped slash in a splat is a plain slash in its value, and may then read otherwise.
            Err(UrlForError::DotSegment { .. } | UrlForError::NotReversible { .. })
                if values.iter().any(|(_, value)| value.contains('/')) => {}
            Err(error) => panic!("{pattern:?} matched {path:?}, but {error}"),
        },
        Answer::Redirect(_, url) => {
            let next = visit(&router, &url);
            assert!(
                matches!(next, Answer::Matched(..) | Answer::Refused(400, _)),
                "{next:?}"
            );
        }
        Answer::Refused(status, message) => assert_eq!(status, 400, "{message}"),
        Answer::Miss => {}
    }
}
