use maud::html;
use tower::{ServiceBuilder, service_fn};
use tower_nav::server::HttpService;
use tower_nav::{
    BoxError, Html, IntoPage, Invalid, Layout, NavigationRequest, Redirect, Route, Router, Scope,
    Slot,
};
use tower_nav_middleware::analytics::{AnalyticsLayer, Event};
use tower_nav_middleware::auth::{SessionLayer, Visitor, require_login, signed_in};
use tower_nav_middleware::cache::CacheLayer;
use tower_nav_middleware::flash::FlashLayer;
use tower_nav_middleware::timeout::TimeoutLayer;
use tower_nav_middleware::trace::TraceLayer;

use super::LIMIT;
use super::data::{self, Book, BookForm, Data, User};

impl Visitor for User {}

/// The middleware that is added to the page's own.
#[derive(Clone, Copy, PartialEq)]
pub enum Extra {
    Trace,
    Analytics,
    Flash,
    Cache,
}

pub fn app(data: impl Data, extras: &[Extra]) -> Result<HttpService, BoxError> {
    let mut router = Router::builder();
    for extra in extras {
        router = match extra {
            Extra::Trace => router.layer(TraceLayer::new()),
            Extra::Analytics => {
                router.layer(AnalyticsLayer::new(service_fn(async |_: Vec<Event>| {
                    Ok::<_, BoxError>(())
                })))
            }
            Extra::Flash => router.layer(FlashLayer::new()),
            Extra::Cache => router,
        };
    }
    let (site, catalogue) = (site(data.clone()), catalogue(data.clone()));
    let books = Route::fetch(async |_| Ok(data.books().await));
    let books = match extras.contains(&Extra::Cache) {
        true => {
            let stack = ServiceBuilder::new().layer(CacheLayer::public());
            let books = books.layer(stack.layer(TimeoutLayer::new(LIMIT)));
            books.hand_off("books").show(table)
        }
        false => books
            .layer(TimeoutLayer::new(LIMIT))
            .hand_off("books")
            .show(table),
    };
    let session =
        async |nav: NavigationRequest| Ok(nav.http().and_then(|it| data::user(&it.headers)));
    let router = router
        .layer(SessionLayer::new(session))
        .before(require_login)
        .layout(site)
        .nest("/books", catalogue.route("/", books.action(save)));
    Ok(HttpService::new(router.build()?))
}

fn site(data: impl Data) -> Layout<Html> {
    Layout::fetch(async |_| Ok(data.shop().await))
        .layer(TimeoutLayer::new(LIMIT))
        .hand_off("shop")
        .show(|frame, content| {
            let (shop, user) = (frame.data(), signed_in::<User>(frame.request())?);
            Ok(html! {
                header {
                    b { (shop.name) }
                    @for item in &shop.menu { a href={ "/" (item) } { (item) } }
                    i { (user.name) }
                }
                main { (content) }
            })
        })
}

fn catalogue(data: impl Data) -> Scope<Html> {
    let genres = Slot::fetch(async |_| Ok(data.genres().await))
        .layer(TimeoutLayer::new(LIMIT))
        .hand_off("genres")
        .show(|_, genres| html! { ul { @for genre in &genres { li { (genre) } } } });
    let layout = Layout::show(|frame, content| {
        html! {
            aside { (frame.slot("genres").unwrap_or_default()) }
            section { (content) }
        }
    });
    Scope::new().layout(layout).slot("genres", genres)
}

fn table(_: NavigationRequest, books: Vec<Book>) -> impl IntoPage<View = Html> {
    let view = html! {
        table {
            @for book in &books {
                tr {
                    td { a href={ "/books/" (book.id) } { (book.title) } }
                    td { (book.author) }
                    td { (book.cents) }
                }
            }
        }
    };
    view.into_page().map(|page| page.with_title("Books"))
}

async fn save(_: NavigationRequest, form: BookForm) -> Result<Redirect, BoxError> {
    match data::is_valid(&form) {
        true => Ok(Redirect::to("/books")),
        false => Err(Invalid::field("title", "Fill in every field.").into()),
    }
}
