//! A form that takes a file: `cargo run --example upload`, then open <http://127.0.0.1:3000>.
//!
//! It needs the features `multipart` and `maud`.

use std::sync::{Arc, Mutex};

use maud::{Markup, html};
use tower_nav::server::HttpService;
use tower_nav::{BoxError, BuildError, Html, Invalid, Page, Route, Router, Submission};

#[derive(serde::Deserialize)]
struct Details {
    caption: String,
}

struct Manuscript {
    caption: String,
    file_name: String,
    words: usize,
}

fn read(form: &Submission) -> Result<Manuscript, Invalid> {
    let file = form.file("manuscript");
    // The type that a browser claims proves nothing, so look at the contents.
    let text = file.and_then(|file| str::from_utf8(file.bytes()).ok());
    let Details { caption } = form.parse_with(|details: &Details, invalid| {
        if details.caption.trim().is_empty() {
            invalid.add("caption", "Give it a caption.");
        }
        if text.is_none() {
            invalid.add("manuscript", "Choose a plain text file.");
        }
    })?;
    Ok(Manuscript {
        caption,
        file_name: file.map_or("", |file| file.name()).to_owned(),
        words: text.unwrap_or_default().split_whitespace().count(),
    })
}

fn page(received: &[Manuscript], form: &Submission) -> Markup {
    html! {
        h1 { "Manuscripts" }
        ul { @for it in received { li { (it.caption) ": " (it.file_name) ", " (it.words) " words" } } }
        form method="post" enctype="multipart/form-data" {
            p {
                label { "Caption " input name="caption" value=[form.value("caption")]; }
                @if let Some(message) = form.error("caption") { " " strong { (message) } }
            }
            p {
                label { "File " input name="manuscript" type="file"; }
                @if let Some(message) = form.error("manuscript") { " " strong { (message) } }
            }
            button { "Send" }
        }
    }
}

fn router() -> Result<Router<Html>, BuildError> {
    let received = Arc::new(Mutex::new(Vec::new()));
    let shown = received.clone();
    let route = Route::show(move |nav| {
        let markup = page(&shown.lock().expect("no holder panics"), nav.submission());
        Page::html(markup).with_title("Manuscripts")
    })
    .action(async move |_, form: Submission| {
        let manuscript = read(&form)?;
        received.lock().expect("no holder panics").push(manuscript);
        Ok(())
    })
    .max_form_size(10 * 1024 * 1024);
    Router::builder().route("/", route).build()
}

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let app = axum::Router::new().fallback_service(HttpService::new(router()?));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("Open http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}

#[tokio::test]
async fn a_file_is_counted_and_a_form_without_one_is_refused() -> Result<(), BoxError> {
    use tower::ServiceExt;
    use tower_nav::{NavigationRequest, UploadedFile};

    let (router, home) = (router()?, NavigationRequest::parse("/")?);
    let show = async |nav| router.clone().oneshot(nav).await.map(|it| it.into_page());

    let refused = show(home.with_submission([("caption", "")]))
        .await?
        .unwrap();
    assert_eq!(refused.view().as_str().matches("<strong>").count(), 2);

    let file = UploadedFile::new("emma.txt", "text/plain", "Handsome, clever, and rich");
    let form = Submission::from([("caption", "Emma")]).with_file("manuscript", file);
    assert!(show(home.with_submission(form)).await?.is_none());
    let list = show(home).await?.unwrap();
    assert!(list.view().as_str().contains("Emma: emma.txt, 4 words"));
    Ok(())
}
