//! The table for the tests of served pages and forms: what both halves have, and the browser's own.

use tower_nav::{
    BoxError, Cancel, Html, Layout, NavigationRequest, Page, Redirect, Route, Router,
    RouterBuilder, StatusCode,
};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::flash::{Flash, FlashLayer};

use crate::{ask, heading};

/// A layout with a link for the tests to aim, and `local` at `/local`.
pub fn shared(analytics: AnalyticsLayer, local: Route<Html>) -> RouterBuilder<Html> {
    let layout = Layout::fetch(async |_| ask("layout").await)
        .hand_off("layout")
        .show(|frame, content| {
            let header = r#"<header><input id="kept"><a id="go" href="/">Go</a></header>"#;
            let content = Html::markup(format!("{header}<main>{content}</main>"));
            let flash = Flash::received(frame.request());
            let flash = Html::text(flash.as_ref().map_or("", Flash::text));
            Html::markup(format!(r#"{content}<p id="flash">{flash}</p>"#))
        });
    let greet = Route::show(|_| heading("")).before(async |nav| {
        Flash::info("Hello").send(&nav);
        Err(Redirect::to(nav.query::<String>("to")?.unwrap_or_default()).into())
    });
    let welcome = Route::show(|nav| form(&nav, "Welcome")).after(async |nav, page| {
        Flash::info("Welcome").show(&nav);
        Ok(page)
    });
    let sorry = Route::show(|_| Err::<Html, BoxError>("down".into())).on_error(async |nav, _| {
        Flash::error("Sorry").show(&nav);
        Err(Cancel.into())
    });
    Router::builder()
        .layer(analytics)
        .layer(FlashLayer::new())
        .layout(layout)
        .route("/local", local)
        .route("/greet", greet)
        .route("/welcome", welcome)
        .route("/sorry", sorry)
        .error_view(StatusCode::INTERNAL_SERVER_ERROR, |_, error| {
            heading(error.status().as_u16())
        })
}

/// A page with a form, whose heading says where its data came from.
pub fn local() -> Route<Html> {
    Route::fetch(async |_| ask("book").await)
        .hand_off("book")
        .show(|nav, source| form(&nav, &format!("Local {source}")))
}

/// A page with a form that posts to its own URL, and another form.
pub fn form(nav: &NavigationRequest, title: &str) -> Page<Html> {
    let form = nav.submission();
    let name = Html::text(form.value("name").unwrap_or_default());
    let (error, is_invalid) = (form.error("name"), form.invalid().is_some());
    let view = format!(
        r#"<h1>{title}</h1><form id="other"><input id="beside"></form><div class="tall"></div>
        <form id="form" method="post" enctype="multipart/form-data" data-confirm-leave="Sure?">
        <input id="file" type="file" name="file">
        <input id="name" name="name" value="{name}" aria-invalid="{is_invalid}"><b>{}</b>
        <button id="send">Send</button></form>"#,
        Html::text(error.unwrap_or_default()),
    );
    Page::new(Html::markup(view)).with_title(title)
}

#[cfg(target_family = "wasm")]
pub(crate) fn in_browser(analytics: AnalyticsLayer) -> RouterBuilder<Html> {
    use tower_nav::{Invalid, Submission};

    let here = Route::show(|nav| form(&nav, "Here")).action(async |nav, form: Submission| {
        if form.value("name") == Some("preview") {
            return Err(tower_nav::ShowAgain.into());
        }
        let name = form.value("name").filter(|name| name.len() > 2);
        let name = name.ok_or_else(|| Invalid::field("name", "Too short."))?;
        let file = form.file("file").map(|it| (it.name(), it.bytes().len()));
        Flash::info(format!("{name} {file:?}")).send(&nav);
        Ok(())
    });
    let closed = Route::served().before(async |_| Err(Redirect::to("/b").into()));
    let clingy = Route::served().can_leave(async |_, _| false);
    shared(analytics, local())
        .route("/here", here)
        .route("/closed", closed)
        .route("/clingy", clingy)
        .fallback(Route::served())
}
