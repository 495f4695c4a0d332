use axum::Extension;
use axum::extract::{FromRequestParts, Path, Query, State};
use axum::response::{AppendHeaders, IntoResponse, Response};
use http::request::Parts;
use tower_nav::{Html, NavigationRequest, Route, Slot};

use crate::site;
use crate::support::http::*;
use crate::support::{logs, status};

#[derive(serde::Deserialize)]
struct Paging {
    page: u8,
}

#[tokio::test]
async fn any_step_runs_an_extractor_with_or_without_state() {
    let fetch = async |nav: NavigationRequest| {
        let Query(Paging { page }) = nav.extract().await?;
        let State(title): State<String> = nav.extract_with_state(&"Books".to_owned()).await?;
        Ok(format!("{title} {page}"))
    };
    let route = Route::fetch(fetch)
        .show(|_, text| Html::text(text))
        .slot("aside", Slot::fetch(fetch).show(|_, text| Html::text(text)))
        .before(async |nav| nav.extract::<Extension<u8>>().await.map(drop))
        .action(async |nav, ()| nav.extract::<http::Method>().await.map(drop));
    let service = service(site().route("/", route));

    for (mut request, expected) in [
        (request("GET", "/?page=2"), "200 [Books 2]"),
        (form("/", ""), "303 "),
    ] {
        request.extensions_mut().insert(7_u8);
        assert_eq!(send(&service, request).await.summary(), expected);
    }
}

/// Rejects every request with its state.
struct Refusing;

impl FromRequestParts<fn() -> Response> for Refusing {
    type Rejection = Response;

    async fn from_request_parts(
        _: &mut Parts,
        refuse: &fn() -> Response,
    ) -> Result<Self, Response> {
        Err(refuse())
    }
}

async fn rejected_with(refuse: fn() -> Response) -> Reply {
    let guarded = html("secret").before(async move |nav| {
        nav.extract_with_state::<Refusing, _>(&refuse)
            .await
            .map(drop)
    });
    let builder = tower_nav::Router::builder()
        .base("/app")
        .route("/", guarded);
    get(&service(builder), "/app/").await
}

#[tokio::test]
async fn a_rejection_keeps_its_status_its_headers_and_a_4xx_its_plain_text() {
    let reply = rejected_with(|| {
        (status(401), [("www-authenticate", "Bearer")], "No token.").into_response()
    })
    .await;
    assert_eq!(reply.summary(), "401 No token.");
    assert_eq!(reply.header("www-authenticate"), ["Bearer"]);

    let reply = rejected_with(|| (status(503), "pool of db-7 is empty").into_response()).await;
    assert_eq!(reply.summary(), "503 Service Unavailable");
    let reply = rejected_with(|| (status(403), axum::Json("no")).into_response()).await;
    assert_eq!(reply.summary(), "403 Forbidden");
    let reply = rejected_with(|| (status(400), "long".repeat(9999)).into_response()).await;
    assert_eq!(reply.summary(), "400 Bad Request");
    assert_eq!(
        rejected_with(|| "welcome".into_response()).await.status,
        500
    );
}

#[tokio::test]
async fn a_rejection_that_redirects_is_a_redirect() {
    use axum::response::Redirect;

    let reply = rejected_with(|| {
        ([("set-cookie", "id=")], Redirect::temporary("/app/login")).into_response()
    })
    .await;
    assert_eq!(
        (reply.status, reply.header("location")),
        (303, vec!["/app/login"])
    );
    assert_eq!(reply.header("set-cookie"), ["id="]);

    let reply = rejected_with(|| Redirect::permanent("https://id.example/").into_response()).await;
    assert_eq!(
        (reply.status, reply.header("location")),
        (308, vec!["https://id.example/"])
    );
}

#[tokio::test]
async fn path_says_what_to_use_instead_under_axum_too() {
    let book = html("").before(async |nav| nav.extract::<Path<u32>>().await.map(drop));
    let pages = service(site().route("/books/:id", book));
    let app = axum::Router::new().fallback_service(pages.clone());
    let logged = logs::during(async {
        assert_eq!(get(&pages, "/books/7").await.status, 500);
        assert_eq!(send(&app, request("GET", "/books/7")).await.status, 500);
    });
    let logged = logged.await;
    assert!(
        logged.len() == 2 && logged.iter().all(|it| it.contains("use `nav.param`")),
        "{logged:?}"
    );
}

#[tokio::test]
async fn what_a_handler_could_return_beside_its_body_is_sent() {
    let route = html("").action(async |nav, ()| {
        nav.append_header(name("set-cookie"), value("own=1"));
        nav.set_header(name("x-tag"), value("old"));
        let cookies = [("set-cookie", "a=1"), ("set-cookie", "b=2")];
        nav.add_to_response((AppendHeaders(cookies), [("x-tag", "new")]))?;
        assert!(nav.add_to_response([("x-tag", "line\nbreak")]).is_err());
        Ok(())
    });
    let reply = post(&service(site().route("/", route)), "/", "").await;
    assert_eq!(reply.header("set-cookie"), ["own=1", "a=1", "b=2"]);
    assert_eq!((reply.status, reply.header("x-tag")), (303, vec!["new"]));
}

#[tokio::test]
async fn without_an_http_request_an_extractor_fails_and_says_why() {
    let error = NavigationRequest::parse("/")
        .unwrap()
        .extract::<http::Method>()
        .await
        .unwrap_err();
    assert_eq!(error.to_string(), "an extractor needs an HTTP request");
}
