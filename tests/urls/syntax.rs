//! What each piece of a pattern matches.

use tower_nav::{Router, Scope};

use crate::support::{assert_misses, assert_reads, echo, matched, visit};

#[test]
fn params_and_splats_have_two_spellings() {
    assert_reads(&[
        ("/books/:id", "/books/7", &[("id", "7")]),
        ("/books/{id}", "/books/7", &[("id", "7")]),
        ("/files/*rest", "/files/a/b", &[("rest", "a/b")]),
        ("/files/{*rest}", "/files/a/b", &[("rest", "a/b")]),
    ]);
}

#[test]
fn the_leading_slash_is_optional() {
    assert_reads(&[
        ("", "/", &[]),
        ("books", "/books", &[]),
        (":id", "/7", &[("id", "7")]),
        ("*all", "/a/b", &[("all", "a/b")]),
        ("(/:lang)/about", "/about", &[]),
        ("(:lang/)about", "/de/about", &[("lang", "de")]),
        ("(/:lang)", "/", &[]),
    ]);
}

#[test]
fn optional_parts_nest() {
    let archive = "/archive(/:year(/:month))";
    assert_reads(&[
        (archive, "/archive", &[]),
        (archive, "/archive/1999", &[("year", "1999")]),
        (
            archive,
            "/archive/1999/12",
            &[("year", "1999"), ("month", "12")],
        ),
    ]);
    assert_misses(&[(archive, "/archive/1999/12/31"), (archive, "/archive//12")]);
}

#[test]
fn an_earlier_optional_part_is_filled_first() {
    assert_reads(&[("(/:a)(/:b)", "/x", &[("a", "x")])]);
}

#[test]
fn an_optional_part_is_taken_from_the_param_before_it() {
    assert_reads(&[
        ("/:name(.:ext)", "/a.b.c", &[("name", "a.b"), ("ext", "c")]),
        ("/:name(.:ext)", "/a", &[("name", "a")]),
    ]);
}

#[test]
fn a_name_starts_with_a_letter_or_an_underscore() {
    assert_reads(&[
        ("/:_a1", "/x", &[("_a1", "x")]),
        ("/:año", "/x", &[("año", "x")]),
        ("/{n}th", "/4th", &[("n", "4")]),
        ("/at/12:30", "/at/12:30", &[]),
    ]);
    assert_misses(&[("/at/12:30", "/at/1245")]);
}

#[test]
fn a_backslash_or_a_doubled_brace_makes_a_character_literal() {
    assert_reads(&[
        (r"/\:id", "/:id", &[]),
        (r"/\*/\(a\)", "/*/(a)", &[]),
        (r"/a\\b", "/a%5Cb", &[]),
        (r"/why\?", "/why%3F", &[]),
        (r"/\%41", "/%2541", &[]),
        (r"/:n\th", "/4th", &[("n", "4")]),
        ("/{{id}}", "/{id}", &[]),
        ("/{{{id}}}", "/{7}", &[("id", "7")]),
    ]);
    assert_misses(&[(r"/\:id", "/7"), ("/{{id}}", "/7")]);
}

#[test]
fn a_param_is_one_or_more_characters_of_one_segment() {
    assert_misses(&[
        ("/a/:x", "/a/"),
        ("/a/:x", "/a/b/c"),
        ("/a/:x/b", "/a//b"),
        ("/p:page", "/p"),
        ("/:name.:ext", "/.b"),
        ("/:name.:ext", "/a/b.c"),
    ]);
}

#[test]
fn a_param_is_greedy_and_may_have_text_around_it() {
    assert_reads(&[
        ("/p:page", "/p12", &[("page", "12")]),
        ("/v:n.json", "/v1.json.json", &[("n", "1.json")]),
        (
            "/:name.:ext",
            "/a.tar.gz",
            &[("name", "a.tar"), ("ext", "gz")],
        ),
        ("/:name.:ext", "/a.b.", &[("name", "a"), ("ext", "b.")]),
        ("/:a:b", "/xyz", &[("a", "xy"), ("b", "z")]),
    ]);
}

#[test]
fn a_splat_may_be_empty() {
    assert_reads(&[
        ("/*all", "/", &[("all", "")]),
        ("/files/*rest", "/files/", &[("rest", "")]),
        ("/:user/x*rest", "/me/x", &[("user", "me"), ("rest", "")]),
        ("/a/*mid/z", "/a//z", &[("mid", "")]),
    ]);
}

#[test]
fn a_splat_is_lazy_and_may_stand_anywhere() {
    assert_reads(&[
        ("/*dir/edit", "/a/edit/b/edit", &[("dir", "a/edit/b")]),
        ("/*a/*b", "/x/y/z", &[("a", "x"), ("b", "y/z")]),
        ("/*a-*b", "/x/y-z-w", &[("a", "x/y"), ("b", "z-w")]),
        (
            "/*dir/:name.rs",
            "/a/b/c.rs",
            &[("dir", "a/b"), ("name", "c")],
        ),
    ]);
}

#[test]
fn literal_text_is_case_sensitive() {
    assert_misses(&[("/books", "/Books")]);
}

#[test]
fn a_prefix_and_a_pattern_are_joined_by_one_slash() {
    for (prefix, child, whole, url) in [
        ("/a", "/b", "/a/b", "/a/b"),
        ("a", "b", "a/b", "/a/b"),
        ("/a/", "/b", "/a/b", "/a/b"),
        ("/a(/)", "b", "/a/b", "/a/b"),
        ("/a", "/", "/a", "/a"),
        ("/a/", "", "/a/", "/a/"),
        ("/", "b", "b", "/b"),
        ("/a", "(/:x)", "/a(/:x)", "/a"),
        ("(/:lang)", "/b", "(/:lang)/b", "/b"),
    ] {
        let router = Router::builder().nest(prefix, Scope::new().route(child, echo()));
        assert_eq!(visit(&router.build().unwrap(), url), matched(whole, &[]));
    }
}
