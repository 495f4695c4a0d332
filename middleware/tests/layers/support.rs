//! A server, a client and an upstream for the tests to share.

use std::sync::{Arc, Mutex, Once};
use std::task::{Context, Poll};
use std::time::Duration;

use axum::http::{HeaderMap, Request};
use http_body_util::BodyExt;
use tower::{Service, ServiceExt};
use tower_nav::navigator::MemoryHistory;
use tower_nav::server::HttpService;
use tower_nav::{
    BoxError, BoxFuture, Html, Location, NavigationError, NavigationRequest, Navigator, Outcome,
    Page, Route, Router, StatusCode,
};
use tracing_subscriber::Registry;
use tracing_subscriber::layer::{Identity, SubscriberExt};

pub(crate) fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// Moves paused time on, running all that is due on the way.
pub(crate) async fn pass(millis: u64) {
    tokio::time::sleep(ms(millis)).await;
}

/// Without a subscriber, the router writes every 5xx that a test provokes to standard error.
pub(crate) fn mute_logs() {
    static ONCE: Once = Once::new();
    // A registry frees closed spans only if it has a layer.
    let subscriber = || Registry::default().with(Identity::new());
    ONCE.call_once(|| tracing::subscriber::set_global_default(subscriber()).unwrap());
}

pub(crate) fn failure(status: u16) -> BoxError {
    NavigationError::new(StatusCode::from_u16(status).unwrap()).into()
}

pub(crate) fn text(text: &'static str) -> Route<Html> {
    Route::show(move |_| Html::text(text))
}

pub(crate) fn show_text(_: NavigationRequest, text: String) -> Html {
    Html::text(text)
}

/// A router with one route, for every URL.
pub(crate) fn only(route: Route<Html>) -> Router<Html> {
    Router::builder().route("/*path", route).build().unwrap()
}

/// Inside a layer that turns every outcome into a 304.
pub(crate) fn not_modified(router: &Router<Html>) -> Router<Html> {
    let page = || Page::new(Html::default()).with_status(StatusCode::NOT_MODIFIED);
    router
        .clone()
        .wrap(tower::util::MapResponseLayer::new(move |_| {
            Outcome::Page(page())
        }))
}

/// Inside a layer that rewrites `/b/7` and redirects `/old`.
pub(crate) fn with_outer_layers() -> Router<Html> {
    let book = text("Emma").action(async |_, ()| Ok(()));
    let router = Router::builder().route("/books/:id", book).build().unwrap();
    router.wrap(tower_nav::around(async |nav, next| {
        match nav.location().path() {
            "/b/7" => next.run(nav.rewrite(Location::parse("/books/7")?)).await,
            "/old" => Err(tower_nav::Redirect::to("/").into()),
            _ => next.run(nav).await,
        }
    }))
}

/// A page, a rewrite, the layer's redirect, a form from another site, and a wrong method.
pub(crate) async fn visit_inside_outer_layers(router: &Router<Html>) {
    for (method, url) in [
        ("GET", "/books/7"),
        ("GET", "/b/7"),
        ("GET", "/old"),
        ("POST", "/books/7"),
        ("PUT", "/books/7"),
    ] {
        let request = Request::builder()
            .method(method)
            .uri(url)
            .header("sec-fetch-site", "cross-site");
        send(router, request.body(String::new()).unwrap()).await;
    }
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) document: String,
}

impl Answer {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        Some(self.headers.get(name)?.to_str().unwrap())
    }

    /// The text of the page's body.
    pub(crate) fn text(&self) -> String {
        let document = scraper::Html::parse_document(&self.document);
        let body = document.select(&"body".try_into().unwrap()).next().unwrap();
        let outside_scripts = body.descendants().filter_map(|node| {
            let parent = node.parent()?.value().as_element()?;
            node.value().as_text().filter(|_| parent.name() != "script")
        });
        let text: String = outside_scripts.map(|text| &**text).collect();
        text.trim().to_owned()
    }

    pub(crate) fn hand_off(&self) -> String {
        let document = scraper::Html::parse_document(&self.document);
        let selector = r#"script[type="application/json"]"#.try_into().unwrap();
        document.select(&selector).next().unwrap().text().collect()
    }
}

pub(crate) fn get(router: &Router<Html>, url: &str) -> impl Future<Output = Answer> + use<> {
    get_with(router, url, &[])
}

pub(crate) fn get_with(
    router: &Router<Html>,
    url: &str,
    headers: &[(&str, &str)],
) -> impl Future<Output = Answer> + use<> {
    let request = headers.iter().fold(Request::get(url), |it, (name, value)| {
        it.header(*name, *value)
    });
    send(router, request.body(String::new()).unwrap())
}

pub(crate) fn send(
    router: &Router<Html>,
    request: Request<String>,
) -> impl Future<Output = Answer> + use<> {
    mute_logs();
    let service = HttpService::new(router.clone());
    async move {
        let (parts, body) = service.oneshot(request).await.unwrap().into_parts();
        let body = body.collect().await.unwrap().to_bytes();
        Answer {
            status: parts.status.as_u16(),
            headers: parts.headers,
            document: String::from_utf8(body.into()).unwrap(),
        }
    }
}

pub(crate) fn header<'a>(nav: &'a NavigationRequest, name: &str) -> Option<&'a str> {
    nav.http()?.headers.get(name)?.to_str().ok()
}

/// A client that has finished its first load of `url`. Time must be paused.
pub(crate) async fn client(router: &Router<Html>, url: &str) -> Navigator<Html> {
    client_with_hand_off(router, url, "").await
}

pub(crate) async fn client_with_hand_off(
    router: &Router<Html>,
    url: &str,
    hand_off: &str,
) -> Navigator<Html> {
    mute_logs();
    let (navigator, driver) = Navigator::builder(router.clone())
        .history(MemoryHistory::new(Location::parse(url).unwrap()))
        .hand_off(hand_off)
        .build();
    tokio::spawn(driver);
    while navigator.state().pending().is_some() {
        pass(1).await;
    }
    navigator
}

pub(crate) fn shown(navigator: &Navigator<Html>) -> String {
    navigator.state().page().unwrap().view().as_str().to_owned()
}

/// A list that steps write to and a test reads.
pub(crate) struct Log<T>(Arc<Mutex<Vec<T>>>);

impl<T: Clone> Log<T> {
    pub(crate) fn new() -> Self {
        Self(Arc::default())
    }

    /// Gives the number of entries.
    pub(crate) fn push(&self, entry: T) -> usize {
        let mut entries = self.0.lock().unwrap();
        entries.push(entry);
        entries.len()
    }

    pub(crate) fn all(&self) -> Vec<T> {
        self.0.lock().unwrap().clone()
    }
}

impl<T> Clone for Log<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

type Script = dyn Fn(usize, &NavigationRequest) -> Result<String, BoxError> + Send + Sync;

/// A fetch that takes 100 ms, and panics if it is called without being ready.
pub(crate) struct Upstream {
    script: Arc<Script>,
    pub(crate) begun: Log<tokio::time::Instant>,
    pub(crate) answered: Log<usize>,
    is_ready: bool,
}

impl Upstream {
    /// `script` gets the number of the call, from 1.
    pub(crate) fn new(
        script: impl Fn(usize, &NavigationRequest) -> Result<String, BoxError> + Send + Sync + 'static,
    ) -> Self {
        Self {
            script: Arc::new(script),
            begun: Log::new(),
            answered: Log::new(),
            is_ready: false,
        }
    }

    /// Answers `v1`, `v2` and so on.
    pub(crate) fn counting() -> Self {
        Self::new(|call, _| Ok(format!("v{call}")))
    }

    pub(crate) fn calls(&self) -> usize {
        self.begun.all().len()
    }

    /// A router whose only route shows this, behind a layer.
    pub(crate) fn behind<L>(&self, layer: L) -> Router<Html>
    where
        L: tower::Layer<Self, Service: tower_nav::Step<NavigationRequest, Response = String>>,
    {
        only(
            Route::fetch_service(self.clone())
                .layer(layer)
                .show(show_text),
        )
    }
}

impl Clone for Upstream {
    fn clone(&self) -> Self {
        Self {
            script: self.script.clone(),
            begun: self.begun.clone(),
            answered: self.answered.clone(),
            is_ready: false,
        }
    }
}

impl Service<NavigationRequest> for Upstream {
    type Response = String;
    type Error = BoxError;
    type Future = BoxFuture<'static, Result<String, BoxError>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.is_ready = true;
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        assert!(std::mem::take(&mut self.is_ready), "called while not ready");
        let (call, own) = (self.begun.push(tokio::time::Instant::now()), self.clone());
        Box::pin(async move {
            pass(100).await;
            own.answered.push(call);
            (own.script)(call, &nav)
        })
    }
}
