//! The pages under `/s`, whose scopes and heads do more than the others'.

use tower_nav::{
    BoxError, Cancel, Direction, HeadLink, Html, Layout, NavigationRequest, Page, Route, Scope,
    Slot,
};

use crate::{page, side};

#[derive(Clone, Default)]
struct Status(&'static str);

pub(crate) fn scope() -> Scope<Html> {
    let layout = Layout::show(|frame, content| {
        let Status(status) = frame.request().layout_data();
        let view = format!(r#"<p id="status">{status}</p><input id="kept">{content}"#);
        Page::new(Html::markup(view)).with_stylesheet("/sheets/layout")
    });
    let slow = Route::fetch(async |_| side::fetch("slow").await).show(|_, _| page("Slow", ""));
    let cancelled = Route::fetch(async |_| side::fetch("slow").await)
        .show(|_, _| Err::<Html, BoxError>(Cancel.into()));
    let late = Slot::fetch(async |_| side::fetch("late").await)
        .show(|_, _| Page::new(Html::text("Arrived")).with_stylesheet("/sheets/late"))
        .deferred(|_| Html::text("Wait"));
    let placing = Route::show(|nav| {
        page(
            "Own",
            &format!(r#"<input id="note"><p id="own">{}</p>"#, nav.slot("late")),
        )
    });
    Scope::new()
        .layout(layout)
        .on_start(|_, navigator| navigator.set_layout_data(Status("Loading")))
        .on_complete(|_, navigator, _| navigator.set_layout_data(Status("")))
        .route("/", Route::show(|_| page("Start", r#"<input id="note">"#)))
        .route("/slow", slow)
        .route("/cancelled", cancelled)
        .route("/own", placing.slot("late", late))
        .route(
            "/misspelt",
            Route::show(|_| page("Misspelt", "").with_slot("asdie", "Lost")),
        )
        .route("/styled/*sheets", Route::show(styled))
        .nest_lazy_async("/lazy", lazy)
}

/// A page in Arabic, with a stylesheet for each segment.
fn styled(nav: NavigationRequest) -> Result<Page<Html>, BoxError> {
    let sheets: String = nav.param("sheets")?;
    let other = HeadLink::new("alternate", &sheets).with("hreflang", "fi");
    let page = page("Styled", "")
        .with_link(other)
        .with_lang("ar")
        .with_dir(Direction::Rtl);
    Ok(sheets.split('/').fold(page, |page, name| match name {
        "held" => page.with_stylesheet("/held.css"),
        _ => page.with_stylesheet(format!("/sheets/{name}")),
    }))
}

async fn lazy() -> Result<Scope<Html>, BoxError> {
    side::fetch("scope").await?;
    let prepared = Route::show(|nav| Ok(page(&nav.get::<String>()?, "")));
    Ok(Scope::new()
        .state(async |_| side::fetch("state").await.map(|_| "Prepared"))
        .prepare(async |nav| {
            nav.insert(format!(
                "{} {}",
                nav.get::<&str>()?,
                nav.param::<u32>("id")?
            ));
            Ok(())
        })
        .route(
            "/:id",
            prepared.can_leave(async |_, _| side::may_leave().await),
        ))
}
