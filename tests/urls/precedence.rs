//! Which pattern wins when several match.

use tower_nav::{Router, Scope};

use crate::support::{Answer, echo, matched, router, table, visit};

/// Checks that each pattern beats all that follow it, declared in either order.
#[track_caller]
fn assert_ranking(url: &str, ranking: &[&str]) {
    for (position, winner) in ranking.iter().enumerate() {
        let mut patterns = ranking[position..].to_vec();
        for _ in 0..2 {
            let answer = visit(&router(&patterns), url);
            assert!(
                matches!(&answer, Answer::Matched(pattern, _) if pattern == winner),
                "{patterns:?} on {url} gave {answer:?}"
            );
            patterns.reverse();
        }
    }
}

#[test]
fn literal_text_beats_a_param_and_a_param_beats_a_splat() {
    assert_ranking("/new", &["/new", "/ne:x", "/n:x", "/n*x", "/:x", "/*x"]);
}

#[test]
fn the_leftmost_difference_decides() {
    assert_ranking(
        "/a/b/c",
        &[
            "/a/b/c",
            "/a/b/:z",
            "/a/b/*z",
            "/a/:y/c",
            "/a/:y/:z",
            "/a/*y/c",
            "/a/*y",
            "/:x/b/c",
            "/:x/b/:z",
            "/:x/:y/c",
            "/:x/:y/:z",
            "/:x/*y",
            "/*x/c",
            "/*x/:z",
            "/*x",
        ],
    );
}

#[test]
fn longer_text_after_a_param_beats_shorter() {
    assert_ranking(
        "/x.tar.gz",
        &["/:n.tar.gz", "/:n.gz", "/:n.:ext", "/:n", "/*n.gz", "/*n"],
    );
}

#[test]
fn an_exact_end_beats_an_empty_splat() {
    assert_ranking("/a/", &["/a/", "/a/*rest", "/a*rest", "/:x/", "/*all"]);
}

#[test]
fn a_stronger_start_that_leads_nowhere_gives_way() {
    let router = router(&[
        "/a/b/c",
        "/:x.json/meta",
        "/p:n/edit",
        "/:x/:y/d",
        "/:x/raw",
    ]);
    assert_eq!(
        visit(&router, "/a/b/d"),
        matched("/:x/:y/d", &[("x", "a"), ("y", "b")])
    );
    assert_eq!(
        visit(&router, "/a.json/raw"),
        matched("/:x/raw", &[("x", "a.json")])
    );
    assert_eq!(
        visit(&router, "/p1/raw"),
        matched("/:x/raw", &[("x", "p1")])
    );
}

#[test]
fn params_in_one_place_may_have_different_names() {
    let router = router(&["/:user/posts", "/:team/members"]);
    assert_eq!(
        visit(&router, "/a/members"),
        matched("/:team/members", &[("team", "a")])
    );
}

#[test]
fn a_fallback_counts_as_a_splat_under_its_prefix() {
    let docs = Scope::new()
        .fallback(echo())
        .route("/", echo())
        .route("/:page", echo());
    let router = table(&["/:a/:b/:c"])
        .nest("/docs", docs)
        .fallback(echo())
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/docs"), matched("/docs", &[]));
    assert_eq!(
        visit(&router, "/docs/a"),
        matched("/docs/:page", &[("page", "a")])
    );
    assert_eq!(
        visit(&router, "/docs/a/b"),
        matched("/docs(/*rest)", &[("rest", "a/b")])
    );
    assert_eq!(
        visit(&router, "/docsx"),
        matched("/*rest", &[("rest", "docsx")])
    );
}

#[test]
fn a_fallback_answers_for_its_bare_prefix() {
    let docs = Scope::new().fallback(echo());
    let router = Router::builder()
        .route("/:x", echo())
        .nest("/docs", docs)
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/docs"), matched("/docs(/*rest)", &[]));
}

#[test]
fn the_order_holds_at_every_depth() {
    for depth in [0, 5, 6, 7, 8, 9, 254, 255, 256, 300] {
        let stem = "/a".repeat(depth);
        let ranking = ["/b/c", "/b/:y", "/b/*y", "/:x/c", "/*x"].map(|end| [&stem, end].concat());
        let ranking = ranking.each_ref().map(String::as_str);
        assert_ranking(&format!("{stem}/b/c"), &ranking);
        assert_ranking(&format!("{stem}/b/c/d/e"), &[ranking[2], ranking[4]]);
        assert_ranking(&format!("{stem}/b/"), &[ranking[2], ranking[4]]);
    }
}

#[test]
fn every_first_character_has_its_own_routes() {
    let firsts = ["a", "A", "!", "1", "q", "Q", "%C3%A9", "e", "E", "/"];
    let patterns = firsts.map(|first| format!("/{first}x/:id"));
    let mut patterns: Vec<_> = patterns.iter().map(String::as_str).collect();
    patterns.extend(["/:first/:id", "/"]);
    let router = router(&patterns);
    for (first, pattern) in firsts.iter().zip(&patterns) {
        let answer = visit(&router, &format!("/./{first}x/7"));
        assert_eq!(answer, matched(pattern, &[("id", "7")]));
    }
    let answer = visit(&router, "/ay/7");
    assert_eq!(
        answer,
        matched("/:first/:id", &[("first", "ay"), ("id", "7")])
    );
}
