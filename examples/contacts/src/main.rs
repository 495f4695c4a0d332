mod contact;
mod edit;
mod login;
mod paths;
mod sidebar;
mod stop;
mod store;

use std::time::Duration;

use maud::html;
use tokio::time::timeout;
use tower_http::compression::CompressionLayer;
use tower_nav::server::{Assets, HttpService};
use tower_nav::{BoxError, BuildError, Html, Layout, Page, Route, Router, Scope, StatusCode};
use tower_nav_middleware::auth::{SessionLayer, forbid_storing_if_signed_in, require_login};
use tower_nav_middleware::flash::{Flash, FlashLayer};

fn router() -> Result<Router<Html>, BuildError> {
    let book = Scope::new()
        .before(require_login)
        .layout(sidebar::layout())
        .error_view(StatusCode::NOT_FOUND, |_, _| {
            Page::html(html! { h1 { "Not found" } }).with_title("Not found")
        })
        .at::<paths::Home>(Route::show(|_| html! { h1 { "Pick a contact" } }))
        .at::<paths::ShowContact>(contact::route())
        .at::<paths::NewContact>(edit::create())
        .at::<paths::EditContact>(edit::update());

    let with_flash = Layout::show(|frame, content| {
        html! {
            (content)
            @if let Some(flash) = Flash::received(frame.request()) {
                p #flash role="status" { (flash.text()) }
            }
        }
    });

    Router::builder()
        .config(store::Store::sample())
        .config(login::Sessions::default())
        .layer(FlashLayer::new())
        .layer(SessionLayer::new(login::load).login(paths::Login))
        .before(forbid_storing_if_signed_in)
        .layout(with_flash)
        .at::<paths::Login>(login::sign_in())
        .at::<paths::Logout>(login::sign_out())
        .nest("/", book)
        .build()
}

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let assets = Assets::new("/assets").file("site.css", include_str!("site.css"));
    let assets = assets.browser_half("pkg")?;
    let router = router()?;
    let pages = HttpService::new(router.clone()).head(assets.head());
    let app = axum::Router::new()
        .nest_service("/assets", assets)
        .fallback_service(pages)
        .layer(CompressionLayer::new());

    let address = std::env::var("ADDRESS").unwrap_or("127.0.0.1:3000".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("Listening on http://{}", listener.local_addr()?);
    let server = axum::serve(listener, app);
    server.with_graceful_shutdown(stop::requested()).await?;
    Ok(timeout(Duration::from_secs(10), router.actions_ended()).await?)
}
