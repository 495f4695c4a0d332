//! Fields as people fill them in.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::num::NonZeroU8;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use tower_nav::{Invalid, Submission};

pub(crate) fn form(query: &str) -> Submission {
    Submission::from_iter(query.split('&').filter_map(|pair| pair.split_once('=')))
}

pub(crate) fn messages(invalid: &Invalid) -> Vec<String> {
    let lines = invalid.messages();
    lines
        .map(|(name, it)| format!("{}: {it}", name.unwrap_or("form")))
        .collect()
}

/// The field `a` as a `T`, or the message for it.
pub(crate) fn field<T: DeserializeOwned + std::fmt::Debug>(query: &str) -> String {
    #[derive(Deserialize)]
    struct Form<T> {
        a: T,
    }
    match form(query).parse::<Form<T>>() {
        Ok(form) => format!("{:?}", form.a),
        Err(invalid) => invalid.message("a").unwrap().to_owned(),
    }
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Binding {
    Paper,
    Cloth,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Email;

impl TryFrom<String> for Email {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.contains('@')
            .then_some(Self)
            .ok_or("Enter an email address.")
    }
}

#[test]
fn each_type_reads_what_a_browser_sends() {
    let rows = [
        (field::<u16>("a= 1815\u{a0}"), "1815"),
        (field::<u16>("a=+7&unknown=x"), "7"),
        (field::<u16>("a=18 15"), "Enter a whole number."),
        (field::<u16>("a=1.5"), "Enter a whole number."),
        (field::<u16>("a=70000"), "Enter a smaller number."),
        (field::<u16>("a=-1"), "Enter a number that is not negative."),
        (field::<i8>("a=-200"), "Enter a larger number."),
        (field::<u16>("a= "), "Fill in this field."),
        (field::<u16>(""), "Fill in this field."),
        (
            field::<u16>("a=1&a=2"),
            "This field was sent more than once.",
        ),
        (field::<f64>("a= 1.5"), "1.5"),
        (field::<f64>("a=NaN"), "Enter a number."),
        (field::<f32>("a=1e99"), "Enter a number."),
        (field::<Option<u16>>("a="), "None"),
        (field::<Option<u16>>("a=  "), "None"),
        (field::<Option<u16>>(""), "None"),
        (field::<Option<u16>>("a= 7 "), "Some(7)"),
        (field::<Option<u16>>("a=x"), "Enter a whole number."),
        (field::<bool>(""), "false"),
        (field::<bool>("a=on"), "true"),
        (field::<bool>("a=1"), "true"),
        (field::<bool>("a=false&a=true"), "true"),
        (field::<bool>("a=perhaps"), "Choose one of the options."),
        (field::<Vec<u8>>(""), "[]"),
        (field::<Vec<u8>>("a=1"), "[1]"),
        (field::<Vec<u8>>("a=1&b=9&a= 2"), "[1, 2]"),
        (field::<Vec<u8>>("a=1&a=x"), "Enter a whole number."),
        (field::<Vec<Option<u8>>>("a=&a=2"), "[None, Some(2)]"),
        (field::<String>("a= 源氏物語 "), "\" 源氏物語 \""),
        (field::<String>("a="), "\"\""),
        (field::<String>(""), "Fill in this field."),
        (field::<char>("a=ab"), "Enter one character."),
        (field::<Binding>("a=cloth"), "Cloth"),
        (field::<Binding>("a=gold"), "Choose one of the options."),
        (field::<Binding>(""), "Choose one of the options."),
        (field::<Email>("a=nobody"), "Enter an email address."),
    ];
    for (row, (read, expected)) in rows.into_iter().enumerate() {
        assert_eq!(read, expected, "row {row}");
    }
}

#[test]
fn a_default_counts_for_a_field_that_is_absent() {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Form {
        #[serde(default = "yes")]
        a: bool,
    }
    fn yes() -> bool {
        true
    }
    assert!(form("_action=save").parse::<Form>().unwrap().a);
    assert!(form("b=1").parse::<Form>().is_err());
}

#[test]
fn every_fault_is_reported_once_whatever_its_kind() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code, reason = "only the faults are looked at")]
    struct Order {
        copies: NonZeroU8,
        binding: Binding,
        name: String,
        year: u16,
        gift: bool,
        note: String,
    }
    let parsed = form("copies=x&note=&year=&name=A&name=B").parse_with(|order: &Order, invalid| {
        assert_eq!(order.note, "");
        invalid.add("note", "Write a note.");
        invalid.add("year", "Too early.");
        invalid.add_to_form("Try again.");
    });
    assert_eq!(
        messages(&parsed.unwrap_err()),
        [
            "copies: Enter a whole number.",
            "year: Fill in this field.",
            "name: This field was sent more than once.",
            "binding: Choose one of the options.",
            "note: Write a note.",
            "form: Try again.",
        ]
    );
}

#[test]
fn a_type_that_checks_its_text_hides_no_other_fault() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code, reason = "only the faults are looked at")]
    struct Account {
        email: Email,
        host: std::net::IpAddr,
        binding: Binding,
    }
    let parsed = form("email=a&host=b").parse_with(|_: &Account, it| it.add_to_form("Checked."));
    assert_eq!(
        messages(&parsed.unwrap_err()),
        [
            "email: Enter an email address.",
            "host: invalid IP address syntax",
            "binding: Choose one of the options.",
            "form: Checked.",
        ]
    );
}

#[test]
fn a_type_that_refuses_every_stand_in_hides_no_other_field_that_was_sent() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code, reason = "only the faults are looked at")]
    struct Server {
        socket: std::net::SocketAddrV6,
        age: u8,
    }
    let parsed = form("socket=a&age=x").parse_with(|_: &Server, _| unreachable!());
    assert_eq!(
        messages(&parsed.unwrap_err()),
        [
            "socket: invalid IPv6 socket address syntax",
            "age: Enter a whole number."
        ]
    );
}

#[test]
fn a_rule_for_the_whole_struct_is_a_message_for_the_form() {
    #[derive(Debug, Deserialize)]
    #[serde(try_from = "BTreeMap<String, u8>")]
    struct Range;
    impl TryFrom<BTreeMap<String, u8>> for Range {
        type Error = &'static str;

        fn try_from(ends: BTreeMap<String, u8>) -> Result<Self, Self::Error> {
            (ends["from"] < ends["to"])
                .then_some(Self)
                .ok_or("It ends too soon.")
        }
    }
    let faults = |query| messages(&form(query).parse::<Range>().unwrap_err());
    assert_eq!(faults("from=5&to=2"), ["form: It ends too soon."]);
    assert_eq!(faults("from=5&to=x"), ["to: Enter a whole number."]);
}

#[test]
fn a_thousand_faults_read_each_field_a_few_times() {
    thread_local!(static READS: Cell<usize> = const { Cell::new(0) });
    #[derive(Debug)]
    struct Counted;
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            READS.set(READS.get() + 1);
            u8::deserialize(input).map(|_| Self)
        }
    }
    let form = Submission::from_iter((0..1000).map(|number| (number.to_string(), "x")));
    let invalid = form.parse::<BTreeMap<String, Counted>>().unwrap_err();
    assert_eq!(invalid.messages().count(), 1000);
    assert!(READS.get() <= 3000, "{} reads", READS.get());
}

/// The field `a` of a query as a `T`, or the error.
pub(crate) fn in_query<T: DeserializeOwned + std::fmt::Debug>(query: &str) -> String {
    #[derive(Deserialize)]
    struct Query<T> {
        a: T,
    }
    let nav = tower_nav::NavigationRequest::parse(&format!("/?{query}")).unwrap();
    match nav.query_as::<Query<T>>() {
        Ok(query) => format!("{:?}", query.a),
        Err(error) => error.message().to_owned(),
    }
}

#[tokio::test]
async fn a_ticked_box_outweighs_its_hidden_twin_in_either_order_and_every_reader() {
    tower_nav::path!(Search = "/" ? { a: Option<bool> });
    let route = tower_nav::Route::show(|nav| Ok(format!("{:?}", nav.path_as::<Search>()?.a)));
    let router = tower_nav::Router::builder()
        .at::<Search>(route)
        .build()
        .unwrap();
    for (query, expected) in [
        ("a=false&a=true", true),
        ("a=true&a=false", true),
        ("a=on&a=false", true),
        ("a=&a=on", true),
        ("a=false&a=false", false),
    ] {
        assert_eq!(field::<bool>(query), expected.to_string());
        assert_eq!(in_query::<bool>(query), expected.to_string());
        let page = crate::support::visit(&router, &format!("/?{query}")).await;
        assert_eq!(page, format!("200 Some({expected})"));
    }
    assert_eq!(field::<Option<bool>>("a=1&a=0"), "Some(true)");
}

#[tokio::test]
async fn checks_that_wait_are_reported_with_the_rest_and_can_fail() {
    #[derive(Debug, Deserialize)]
    struct Account {
        name: String,
        #[serde(rename = "age")]
        _age: u8,
    }
    let check = async |account: &Account, invalid: &mut Invalid| {
        tokio::task::yield_now().await;
        match &*account.name {
            "down" => return Err("no database".into()),
            "ada" => invalid.add("name", "Taken."),
            _ => {}
        }
        Ok(())
    };
    let error = form("name=ada&age=x")
        .parse_with_async(check)
        .await
        .unwrap_err();
    assert_eq!(
        messages(error.downcast_ref().unwrap()),
        ["age: Enter a whole number.", "name: Taken."]
    );
    let error = form("name=down&age=x")
        .parse_with_async(check)
        .await
        .unwrap_err();
    assert_eq!(error.to_string(), "no database");
    assert_eq!(
        form("name=pip&age=9")
            .parse_with_async(check)
            .await
            .unwrap()
            .name,
        "pip"
    );
}
