//! The server half, with an answer of each kind.

use std::future::ready;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use axum::body::{Body, Bytes};
use axum::extract::Request;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::middleware::{Next, from_fn};
use axum::response::{self, Html as Document};
use axum::routing::{any, get, post};
use browser_tests::app_files;
use futures_util::{StreamExt, stream};
use middleware_test_app::served::{form, local, shared};
use serde_json::Value;
use tokio::sync::watch;
use tower::service_fn;
use tower_nav::server::{self, HttpService};
use tower_nav::{
    BoxError, Cancel, HeadLink, Html, Invalid, NavigationRequest, Page, Redirect, Route,
    StatusCode, Submission,
};
use tower_nav_middleware::analytics::{AnalyticsLayer, Event};
use tower_nav_middleware::flash::Flash;

const BOOT: &str = "import init, { Handle } from '/web/middleware_app.js';
    await init();
    window.app = Handle.served();";

#[derive(Default)]
pub(super) struct Server {
    /// Each as `GET /a`, or as `LOAD /a` for a document.
    pub(super) requests: Mutex<Vec<String>>,
    /// Those that either half has counted.
    pub(super) page_views: Mutex<Vec<String>>,
    /// That of `/free`.
    pub(super) content: Mutex<String>,
    pub(super) version: AtomicU32,
    pub(super) is_down: AtomicBool,
    /// Until it is, a request with `held` in its URL waits.
    pub(super) is_released: watch::Sender<bool>,
}

impl Server {
    pub(super) fn take_requests(&self) -> Vec<String> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }

    async fn admit(&self, request: &axum::http::request::Parts) {
        let (uri, is_load) = (
            &request.uri,
            request.headers["sec-fetch-mode"] == "navigate",
        );
        if self.is_down.load(Ordering::SeqCst) {
            // The connection ends with its task.
            std::panic::resume_unwind(Box::new(()));
        }
        let method = match request.method.as_str() {
            "GET" if is_load => "LOAD",
            "POST" if is_load => "LOAD POST",
            method => method,
        };
        self.requests
            .lock()
            .unwrap()
            .push(format!("{method} {uri}"));
        if uri.to_string().contains("held") {
            drop(self.is_released.subscribe().wait_for(|it| *it).await);
        }
    }
}

fn page(title: &str, rest: &str) -> Page<Html> {
    Page::new(Html::markup(format!("<h1>{title}</h1>{rest}"))).with_title(title)
}

fn styled(nav: NavigationRequest) -> Result<Page<Html>, BoxError> {
    let own = HeadLink::new(
        "stylesheet",
        format!("/sheets/{}", nav.param::<String>("sheet")?),
    );
    let page = page("Styled", "").with_stylesheet("/sheets/shared");
    Ok(page.with_link(own.with("media", "screen").with("data-note", "\"<&")))
}

/// The name that was typed says how it ends.
async fn save(nav: NavigationRequest, form: Submission) -> Result<Redirect, BoxError> {
    let name = form.value("name").unwrap_or_default();
    let file = form.file("file").map(|it| (it.name(), it.bytes().len()));
    let to = match name {
        "x" => return Err(Invalid::field("name", "Too short.").into()),
        "preview" => return Err(tower_nav::ShowAgain.into()),
        "denied" => return Err(tower_nav::NavigationError::new(StatusCode::FORBIDDEN).into()),
        "cancel" => return Err(Cancel.into()),
        _ if name.starts_with("http") => Redirect::external(name),
        _ if name.starts_with('/') => Redirect::to(name),
        _ => Redirect::to(nav.address()),
    };
    Flash::info(format!("{name} {file:?}")).send(&nav);
    Ok(to)
}

fn pages(server: &Arc<Server>) -> HttpService {
    let own = server.clone();
    let analytics =
        AnalyticsLayer::builder()
            .batch_size(1)
            .spawn(service_fn(move |events: Vec<Event>| {
                let views = events.iter().filter(|it| it.is_page_view());
                own.page_views
                    .lock()
                    .unwrap()
                    .extend(views.map(|it| it.url().to_owned()));
                ready(Ok::<_, BoxError>(()))
            }));
    let french = page(
        "B",
        r#"<div class="tall"></div><p id="end">Fin</p><div class="tall"></div>"#,
    )
    .with_meta("description", "\"B\"")
    .with_meta("og:title", "B")
    .with_meta("canonical", "/b")
    .with_body_class("bee");
    let redirect = Route::show(|nav| -> Result<Html, BoxError> {
        Flash::info("Moved").send(&nav);
        Err(Redirect::external(nav.query::<String>("to")?.unwrap_or_default()).into())
    });
    let own = server.clone();
    let free = Route::show(move |_| page("Free", &own.content.lock().unwrap()));
    let router = shared(analytics, local().action(save))
        .route("/a", Route::show(|_| page("A", "")))
        .route("/b", Route::show(move |_| french.clone()))
        .route("/styled/:sheet", Route::show(styled))
        .route("/clingy", Route::show(|_| page("Clingy", "")))
        .route("/free", free.action(save))
        .route("/form", Route::show(|nav| form(&nav, "Form")).action(save))
        .route("/moved", redirect)
        .route(
            "/nothing",
            Route::show(|_| Err::<Html, BoxError>(Cancel.into())),
        );
    let own = server.clone();
    HttpService::new(router.build().unwrap()).document(move |it| document(&own, &it))
}

fn document(server: &Server, document: &server::Document<'_>) -> Html {
    let (page, version) = (document.page(), server.version.load(Ordering::SeqCst));
    let lang = if page.title() == Some("B") {
        "fr"
    } else {
        "en"
    };
    Html::markup(format!(
        r#"<!doctype html><html lang="{lang}"><head>{}<style>.tall {{ height: 2000px }}</style>
        <link rel="icon" href="data:,"><script type="module" src="/boot.js?{version}"></script></head>
        <body class="{}">{}</body></html>"#,
        document.head(),
        page.body_class(),
        page.view()
    ))
}

pub(super) fn site(server: &Arc<Server>) -> axum::Router {
    let own = server.clone();
    let collect = async move |batch: String| {
        let events: Vec<Value> = serde_json::from_str(&batch).unwrap();
        // The server has counted the first page.
        let views = events
            .iter()
            .filter(|it| it["page_view"] == true && it["cause"] != "load");
        own.page_views
            .lock()
            .unwrap()
            .extend(views.map(|it| it["url"].as_str().unwrap().to_owned()));
    };
    let endless = async || {
        let start = stream::iter([Ok::<_, BoxError>(Bytes::from(vec![b' '; 4096]))]);
        let headers = [
            (CONTENT_TYPE, "text/html"),
            (CONTENT_DISPOSITION, "attachment"),
        ];
        (headers, Body::from_stream(start.chain(stream::pending())))
    };
    let echo = async |request: Request| {
        let kind = request.headers()[CONTENT_TYPE].to_str().unwrap().to_owned();
        let body = axum::body::to_bytes(request.into_body(), 9999)
            .await
            .unwrap();
        let boundary = kind.split_once("boundary=").map_or("none", |it| it.1);
        format!("{kind}\n{}", String::from_utf8_lossy(&body))
            .replace(boundary, "")
            .replace('\r', "<CR>")
    };
    let export = [
        (CONTENT_TYPE, "text/csv"),
        (
            CONTENT_DISPOSITION,
            "attachment; filename*=UTF-8''b%C3%BCcher.csv",
        ),
    ];
    let own = server.clone();
    let watched = axum::Router::new()
        .route(
            "/plain",
            any(Document("<h1>Plain</h1><script>window.ran = true</script>")),
        )
        .route(
            "/proxy",
            any((StatusCode::BAD_GATEWAY, Document("<h1>Bad gateway</h1>"))),
        )
        .route("/json", get(([(CONTENT_TYPE, "text/plain")], "[1]")))
        .route("/endless", get(endless))
        .route("/export", post((export, "a,b")))
        .route("/echo", post(echo))
        .route(
            "/large",
            post((StatusCode::PAYLOAD_TOO_LARGE, "That is too much.")),
        )
        .route("/handler", post(response::Redirect::to("/b")))
        .fallback_service(pages(server))
        .layer(from_fn(move |request: Request, next: Next| {
            let (server, (parts, body)) = (own.clone(), request.into_parts());
            async move {
                server.admit(&parts).await;
                next.run(Request::from_parts(parts, body)).await
            }
        }));
    app_files("middleware_app")
        .route("/boot.js", get(([(CONTENT_TYPE, "text/javascript")], BOOT)))
        .route("/sheets/{name}", get(crate::fixture::sheet))
        .route("/favicon.ico", get(StatusCode::NO_CONTENT))
        .route("/collect", post(collect))
        .merge(watched)
}
