use std::collections::BTreeMap;
use std::fmt::Debug;

use axum::http::Request;
use tower_nav::{
    Cancel, Html, Invalid, NavigationError, NavigationRequest, Page, Redirect, Route, Router,
    StatusCode, Submission, action_fn, show_fn, step_fn,
};
use tower_nav_middleware::trace::{TraceLayer, TraceStepLayer};
use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id, Record};
use tracing_subscriber::layer::{Context, SubscriberExt};
use tracing_subscriber::{Layer, Registry};

use crate::support::*;

/// A span's or an event's fields, and under `parent` the name of the span that it is in.
#[derive(Clone, Debug, Default)]
struct Fields(BTreeMap<&'static str, String>);

impl Fields {
    fn get<const N: usize>(&self, names: [&str; N]) -> [&str; N] {
        names.map(|name| self.0.get(name).map_or("-", String::as_str))
    }
}

impl Visit for Fields {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.record_str(field, &format!("{value:?}"));
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.0.insert(field.name(), value.to_owned());
    }
}

struct Recorder {
    closed: Log<Fields>,
    events: Log<Fields>,
}

fn inside(context: &Context<'_, Registry>) -> Fields {
    let parent = context
        .lookup_current()
        .map(|span| ("parent", span.name().to_owned()));
    Fields(parent.into_iter().collect())
}

impl Layer<Registry> for Recorder {
    fn on_new_span(&self, attributes: &Attributes<'_>, id: &Id, context: Context<'_, Registry>) {
        let mut fields = inside(&context);
        attributes.record(&mut fields);
        context.span(id).unwrap().extensions_mut().insert(fields);
    }

    fn on_record(&self, id: &Id, values: &Record<'_>, context: Context<'_, Registry>) {
        let span = context.span(id).unwrap();
        values.record(span.extensions_mut().get_mut::<Fields>().unwrap());
    }

    fn on_close(&self, id: Id, context: Context<'_, Registry>) {
        let fields = context.span(&id).unwrap().extensions_mut().remove();
        self.closed.push(fields.unwrap());
    }

    fn on_event(&self, event: &tracing::Event<'_>, context: Context<'_, Registry>) {
        let mut fields = inside(&context);
        event.record(&mut fields);
        self.events.push(fields);
    }
}

/// The spans, in the order they closed, and the events of a visit.
async fn traced(visit: impl AsyncFnOnce(&Router<Html>)) -> (Vec<Fields>, Vec<Fields>) {
    // First, so that another test's thread cannot have tracing cache that nobody wants a span.
    mute_logs();
    let (closed, events) = (Log::new(), Log::new());
    let recorder = Recorder {
        closed: closed.clone(),
        events: events.clone(),
    };
    let _guard = tracing::subscriber::set_default(Registry::default().with(recorder));

    let step = |name| tower::ServiceBuilder::new().layer(TraceStepLayer::new(name));
    let upstream = Upstream::new(|_, nav| match &*nav.param::<String>("id")? {
        "broken" | "handled" => Err("out of ink".into()),
        "old" => Err(Redirect::to("/").into()),
        "unknown" => Err(failure(404)),
        _ => {
            tracing::info!("fetched");
            Ok(String::new())
        }
    });
    let book = Route::fetch_service(step("fetch").service(upstream))
        .show_service(step("show").service(show_fn(show_text)))
        .before_service(step("guard").service(step_fn(async |_| Ok(()))))
        .action_service(step("save").service(action_fn(async |_, form: Submission| {
            let pin = form.value("pin").unwrap_or_default();
            Err::<(), _>(match form.value("taken") {
                Some(_) => format!("duplicate key {pin}").into(),
                None => Invalid::field("pin", format!("{pin} is too short.")).into(),
            })
        })))
        .on_error(async |nav, error| match &*nav.param::<String>("id")? {
            "handled" => Ok(Page::new(Html::text("")).with_status(StatusCode::OK)),
            _ => Err(error.into()),
        });
    let router = Router::builder()
        .layer(TraceLayer::new())
        .route("/books/:id", book);
    visit(&router.build().unwrap()).await;
    (closed.all(), events.all())
}

async fn spans_of(url: &str) -> Vec<Fields> {
    traced(async |router| drop(get(router, url).await)).await.0
}

#[tokio::test(start_paused = true)]
async fn a_navigations_span_is_named_by_its_pattern_with_opentelemetrys_fields() {
    let expected = [
        ("http.request.method", "GET"),
        ("http.response.status_code", "200"),
        ("http.route", "/books/:id"),
        ("navigation.cause", "request"),
        ("navigation.outcome", "page"),
        ("otel.name", "GET /books/:id"),
        ("url.path", "/books/7"),
    ];
    let navigation = spans_of("/books/7?token=secret").await.pop().unwrap();
    assert_eq!(
        navigation.0,
        expected.map(|(name, value)| (name, value.into())).into()
    );
}

#[tokio::test(start_paused = true)]
async fn each_step_has_a_span_inside_the_navigations_and_its_events_are_in_it() {
    let (spans, events) = traced(async |router| drop(get(router, "/books/7").await)).await;
    let spans: Vec<_> = spans
        .iter()
        .map(|it| it.get(["otel.name", "parent", "step.outcome"]))
        .collect();
    let expected = [
        ["guard /books/:id", "navigation", "ok"],
        ["fetch /books/:id", "navigation", "ok"],
        ["show /books/:id", "navigation", "ok"],
        ["GET /books/:id", "-", "-"],
    ];
    assert_eq!(spans, expected);
    let events: Vec<_> = events
        .iter()
        .map(|it| it.get(["message", "parent", "duration_ms"]))
        .collect();
    assert_eq!(
        events,
        [
            ["fetched", "step", "-"],
            ["navigation ended", "navigation", "100.0"]
        ]
    );
}

#[tokio::test(start_paused = true)]
async fn only_a_5xx_marks_a_span_as_an_error_and_a_navigation_has_its_final_status() {
    for (id, fetch, navigation) in [
        (
            "broken",
            ["failed", "ERROR", "500", "out of ink"],
            ["failed", "ERROR", "500"],
        ),
        (
            "handled",
            ["failed", "ERROR", "500", "out of ink"],
            ["page", "-", "200"],
        ),
        (
            "unknown",
            ["failed", "-", "-", "404 Not Found"],
            ["failed", "-", "404"],
        ),
        (
            "old",
            ["redirected", "-", "-", "-"],
            ["redirected", "-", "303"],
        ),
    ] {
        let spans = spans_of(&format!("/books/{id}")).await;
        let names = [
            "step.outcome",
            "otel.status_code",
            "error.type",
            "exception.message",
        ];
        assert_eq!(spans[1].get(names), fetch, "{id}");
        let names = [
            "navigation.outcome",
            "otel.status_code",
            "http.response.status_code",
        ];
        assert_eq!(spans[2].get(names), navigation, "{id}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_miss_is_not_named_by_its_path() {
    let spans = spans_of("/nope").await;
    assert_eq!(
        spans[0].get(["otel.name", "http.route", "url.path"]),
        ["GET", "-", "/nope"]
    );
}

#[tokio::test(start_paused = true)]
async fn a_dropped_navigation_and_its_step_say_so() {
    let hang_up =
        async |router: &_| drop(tokio::time::timeout(ms(10), get(router, "/books/7")).await);
    let (spans, _) = traced(hang_up).await;
    assert_eq!(spans[1].get(["step.outcome"]), ["dropped"]);
    assert_eq!(spans[2].get(["navigation.outcome"]), ["dropped"]);
}

#[tokio::test(start_paused = true)]
async fn in_a_client_the_span_closes_when_the_page_is_displayed() {
    let (spans, _) = traced(async |router| drop(client(router, "/books/7").await)).await;
    let names = [
        "otel.name",
        "navigation.cause",
        "navigation.outcome",
        "http.request.method",
    ];
    assert_eq!(spans[3].get(names), ["/books/:id", "load", "page", "-"]);
}

#[tokio::test]
async fn no_value_of_a_query_is_recorded_however_an_error_quotes_it() {
    let fetch = Route::fetch(async |nav| match nav.location().path() {
        "/parse" => Ok(nav.query::<u32>("code").map(drop)?),
        _ => Err(NavigationError::not_found()
            .with_source(format!(
                "no {:?} at {}",
                nav.query::<String>("code")?,
                nav.location()
            ))
            .into()),
    });
    let router = only(
        fetch
            .layer(TraceStepLayer::new("fetch"))
            .show(|_, ()| Html::default()),
    );
    for (url, message) in [
        ("/parse?code=hunter+2", r#"invalid query param "code""#),
        (
            "/find?code=hunter+2&a=o",
            r#"404 Not Found: no Some("REDACTED") at /find?code=REDACTED&a=REDACTED"#,
        ),
    ] {
        let (spans, _) = traced(async |_| drop(get(&router, url).await)).await;
        assert_eq!(spans[0].get(["exception.message"]), [message]);
    }
    let (_, logged) = traced(async |_| drop(get(&router, "/parse?code=hunter2").await)).await;
    assert_eq!(
        logged[0].get(["error"]),
        [r#""invalid query param \"code\"""#]
    );
}

#[tokio::test]
async fn the_route_has_the_base_and_the_path_and_status_are_those_of_the_exchange() {
    let router = Router::builder()
        .base("/shop")
        .layer(TraceLayer::new())
        .route("books/:id", text("").before(async |_| Err(Cancel.into())));
    let rewrite = |nav: NavigationRequest| nav.rewrite("/shop/books/7".parse().unwrap());
    let router = router
        .build()
        .unwrap()
        .wrap(tower::util::MapRequestLayer::new(rewrite));
    let (spans, _) = traced(async |_| drop(get(&router, "/shop/b7").await)).await;
    assert_eq!(
        spans[0].get([
            "otel.name",
            "http.route",
            "url.path",
            "http.response.status_code"
        ]),
        ["GET /shop/books/:id", "/shop/books/:id", "/shop/b7", "204"]
    );
}

#[tokio::test(start_paused = true)]
async fn a_submission_has_its_own_cause_and_no_span_has_a_field() {
    for (body, status) in [("pin=hunter2", "422"), ("pin=hunter2&taken=", "500")] {
        let request =
            Request::post("/books/7").header("content-type", "application/x-www-form-urlencoded");
        let request = request.body(body.to_owned()).unwrap();
        let (spans, _) = traced(async |router| drop(send(router, request).await)).await;
        let fields = ["otel.name", "navigation.cause", "http.response.status_code"];
        assert_eq!(
            spans.last().unwrap().get(fields),
            ["POST /books/:id", "submit", status]
        );
        assert_eq!(
            spans[1].get(["step.name", "step.outcome"]),
            ["save", "failed"]
        );
        assert!(!format!("{spans:?}").contains("hunter2"));
    }
}

#[tokio::test(start_paused = true)]
async fn a_navigations_error_is_logged_inside_its_span() {
    let (_, events) = traced(async |router| drop(get(router, "/books/broken").await)).await;
    let events = Vec::from_iter(events.iter().map(|it| it.get(["message", "parent"])));
    assert_eq!(
        events,
        [
            ["navigation failed", "navigation"],
            ["navigation ended", "navigation"]
        ]
    );
}

#[tokio::test(start_paused = true)]
async fn a_span_has_the_status_that_a_layer_around_the_router_gave() {
    let visit = async |router: &Router<Html>| drop(get(&not_modified(router), "/books/7").await);
    let navigation = traced(visit).await.0.pop().unwrap();
    assert_eq!(navigation.get(["http.response.status_code"]), ["304"]);
}

#[tokio::test(start_paused = true)]
async fn around_the_router_it_records_what_the_visitor_got() {
    let visit = async |_: &_| {
        let layer = TraceLayer::new().server(tower_nav::http::uri::Scheme::HTTPS);
        visit_inside_outer_layers(&with_outer_layers().wrap(layer)).await;
    };
    let names = ["otel.name", "http.route", "http.response.status_code"];
    let (spans, _) = traced(visit).await;
    let recorded = Vec::from_iter(spans.iter().map(|it| it.get(names).join(" ")));
    let expected = [
        "GET /books/:id /books/:id 200",
        "GET /books/:id /books/:id 200",
        "GET - 303",
        "POST /books/:id /books/:id 403",
        "PUT /books/:id /books/:id 405",
    ];
    assert_eq!(recorded, expected);
    assert_eq!(
        spans[0].get(["otel.kind", "url.scheme"]),
        ["server", "https"]
    );
}
