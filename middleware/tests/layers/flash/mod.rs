use tower_nav::{
    BoxError, Cancel, Html, Layout, NavigationRequest, Redirect, Route, Router, StatusCode,
};
use tower_nav_middleware::flash::{Flash, FlashLayer};

use crate::support::*;

mod at_once;
mod client;
mod server;

async fn save(nav: NavigationRequest) -> Result<(), BoxError> {
    Flash::success(nav.query("text")?.unwrap_or("Saved".to_owned())).send(&nav);
    match nav.query::<String>("then")? {
        Some(url) => Err(Redirect::to(url).into()),
        None => Ok(()),
    }
}

/// Every page shows the message in its layout, and nothing else.
fn site() -> Router<Html> {
    let layout = Layout::show(|frame, _| {
        let flash = Flash::received(frame.request());
        Html::text(flash.map_or("-".into(), |it| format!("{}: {}", it.kind(), it.text())))
    });
    let slow = Route::fetch_service(Upstream::counting()).show(show_text);
    let apologise = async |nav, _| {
        Flash::error("Sorry").send(&nav);
        Err(Redirect::to("/").into())
    };
    Router::builder()
        .layer(FlashLayer::new())
        .layout(layout)
        .route("/", text(""))
        .route("/other", text("").layer(FlashLayer::new()))
        .route("/slow", slow.clone())
        .route("/save", text("").before(save))
        .route("/save/slowly", slow.before(save))
        .route(
            "/save/in-fetch",
            Route::fetch(save).show(|_, ()| Html::text("")),
        )
        .route(
            "/moved",
            text("").before(async |_| Err(Redirect::to("/").into())),
        )
        .route("/stay", text("").before(async |_| Err(Cancel.into())))
        .route(
            "/broken",
            text("")
                .before(async |_| Err(failure(503)))
                .on_error(apologise),
        )
        .error_view(StatusCode::NOT_FOUND, |_, _| Html::text(""))
        .build()
        .unwrap()
}
