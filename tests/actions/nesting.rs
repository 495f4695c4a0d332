//! Names that nest, and files as fields.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::Deserialize;
use tower_nav::{Submission, UploadedFile};

use crate::fields::{field, form, in_query, messages};

#[derive(Debug, Deserialize, PartialEq)]
struct Place {
    city: String,
    zip: u16,
    #[serde(default)]
    main: bool,
}

#[derive(Debug, Deserialize)]
struct Trip {
    stops: Vec<Place>,
    home: Place,
}

const OULU: &str = r#"Place { city: "Oulu", zip: 90, main: false }"#;

#[track_caller]
fn assert_reads<T: serde::de::DeserializeOwned + std::fmt::Debug>(query: &str, expected: &str) {
    assert_eq!(
        [field::<T>(query), in_query::<T>(query)],
        [expected; 2],
        "{query}"
    );
}

#[test]
fn each_spelling_gives_its_value_in_a_form_and_in_a_query() {
    for query in [
        "a=1&a=2",
        "a[]=1&a[]=2",
        "a[0]=1&a[1]=2",
        "a[10]=2&a[9]=1",
        "a.0=1&a.1=2",
        "a[1]=1&a[999999999999]=2",
    ] {
        assert_reads::<Vec<u8>>(query, "[1, 2]");
        assert_reads::<(u8, u8)>(query, "(1, 2)");
    }
    for query in [
        "a[city]=Oulu&a[zip]=90",
        "a.zip=90&a.city=Oulu",
        "a=&a.zip=90&a[city]=Oulu&a[other]=x",
    ] {
        assert_reads::<Place>(query, OULU);
        assert_reads::<Option<Place>>(query, &format!("Some({OULU})"));
    }
    assert_reads::<Vec<Place>>("a[0][city]=Oulu&a[0].zip=90", &format!("[{OULU}]"));
    assert_reads::<Option<Place>>("a[city]=&a[zip]=", "None");
    assert_reads::<BTreeMap<u8, Vec<u8>>>("a[7][]=1&a[7][]=2&a[3]=4", "{3: [4], 7: [1, 2]}");
    assert_reads::<serde_json::Value>("a[b][]=1", r#"Object {"b": Array [String("1")]}"#);
}

#[test]
fn a_typed_path_reads_a_list_with_brackets() {
    tower_nav::path!(Search = "/" ? { a: Vec<u8> });
    let route = tower_nav::Route::show(|nav| Ok(format!("{:?}", nav.path_as::<Search>()?.a)));
    let router = tower_nav::Router::builder()
        .at::<Search>(route)
        .build()
        .unwrap();
    let page =
        futures_util::FutureExt::now_or_never(crate::support::visit(&router, "/?a%5B%5D=1&a[]=2"));
    assert_eq!(page.unwrap(), "200 [1, 2]");
}

#[test]
fn a_name_that_a_type_declares_or_a_whole_form_as_a_map_is_not_split() {
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Renamed {
        #[serde(rename = "user.name")]
        name: String,
        #[serde(rename = "tags[]")]
        tags: Vec<u8>,
        #[serde(rename = "user[ids]")]
        ids: Vec<u8>,
        user: String,
    }
    let sent = form("user.name=Ada&tags[]=1&user[ids][]=2&user=3&_tower_nav_key=k");
    let Renamed {
        name,
        tags,
        ids,
        user,
    } = sent.parse().unwrap();
    assert_eq!((&*name, tags, ids, &*user), ("Ada", vec![1], vec![2], "3"));
    let map: BTreeMap<String, String> = sent.parse().unwrap();
    assert_eq!(
        Vec::from_iter(map.keys()),
        ["tags[]", "user", "user.name", "user[ids][]"]
    );
}

#[test]
fn every_fault_is_under_the_name_that_was_sent_and_checks_see_the_rows_in_order() {
    let sent = form(
        "stops[3][city]=A&stops[3][zip]=x&stops[5][zip]=5&stops[8][city]=C&stops[8][zip]=-1&home.city=D",
    );
    let parsed = sent.parse_with(|trip: &Trip, invalid| {
        assert_eq!(
            Vec::from_iter(trip.stops.iter().map(|it| &it.city)),
            ["A", "", "C"]
        );
        invalid.add("home[zip]", "This is left out.");
        invalid.add("home.city", format!("{} is too far.", trip.home.city));
    });
    let invalid = parsed.unwrap_err();
    assert_eq!(
        messages(&invalid),
        [
            "stops[3][zip]: Enter a whole number.",
            "stops[5][city]: Fill in this field.",
            "stops[8][zip]: Enter a number that is not negative.",
            "home.zip: Fill in this field.",
            "home.city: D is too far.",
        ]
    );
    assert_eq!(
        invalid.message("stops.3.zip"),
        Some("Enter a whole number.")
    );
    assert_eq!(invalid.message("stops[3]"), None);

    let nothing = form("").parse::<Trip>().unwrap_err();
    assert_eq!(nothing.message("home.zip"), Some("Fill in this field."));
    assert!(in_query::<Place>("a[city]=Oulu").contains("a[zip]"));
    assert!(in_query::<Place>("a[city]=Oulu&a[zip]=x").contains("a[zip]"));
}

#[test]
fn a_name_that_does_not_fit_its_type_gives_a_message() {
    #[derive(Debug, Deserialize)]
    struct Deep {
        #[serde(rename = "a")]
        _inner: Option<Box<Deep>>,
    }
    const NO_NUMBER: &str = "Each row of this list needs a number in its name.";
    assert_eq!(field::<Vec<u8>>("a[]=1&a[]=x"), "Enter a whole number.");
    assert_eq!(
        field::<Option<String>>("a[]=1"),
        "This field takes a single value."
    );
    assert_eq!(field::<bool>("a[0]=on"), "This field takes a single value.");
    assert_eq!(field::<Vec<Place>>("a[][city]=Oulu&a[][zip]=90"), NO_NUMBER);
    for index in ["x", "-1", "99999999999999999999999"] {
        assert_eq!(field::<Vec<u8>>(&format!("a[{index}]=1")), NO_NUMBER);
    }
    let long = form(&format!("stops[{}][zip]=1", "0".repeat(300)))
        .parse::<Trip>()
        .unwrap_err();
    assert!(messages(&long)[0].ends_with("too many parts."));
    let deep = |depth| form(&format!("a{}=1", "[a]".repeat(depth))).parse::<Deep>();
    let invalid = deep(100_000).unwrap_err();
    assert_eq!(
        invalid.messages().next().unwrap().1,
        "This field's name is too long, or has too many parts."
    );
}

#[test]
fn a_name_that_only_begins_with_that_of_a_plain_field_is_unknown() {
    #[derive(Deserialize)]
    struct Button {
        #[serde(default)]
        go: String,
    }
    assert_eq!(form("go.x=1&go.y=2").parse::<Button>().unwrap().go, "");
    assert_eq!(field::<String>("a.x=1&a.y=2"), "Fill in this field.");
    assert_reads::<Option<String>>("a=&a.hint=x", "None");
    assert_reads::<Option<u8>>("a=7&a.unit=kg", "Some(7)");
    assert_reads::<Option<String>>("a.dir=asc", "None");
    assert_reads::<Vec<u8>>("a=7&a.count=1", "[7]");
    assert_eq!(field::<Option<String>>("a.x=3&a.y=4"), "None");
    assert_eq!(
        field::<BTreeMap<char, u8>>("a.x=3&a.y=4"),
        "{'x': 3, 'y': 4}"
    );
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "Vec<u8>")]
struct Picture;

impl TryFrom<Vec<u8>> for Picture {
    type Error = &'static str;

    fn try_from(bytes: Vec<u8>) -> Result<Self, Self::Error> {
        bytes
            .starts_with(b"GIF")
            .then_some(Self)
            .ok_or("Choose a picture.")
    }
}

#[test]
fn a_file_is_its_bytes_or_a_message() {
    fn read<T: serde::de::DeserializeOwned + std::fmt::Debug>(names: &[&str]) -> String {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Form<T> {
            a: T,
        }
        let file = || UploadedFile::new("f", "image/png", [1, 255]);
        let sent = names.iter().fold(Submission::default(), |form, name| {
            form.with_file(*name, file())
        });
        let parsed = sent.with_file("other", file()).parse::<Form<T>>();
        parsed.map_or_else(|it| messages(&it).concat(), |it| format!("{:?}", it.a))
    }
    assert_eq!(read::<Vec<u8>>(&["a"]), "[1, 255]");
    assert_eq!(read::<Option<Vec<u8>>>(&["a"]), "Some([1, 255])");
    assert_eq!(read::<Option<Vec<u8>>>(&[]), "None");
    assert_eq!(read::<Vec<Vec<u8>>>(&["a"]), "[[1, 255]]");
    assert_eq!(
        read::<Vec<Vec<u8>>>(&["a[]", "a[]"]),
        "[[1, 255], [1, 255]]"
    );
    assert_eq!(
        read::<Vec<u8>>(&["a", "a"]),
        "a: This field cannot take this file."
    );
    assert_eq!(read::<Option<String>>(&["a"]), "None");
    // It takes bytes, but not these.
    assert!(read::<Option<Picture>>(&["a"]).ends_with("a: Choose a picture."));

    #[derive(Deserialize)]
    struct Beside<T> {
        a: T,
        tags: Vec<u8>,
        #[serde(flatten)]
        _rest: Option<Place>,
    }
    #[derive(Deserialize)]
    struct Alone<T> {
        a: T,
    }
    let with_file = |query| form(query).with_file("a", UploadedFile::new("f", "", [1]));
    let Beside::<Vec<u8>> { a, tags, .. } = with_file("tags[]=2").parse().unwrap();
    assert_eq!((a, tags), (vec![1], vec![2]));
    assert_eq!(with_file("a=").parse::<Alone<Vec<u8>>>().unwrap().a, [1]);
    assert_eq!(
        with_file("a=").parse::<Alone<Option<String>>>().unwrap().a,
        None
    );
    assert_eq!(with_file("a=b").parse::<Alone<String>>().unwrap().a, "b");
    assert_eq!(
        with_file("")
            .parse::<Option<Alone<Vec<u8>>>>()
            .unwrap()
            .unwrap()
            .a,
        [1]
    );
}

#[test]
fn a_thousand_rows_with_faults_are_each_read_a_few_times() {
    thread_local!(static READS: Cell<usize> = const { Cell::new(0) });
    #[derive(Debug)]
    struct Counted;
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            READS.set(READS.get() + 1);
            Place::deserialize(input).map(|_| Self)
        }
    }
    #[derive(Debug, Deserialize)]
    struct Rows {
        #[serde(rename = "a")]
        _rows: Vec<Counted>,
    }
    let sent = Submission::from_iter((0..1000).map(|row| (format!("a[{row}][zip]"), "x")));
    assert_eq!(sent.parse::<Rows>().unwrap_err().messages().count(), 2000);
    assert!(READS.get() < 10_000, "{} reads", READS.get());
}

#[test]
fn inside_a_row_a_twin_a_time_and_a_file_are_read_as_they_are_outside() {
    let place = r#"[Place { city: "Oulu", zip: 90, main: true }]"#;
    assert_reads::<Vec<Place>>(
        "a[0][main]=on&a[0][main]=false&a[0].city=Oulu&a.0.zip=90",
        place,
    );
    assert_reads::<BTreeMap<u8, chrono::NaiveDateTime>>(
        "a[1]=2026-03-01T09:30",
        "{1: 2026-03-01T09:30:00}",
    );

    #[derive(Deserialize)]
    struct Album {
        rows: Vec<BTreeMap<String, Vec<u8>>>,
    }
    let sent = form("").with_file("rows[4][photo]", UploadedFile::new("f", "", [7]));
    assert_eq!(sent.parse::<Album>().unwrap().rows[0]["photo"], [7]);
}
