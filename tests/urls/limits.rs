//! Large tables, patterns and URLs either work or are refused with the reason.

use tower_nav::UrlForError;

use crate::support::{Answer, complaint, matched, router, table, url_for, visit};

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn a_pattern_holds_up_to_64_params() {
    for count in [3, 4, 5, 25, 26, 64] {
        let pattern = repeat(count, |n| format!("/:p{n}"));
        let values: Vec<_> = (0..count)
            .map(|n| (format!("p{n}"), format!("v {n}")))
            .collect();
        let url = repeat(count, |n| format!("/%76%20{n}"));
        assert_eq!(
            visit(&router(&[&pattern]), &url),
            Answer::Matched(pattern, values)
        );
    }
    let message = complaint(&[&repeat(65, |n| format!("/:p{n}"))]);
    assert!(message.contains("too many params, over 64"), "{message}");
}

#[test]
fn a_splat_can_follow_25_params() {
    let router = router(&[&(repeat(25, |n| format!("/:p{n}")) + "/*rest")]);
    let answer = visit(&router, &"/a".repeat(27));
    assert!(matches!(answer, Answer::Matched(_, values) if values[25].1 == "a/a"));
}

#[test]
fn ten_optional_parts_can_stand_side_by_side() {
    let pattern = |count| repeat(count, |n| format!("(/k{n}/:p{n})"));
    let answer = visit(&router(&[&pattern(10)]), "/k2/a/k9/b");
    assert_eq!(answer, matched(&pattern(10), &[("p2", "a"), ("p9", "b")]));
    for count in [11, 32, 33] {
        assert!(complaint(&[&pattern(count)]).contains("too many optional parts"));
    }
}

#[test]
fn optional_parts_nest_32_deep() {
    let pattern = |depth| "(/a".repeat(depth) + &")".repeat(depth);
    assert_eq!(
        visit(&router(&[&pattern(32)]), &"/a".repeat(31)),
        matched(&pattern(32), &[])
    );
    for depth in [33, 100_000] {
        assert!(complaint(&[&pattern(depth)]).contains("too many optional parts, over 32"));
    }
}

#[test]
fn a_pattern_can_have_thousands_of_segments() {
    let prefix = "/a".repeat(5000);
    let pattern = format!("{prefix}/:name.:ext");
    let answer = visit(&router(&[&pattern, &prefix]), &format!("{prefix}/b.c"));
    assert_eq!(answer, matched(&pattern, &[("name", "b"), ("ext", "c")]));
}

#[test]
fn a_table_holds_ten_thousand_routes() {
    let shapes = ["", "/:id", "/:name.:ext", "/*dir/edit"];
    let patterns: Vec<_> = (0..10_000)
        .map(|n| format!("/r{}{}", n / 4, shapes[n % 4]))
        .collect();
    let router = table(&patterns).build().unwrap();
    assert_eq!(
        visit(&router, "/r2499/7"),
        matched("/r2499/:id", &[("id", "7")])
    );
    assert_eq!(
        visit(&router, "/r1234/a/b/edit"),
        matched("/r1234/*dir/edit", &[("dir", "a/b")])
    );
    assert_eq!(visit(&router, "/r2500"), Answer::Miss);
}

/// A search that is even quadratic would not finish these.
#[test]
fn many_wildcards_give_up_on_a_long_near_miss() {
    for (wildcards, filler) in [
        (":p#-", "-"),
        ("*p#/", "/"),
        ("*p#-:q#-", "--/-"),
        (":p#*q#", "a"),
    ] {
        let pattern = repeat(6, |n| wildcards.replace('#', &n.to_string())) + "!:last";
        let router = table(&[pattern])
            .strict_slashes(true)
            .max_url_length(1 << 20)
            .build()
            .unwrap();
        let url = format!("/a{}", filler.repeat(100_000 / filler.len()));
        assert_eq!(visit(&router, &url), Answer::Miss);
    }
}

#[test]
fn a_url_over_16_kib_is_a_414() {
    let router = router(&["/*all"]);
    let url = format!("/{}", "a".repeat(16 * 1024 - 1));
    assert_eq!(
        visit(&router, &url),
        matched("/*all", &[("all", &url[1..])])
    );
    for longer in [format!("{url}a"), format!("{url}?")] {
        let answer = visit(&router, &longer);
        assert!(matches!(answer, Answer::Refused(414, message) if message.contains("16384")));
    }
}

#[test]
fn the_limit_on_a_url_can_be_set() {
    let router = table(&["/*all"]).max_url_length(4).build().unwrap();
    assert_eq!(visit(&router, "/abc"), matched("/*all", &[("all", "abc")]));
    assert!(matches!(visit(&router, "/abcd"), Answer::Refused(414, _)));
}

#[test]
fn a_url_that_would_be_a_414_is_not_built() {
    let router = table(&["/*all"])
        .base("/a")
        .max_url_length(6)
        .build()
        .unwrap();
    assert_eq!(
        url_for(&router, 0, &[("all", "abc")]).unwrap().as_str(),
        "/a/abc"
    );
    assert!(matches!(
        url_for(&router, 0, &[("all", "abcd")]),
        Err(UrlForError::TooLong { limit: 6, .. })
    ));
}

#[test]
fn a_query_of_more_than_a_thousand_pairs_is_a_400_unless_the_limit_is_raised() {
    let url = |pairs| format!("/?{}", "a&".repeat(pairs));
    assert_eq!(visit(&router(&["/"]), &url(1000)), matched("/", &[]));
    let refusal = format!("{:?}", visit(&router(&["/"]), &url(1001)));
    assert!(
        refusal.contains("400") && refusal.contains("more than 1000 pairs"),
        "{refusal}"
    );

    let roomy = table(&["/"]).max_query_pairs(5000).build().unwrap();
    assert_eq!(visit(&roomy, &url(5000)), matched("/", &[]));
}

#[test]
fn a_path_with_a_round_number_of_escapes_is_still_decoded() {
    let router = table(&["/:word"]).max_url_length(1 << 20).build().unwrap();
    let answer = visit(&router, &format!("/{}", "%41".repeat(1 << 16)));
    assert!(answer == matched("/:word", &[("word", &"A".repeat(1 << 16))]));
}
