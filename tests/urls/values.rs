//! Params and the query as typed values.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::net::Ipv4Addr;

use serde::Deserialize;
use tower_nav::{NavigationError, NavigationRequest, ValueError};

fn at(url: &str) -> NavigationRequest {
    NavigationRequest::matching("/:id(/*path)", url).unwrap()
}

/// Checks for a 400 that names `name`, and gives its message.
#[track_caller]
fn refusal<T: Debug>(result: Result<T, NavigationError>, name: &str) -> String {
    let error = result.unwrap_err();
    assert_eq!(error.status(), 400);
    assert_eq!(error.find::<ValueError>().unwrap().name(), Some(name));
    assert!(
        error.message().contains(&format!("{name:?}")),
        "{}",
        error.message()
    );
    error.message().to_owned()
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Sort {
    Title,
    Year,
}

#[derive(Debug, Default, PartialEq, Deserialize)]
struct Search {
    q: Option<String>,
    page: Option<u32>,
    sort: Option<Sort>,
    used: Option<bool>,
    host: Option<Ipv4Addr>,
    #[serde(default)]
    year: Vec<u16>,
}

#[test]
fn values_are_read_by_name_with_parsing() {
    let nav = at("/7?page=2&page=3");
    assert_eq!(nav.param::<u32>("id").unwrap(), 7);
    assert_eq!(nav.optional_param::<String>("path").unwrap(), None);
    assert_eq!(nav.query::<u32>("page").unwrap(), Some(2));
    assert_eq!(nav.query::<u32>("other").unwrap(), None);
}

#[test]
fn a_blank_query_value_is_absent_unless_it_parses() {
    let nav = at("/7?x=");
    assert_eq!(nav.query::<u32>("x").unwrap(), None);
    assert_eq!(nav.query::<String>("x").unwrap(), Some(String::new()));
}

#[test]
fn a_value_that_does_not_parse_is_a_400_that_names_it() {
    let nav = at("/seven?page=-1");
    assert_eq!(
        refusal(nav.param::<u32>("id"), "id"),
        r#"invalid path param "id" = "seven": invalid digit found in string"#
    );
    refusal(nav.query::<u32>("page"), "page");
}

#[test]
fn asking_for_a_param_that_the_route_lacks_is_not_the_visitors_fault() {
    assert_eq!(at("/7").param::<u32>("typo").unwrap_err().status(), 500);
}

#[test]
fn params_fill_a_struct_a_tuple_or_a_map() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Id(u32);
    #[derive(Debug, PartialEq, Deserialize)]
    struct File {
        id: Id,
        path: Option<Vec<String>>,
    }

    let nav = at("/7/a%2Fb/c");
    let path = Some(vec!["a/b".into(), "c".into()]);
    assert_eq!(nav.params_as::<File>().unwrap(), File { id: Id(7), path });
    assert_eq!(
        nav.params_as::<(u8, String)>().unwrap(),
        (7, "a/b/c".into())
    );
    assert_eq!(
        nav.params_as::<BTreeMap<String, String>>().unwrap()["path"],
        "a/b/c"
    );
    assert_eq!(
        at("/7").params_as::<File>().unwrap(),
        File {
            id: Id(7),
            path: None
        }
    );
    refusal(at("/x").params_as::<File>(), "id");
}

#[test]
fn a_query_fills_a_struct() {
    let search: Search = at("/7?year=1&q=a+b&sort=year&used=on&other&year=2")
        .query_as()
        .unwrap();
    let expected = Search {
        q: Some("a b".into()),
        sort: Some(Sort::Year),
        used: Some(true),
        year: vec![1, 2],
        ..Search::default()
    };
    assert_eq!(search, expected);
    assert_eq!(at("/7?year=1").query_as::<Search>().unwrap().year, [1]);
}

#[test]
fn a_query_fills_a_list_of_pairs() {
    let pairs: Vec<(String, u8)> = at("/7?a=1&b=2&a=3").query_as().unwrap();
    assert_eq!(pairs, [("a".into(), 1), ("b".into(), 2), ("a".into(), 3)]);
}

#[test]
fn an_empty_optional_value_of_any_type_is_none() {
    for url in ["/7", "/7?q=&page=&sort=&used=&host="] {
        assert_eq!(at(url).query_as::<Search>().unwrap(), Search::default());
    }
}

#[test]
fn a_blank_value_keeps_its_place_in_a_list() {
    let lists: BTreeMap<String, Vec<Option<u8>>> = at("/7?n=1&n=&n=3").query_as().unwrap();
    assert_eq!(lists["n"], [Some(1), None, Some(3)]);
}

#[test]
fn a_field_that_does_not_parse_is_a_400_that_names_it() {
    for (query, name, detail) in [
        ("page=x", "page", "\"x\""),
        ("page=1&page=2", "page", "more than once"),
        ("sort=size", "sort", "`title` or `year`"),
        ("used=maybe", "used", "`true`"),
        ("host=1.2", "host", "\"1.2\""),
        ("year=1&year=99999", "year", "\"99999\""),
    ] {
        let message = refusal(at(&format!("/7?{query}")).query_as::<Search>(), name);
        assert!(message.contains(detail), "{message}");
    }
}

#[test]
fn a_missing_or_unknown_field_is_a_400_that_names_it() {
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Exact {
        page: u32,
    }

    assert_eq!(at("/7?page=1").query_as::<Exact>().unwrap().page, 1);
    refusal(at("/7").query_as::<Exact>(), "page");
    refusal(at("/7?page=1&typo=2").query_as::<Exact>(), "typo");
}

#[test]
fn a_message_quotes_a_value_short_and_on_one_line() {
    let nav = at(&format!("/7?sort=%0D%0A%1B{}", "ä".repeat(1000)));
    let message = refusal(nav.query_as::<Search>(), "sort");
    assert!(
        message.chars().count() < 350 && !message.contains(char::is_control),
        "{message}"
    );
}

#[test]
fn a_message_shows_what_would_hide_in_a_value_or_turn_its_direction() {
    let nav = at("/7?page=%22%5C%0A%00%C2%85%E2%80%A8%E2%80%AE%E2%80%8B%C3%A4");
    let message = refusal(nav.query::<u32>("page"), "page");
    let quoted = r#""\"\\\n\u{0}\u{85}\u{2028}\u{202e}\u{200b}ä""#;
    assert!(message.contains(quoted), "{message}");
}

#[test]
fn a_ticked_checkbox_is_true_and_its_text_is_still_on() {
    let nav = tower_nav::NavigationRequest::parse("/?all=on").unwrap();
    assert_eq!(nav.query::<bool>("all").unwrap(), Some(true));
    assert_eq!(nav.query::<String>("all").unwrap().unwrap(), "on");
}
