//! A whole page and a form, behind a login.
//!
//! The page has a root layout with a fetch, a scope with a layout and a slot with a fetch, and a route
//! that fetches rows. Each fetch has a timeout, and its result is embedded as JSON.

use std::convert::Infallible;
use std::fmt::Debug;
use std::hint::black_box;
use std::pin::pin;
use std::rc::Rc;
use std::time::Duration;

use ::axum::body::Body;
use ::tower_nav::BoxError;
use http::header::{CACHE_CONTROL, CONTENT_LENGTH, CONTENT_TYPE, COOKIE, HOST, LOCATION, ORIGIN};
use http::{HeaderName, HeaderValue, Method, Request, Response, Uri};
use http_body_util::BodyExt;
use tokio::runtime::{Builder, Runtime};
use tower::{Service, ServiceExt};

use crate::compare::{Entrant, Group};

pub mod axum;
mod data;
#[cfg(feature = "leptos")]
mod leptos;
mod sqlite;
pub mod tower_nav;

pub use self::data::InMemory;
pub use self::sqlite::Sqlite;
use self::tower_nav::Extra;

const LIMIT: Duration = Duration::from_secs(2);

pub const SIZES: [(&str, usize); 3] = [("page-10", 10), ("page-100", 100), ("page-1000", 1000)];

pub const PATH: &str = "/books";
pub const SESSION: &str = "user=ada";

const STACKS: [(&str, &[Extra]); 6] = [
    ("tower-nav", &[]),
    ("with-trace", &[Extra::Trace]),
    ("with-analytics", &[Extra::Analytics]),
    ("with-flash", &[Extra::Flash]),
    ("with-cache", &[Extra::Cache]),
    (
        "with-all",
        &[Extra::Trace, Extra::Analytics, Extra::Flash, Extra::Cache],
    ),
];

pub fn groups() -> Result<Vec<Group>, BoxError> {
    // Without a subscriber a span costs nothing.
    tracing_subscriber::fmt()
        .with_writer(std::io::sink)
        .try_init()?;
    let runtime = Rc::new(Builder::new_current_thread().enable_time().build()?);
    let _inside = runtime.enter();
    let group = |name, entrants| Group {
        name,
        uris: vec![Uri::from_static(PATH)],
        entrants,
    };

    let mut groups = Vec::new();
    for (name, rows) in SIZES {
        let entrants = vec![
            page(
                "tower-nav",
                &runtime,
                tower_nav::app(InMemory { rows }, &[])?,
                rows,
            ),
            page("axum", &runtime, axum::app(InMemory { rows }), rows),
            #[cfg(feature = "leptos")]
            page("leptos", &runtime, leptos::app(rows), rows),
        ];
        groups.push(group(name, entrants));
    }
    let ten = InMemory { rows: 10 };
    let stack = |(name, extras)| Ok(page(name, &runtime, tower_nav::app(ten, extras)?, 10));
    let stacks: Result<_, BoxError> = STACKS.into_iter().map(stack).collect();
    groups.push(group("stack", stacks?));
    let forms = vec![
        form("tower-nav", &runtime, tower_nav::app(ten, &[])?),
        form("axum", &runtime, axum::app(ten)),
    ];
    groups.push(group("form", forms));
    Ok(groups)
}

trait App:
    Service<Request<Body>, Response = Response<Self::Body>, Error = Infallible> + 'static
{
    type Body: http_body::Body<Error: Debug>;
}

impl<S, B> App for S
where
    S: Service<Request<Body>, Response = Response<B>, Error = Infallible> + 'static,
    B: http_body::Body<Error: Debug>,
{
    type Body = B;
}

fn page(name: &'static str, runtime: &Rc<Runtime>, mut app: impl App, rows: usize) -> Entrant {
    let (status, _, text) = answer(runtime, &mut app, get(&Uri::from_static(PATH)));
    let count = |part| text.matches(part).count();
    assert_eq!(
        (
            status,
            count("Sense &amp; Sensibility"),
            count("Jane Austen")
        ),
        (200, rows, 2 * rows),
        "{name} must have each row in its markup and in its data: {text}"
    );
    assert_eq!(
        ["ada<", "The shop", "poetry"].map(count),
        [1, 2, 2],
        "{name}: {text}"
    );
    entrant(name, runtime, app, get)
}

fn form(name: &'static str, runtime: &Rc<Runtime>, mut app: impl App) -> Entrant {
    let (status, to, _) = answer(runtime, &mut app, post(&Uri::from_static(PATH)));
    assert_eq!((status, &*to), (303, PATH), "{name}");
    entrant(name, runtime, app, post)
}

fn entrant(
    name: &'static str,
    runtime: &Rc<Runtime>,
    mut app: impl App,
    request: fn(&Uri) -> Request<Body>,
) -> Entrant {
    let mut stranger = request(&Uri::from_static(PATH));
    stranger.headers_mut().remove(COOKIE);
    let (_, to, _) = answer(runtime, &mut app, stranger);
    assert!(to.starts_with("/login"), "{name} must have a guard");

    let (runtime, mut served) = (runtime.clone(), 0_u32);
    Entrant::new(name, move |uri| {
        runtime.block_on(async {
            let mut body = pin!(call(&mut app, request(uri)).await.into_body());
            while black_box(body.frame().await).is_some() {}
            // Background work, such as sending analytics, gets its turn and is counted.
            served += 1;
            if served.is_multiple_of(50) {
                tokio::task::yield_now().await;
            }
        });
    })
}

async fn call<A: App>(app: &mut A, request: Request<Body>) -> Response<A::Body> {
    let Ok(app) = app.ready().await;
    let Ok(response) = app.call(request).await;
    response
}

/// The status, the location and the body.
fn answer(runtime: &Runtime, app: &mut impl App, request: Request<Body>) -> (u16, String, String) {
    let has_session = request.headers().contains_key(COOKIE);
    let (parts, body) = runtime.block_on(call(app, request)).into_parts();
    assert!(!has_session || parts.headers[CACHE_CONTROL] == "private");
    let body = runtime
        .block_on(body.collect())
        .expect("the body is in memory");
    let to = parts
        .headers
        .get(LOCATION)
        .map_or(&[][..], HeaderValue::as_bytes);
    let [to, body] = [to, &body.to_bytes()].map(|it| String::from_utf8_lossy(it).into_owned());
    (parts.status.as_u16(), to, body)
}

fn get(uri: &Uri) -> Request<Body> {
    let mut request = Request::default();
    *request.uri_mut() = uri.clone();
    request
        .headers_mut()
        .insert(COOKIE, const { HeaderValue::from_static(SESSION) });
    request
}

/// With the headers of a browser's that either side reads.
fn post(uri: &Uri) -> Request<Body> {
    let mut request = get(uri).map(|_| Body::from(data::FORM));
    *request.method_mut() = Method::POST;
    request.headers_mut().extend([
        (HOST, const { HeaderValue::from_static("shop.example") }),
        (
            ORIGIN,
            const { HeaderValue::from_static("https://shop.example") },
        ),
        (
            const { HeaderName::from_static("sec-fetch-site") },
            const { HeaderValue::from_static("same-origin") },
        ),
        (
            CONTENT_TYPE,
            const { HeaderValue::from_static("application/x-www-form-urlencoded") },
        ),
        (CONTENT_LENGTH, data::FORM.len().into()),
    ]);
    request
}
