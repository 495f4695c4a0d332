//! A form that is refused is shown again.

use maud::html;
use tower_nav::http::header::CACHE_CONTROL;
use tower_nav::{Html, Invalid, NavigationError, Route, Router, Submission};

use crate::support::http::{get, post, service, value};
use crate::support::{Trace, refuse, status, submit, text};

#[derive(serde::Deserialize)]
struct Book {
    title: String,
    year: u16,
}

fn editing() -> Route<Html> {
    let show = |form: &Submission| {
        html! {
            input value=(form.value("title").unwrap_or("Emma"));
            input value=(form.value("year").unwrap_or("1815"));
            @if form.is_chosen("gift", "on").unwrap_or(true) { b { "gift" } }
            @for message in [form.error("title"), form.error("year"), form.form_error()] {
                p { (message.unwrap_or("-")) }
            }
        }
    };
    Route::show(move |nav| show(nav.submission())).action(async |_, form: Submission| {
        let book = form.parse_with(|book: &Book, invalid| {
            if book.title.contains('<') {
                invalid.add("title", format!("{} is no title.", book.title));
            }
            if book.year < 1450 {
                invalid.add("year", "Too early.");
            }
        })?;
        match book.year {
            1984 => Err(Invalid::form("Not that one.").into()),
            _ => Ok(()),
        }
    })
}

#[tokio::test]
async fn the_page_has_all_the_mistakes_and_the_text_as_it_was_typed() {
    let service = service(Router::builder().route("/", editing()));
    let reply = post(&service, "/", "title=+%22%3E%3Cimg%3E&year=+soon+").await;
    assert_eq!(reply.status, 422);
    assert_eq!(reply.attributes("input", "value"), [" \"><img>", " soon "]);
    // The check saw a stand-in for the year, so what it said of that does not count.
    assert_eq!(
        reply.texts("p"),
        [" \"><img> is no title.", "Enter a whole number.", "-"]
    );
    assert_eq!(reply.texts("img, b"), [""; 0]);

    let reply = post(&service, "/", "title=A&year=1984&gift=on").await;
    assert_eq!(reply.texts("b, p"), ["gift", "-", "-", "Not that one."]);
}

#[tokio::test]
async fn the_same_markup_serves_a_first_visit() {
    let reply = get(
        &service(Router::builder().route("/", editing())),
        "/?title=no",
    )
    .await;
    assert_eq!(reply.attributes("input", "value"), ["Emma", "1815"]);
    assert_eq!(reply.texts("b, p"), ["gift", "-", "-", "-"]);
}

#[tokio::test]
async fn it_is_no_error_for_handlers_and_is_never_cached() {
    let trace = Trace::default();
    let router = Router::builder()
        .before(async |nav| {
            nav.set_header(CACHE_CONTROL, value("public, max-age=60"));
            Ok(())
        })
        .inspect_errors(trace.listener())
        .route("/", editing());
    let reply = post(&service(router), "/", "").await;
    assert_eq!(
        (reply.status, reply.header("cache-control")),
        (422, vec!["no-store"])
    );
    assert_eq!(trace.take(), [""; 0]);
}

#[tokio::test]
async fn the_forms_of_one_page_are_kept_apart() {
    let route = Route::show(|nav| {
        let titles = ["", "rename", "copy"].map(|name| nav.submission().of(name).value("title"));
        format!("{titles:?}")
    });
    let route = route.named_action("copy", async |_, ()| refuse());
    let router = Router::builder().route("/", route).build().unwrap();
    assert_eq!(
        submit(&router, "/", &[("_action", "copy"), ("title", "A")]).await,
        r#"422 [None, None, Some("A")]"#
    );
}

#[tokio::test]
async fn without_a_page_it_is_an_error_with_the_messages() {
    let route = Route::without_page().action(async |_, _: Book| Ok(()));
    let reply = post(&service(Router::builder().route("/", route)), "/", "year=x").await;
    assert_eq!(
        (reply.status, reply.text()),
        (
            422,
            "year: Enter a whole number.\ntitle: Fill in this field.\n"
        )
    );
}

#[tokio::test]
async fn from_another_step_it_is_an_ordinary_error() {
    let route = text("")
        .before(async |_| refuse())
        .action(async |_, ()| Ok(()));
    let router = Router::builder().route("/", route).build().unwrap();
    assert!(submit(&router, "/", &[]).await.starts_with("failed 422"));
}

#[tokio::test]
async fn an_error_with_another_status_around_it_wins() {
    let conflict = || NavigationError::new(status(409)).with_source(Invalid::default());
    let route = text("").action(async move |_, ()| Err::<(), _>(conflict().into()));
    let router = Router::builder().route("/", route).build().unwrap();
    assert!(submit(&router, "/", &[]).await.starts_with("failed 409"));
}

#[test]
fn neither_a_log_nor_a_debug_line_has_a_value() {
    let form = Submission::from([("password", "hunter2")]);
    let invalid = Invalid::field("password", "hunter2 is too short.");
    assert!(!format!("{form:?} {invalid}").contains("hunter2"));
}
