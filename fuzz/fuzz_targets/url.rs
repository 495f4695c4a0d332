//! Links and request targets against the `url` crate.

#![no_main]

#[expect(dead_code, reason = "each target uses a part")]
#[path = "../../tests/urls/oracle/mod.rs"]
mod oracle;

use oracle::resolution::{check_join, check_target};
use tower_nav::Location;

// The input is a trail of links, each followed from the page before it.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut from = Location::default();
    for reference in input
        .split(|&byte| byte == 0xFF)
        .take(4)
        .map(String::from_utf8_lossy)
    {
        check_target(&reference);
        from = check_join(&from, &reference).unwrap_or(from);

        let extended = from.with_query_pair(&reference, &reference);
        assert_eq!(Location::parse(extended.as_str()).as_ref(), Ok(&extended));
        assert_eq!(
            extended.query_pairs().last(),
            Some((reference.clone(), reference))
        );
    }
});
