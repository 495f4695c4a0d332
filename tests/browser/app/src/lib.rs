//! The app that the browser tests drive: one route table, for their server and for the browser.
//!
//! In the browser, its steps and hooks call the test's `probe` object, which logs them and can hold
//! them up.

use std::sync::Arc;

use tower_nav::{
    BoxError, Frame, Html, Layout, NavigationRequest, Page, Redirect, Route, Router, Scope, Slot,
    StatusCode, Views,
};

mod sections;

#[cfg_attr(target_family = "wasm", path = "browser.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "server.rs")]
mod side;

#[cfg(all(feature = "manual", target_family = "wasm"))]
#[expect(dead_code, reason = "the examples are compiled, not run")]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}

/// Gives the markup of a part (`layout`, `content` or `slot`) of the page at a path.
pub type Parts = Arc<dyn Fn(&str, &str) -> String + Send + Sync>;

/// The routes, under a base path. There is no error view outside `/errors`.
pub fn router(base: &str, parts: Parts) -> Router<Html> {
    let guarded = Route::show(|_| {
        page(
            "Guarded",
            r#"<input id="draft"><details><summary>More</summary></details>"#,
        )
    })
    .can_leave(async |_, _| side::may_leave().await);
    let late = Slot::fetch(async |_| side::fetch("late").await)
        .show(|_, _| Html::markup(format!(r#"{TALL}<p id="arrived">Arrived</p>{TALL}"#)))
        .deferred(|_| Html::markup(r#"<p id="placeholder">Wait</p>"#));
    let failing =
        || Route::fetch(async |_| side::fetch("flaky").await).show(|_, _| page("Flaky", ""));
    let errors = Scope::new()
        .route("/flaky", failing())
        .error_view(StatusCode::INTERNAL_SERVER_ERROR, |_, _| page("Sorry", ""));
    let redirect =
        |to: Redirect| Route::show(|_| page("", "")).before(async move |_| Err(to.into()));

    let site = Scope::new()
        .layout(Layout::show(frame))
        .route("/", Route::show(|_| page("Home", "")))
        .route("/books/:id", book())
        .route("/books/feed.xml", Route::external())
        .at::<Chapter>(Route::show(chapter))
        .route("/search", Route::show(search))
        .route("/guarded", guarded)
        .route("/views", Route::show(|_| views()))
        .route(
            "/deferred",
            Route::show(|_| page("Deferred", "")).slot("side", late),
        )
        .route(
            "/untitled",
            Route::show(|_| Html::markup("<h1>Untitled</h1>")),
        )
        .route("/flaky", failing())
        .route(
            "/panics",
            Route::show(|_| -> Html { panic!("a bug in a show") }),
        )
        .route("/moved", redirect(Redirect::to("/books/9")))
        .route("/away", redirect(Redirect::external("/plain")))
        .route("/años/:año–:nº²", Route::show(names))
        .nest("/errors", errors);

    Router::builder()
        .base(base)
        .nest("/", site)
        .nest("/s", sections::scope())
        .nest("/free", free(parts.clone()))
        .route("/text", Route::show(|_| plain_text()))
        .route(
            "/bare/:id",
            Route::show(move |nav| part(&parts, &nav, "content")),
        )
        .build()
        .unwrap()
}

const TALL: &str = r#"<div class="tall"></div>"#;

fn page(title: &str, rest: &str) -> Page<Html> {
    Page::new(Html::markup(format!(
        "<h1>{}</h1>{rest}",
        Html::text(title)
    )))
    .with_title(title)
}

fn frame(frame: Frame<'_, Html>, content: Html) -> Html {
    let nav = frame.request();
    let link = |(id, to): (&str, &str)| {
        let href = nav.href(to).unwrap();
        let is_current = href.path() == nav.location().path();
        let current = if is_current {
            r#" aria-current="page""#
        } else {
            ""
        };
        format!(r#"<a id="{id}" href="{href}"{current}><b>{id}</b></a> "#)
    };
    let links = [
        ("home", "/"),
        ("one", "/books/1"),
        ("two", "/books/2"),
        ("moved", "/moved"),
    ];
    Html::markup(format!(
        r#"<header data-mount="widget" title="header">{}
        <form action="{}"><input id="search" name="q" value="{}"></form></header>
        <main>{content}</main><aside>{}</aside>"#,
        links.map(link).concat(),
        nav.href("/search").unwrap(),
        query(nav),
        frame.slot("side").unwrap_or_default(),
    ))
}

fn query(nav: &NavigationRequest) -> Html {
    Html::text(nav.query::<String>("q").unwrap().unwrap_or_default())
}

fn book() -> Route<Html> {
    Route::fetch(async |nav| side::fetch(&format!("book {}", nav.param::<u32>("id")?)).await)
        .hand_off("book")
        .show(|nav, source| {
            let id: u32 = nav.param("id")?;
            let rest = format!(
                r##"<p id="source">{source}</p><input id="note"><a id="to-end" href="#end">End</a>
                <p data-mount="widget" title="book {id}"></p>{TALL}<p id="end">The end</p>{TALL}"##
            );
            Ok(page(&format!("Book {id}"), &rest)
                .with_meta("description", format!("About \"{id}\" </title>"))
                .with_meta("og:title", "A book")
                .with_meta("canonical", nav.location().path())
                .with_body_class(format!("book book-{id}"))
                .with_slot("side", Html::markup("<input name=aside>")))
        })
}

fn search(nav: NavigationRequest) -> Page<Html> {
    let q = query(&nav);
    let rest = format!(
        r#"<form><input id="refine" name="q" value="{q}"></form><input id="other">
        <p id="echo">{q}</p>{TALL}"#
    );
    page("Search", &rest)
}

fn names(nav: NavigationRequest) -> Page<Html> {
    let params = nav
        .params()
        .iter()
        .map(|(name, value)| format!("{name}={value};"));
    page(&params.collect::<String>(), "")
}

fn views() -> Page<Html> {
    let buttons = r#"<form><button id="show-grid" name="view" value="grid" data-switch-view="side:grid">
        <b>Grid</b></button></form><a id="show-list" href="?view=list" data-switch-view="side:list">List</a>
        <a id="show-none" href="?view=none" data-switch-view="side:none">None</a><input id="note">"#;
    let views = Views::new("list", || Html::text("list")).or("grid", || Html::text("grid"));
    page("Views", buttons).with_views("side", views)
}

fn plain_text() -> Page<Html> {
    let kind = "text/plain".parse().unwrap();
    Page::new(Html::markup("<h1>Text</h1>")).with_header("content-type".parse().unwrap(), kind)
}

/// Pages whose layout, content and slot are whatever the test says.
fn free(parts: Parts) -> Scope<Html> {
    let shared = parts.clone();
    let layout = Layout::show(move |frame: Frame<'_, Html>, content: Html| {
        let slot = frame.slot("slot").unwrap_or_default();
        let layout = part(&shared, frame.request(), "layout");
        let layout = layout.as_str().replace("{content}", content.as_str());
        Html::markup(layout.replace("{slot}", slot.as_str()))
    });
    let route = Route::show(move |nav| {
        Page::new(part(&parts, &nav, "content")).with_slot("slot", part(&parts, &nav, "slot"))
    });
    Scope::new().layout(layout).route("/:id", route)
}

fn part(parts: &Parts, nav: &NavigationRequest, name: &str) -> Html {
    Html::markup(parts(nav.location().path(), name))
}

tower_nav::path!(Chapter = "/manual/:lang/:number" { number: u8, .. });

fn chapter(nav: NavigationRequest) -> Result<Page<Html>, BoxError> {
    let Chapter { number } = nav.path_as()?;
    let next = nav.href(Chapter { number: number + 1 })?;
    let link = format!(r#"<a id="next-chapter" href="{next}">Next</a>"#);
    Ok(page(&format!("Chapter {number}"), &link))
}
