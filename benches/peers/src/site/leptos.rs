//! The page as a Leptos app: nested routes, a resource for each fetch, and the whole page sent at once.

use axum::middleware::from_fn;
use http::request::Parts;
use leptos::prelude::*;
use leptos_axum::{LeptosRoutes, generate_route_list};
use leptos_router::components::{Outlet, ParentRoute, Route, Router, Routes};
use leptos_router::{SsrMode, path};
use tokio::time::timeout;

use super::LIMIT;
use super::data::{self, Data, InMemory, User};

pub fn app(rows: usize) -> axum::Router {
    let options = LeptosOptions::builder().output_name("site").build();
    let routes = generate_route_list(move || view! { <App rows /> });
    let shell = move || {
        view! {
            <!DOCTYPE html>
            <html>
                <head>
                    <meta charset="utf-8" />
                    <meta name="viewport" content="width=device-width, initial-scale=1" />
                    <title>"Books"</title>
                </head>
                <body><App rows /></body>
            </html>
        }
    };
    axum::Router::new()
        .leptos_routes(&options, routes, shell)
        .layer(from_fn(super::axum::guard))
        .with_state(options)
}

#[component]
fn App(rows: usize) -> impl IntoView {
    view! {
        <Router>
            <Routes fallback=|| "Not found">
                <ParentRoute path=path!("") view=Site ssr=SsrMode::Async>
                    <ParentRoute path=path!("books") view=Catalogue>
                        <Route path=path!("") view=move || view! { <Table rows /> } />
                    </ParentRoute>
                </ParentRoute>
            </Routes>
        </Router>
    }
}

#[component]
fn Site() -> impl IntoView {
    let shop = Resource::new(
        || (),
        async |()| timeout(LIMIT, InMemory { rows: 0 }.shop()).await.ok(),
    );
    let user = use_context::<Parts>().and_then(|it| it.extensions.get::<User>().cloned());
    let link = |item: String| view! { <a href=format!("/{item}")>{item.clone()}</a> };
    let menu = move || {
        Suspend::new(async move {
            let shop = shop.await?;
            Some(view! { <b>{shop.name}</b> {shop.menu.into_iter().map(link).collect_view()} })
        })
    };
    view! {
        <header><Suspense>{menu}</Suspense><i>{user.map(|it| it.name)}</i></header>
        <main><Outlet /></main>
    }
}

#[component]
fn Catalogue() -> impl IntoView {
    let genres = Resource::new(
        || (),
        async |()| timeout(LIMIT, InMemory { rows: 0 }.genres()).await.ok(),
    );
    let items = move || {
        Suspend::new(async move {
            Some(
                genres
                    .await?
                    .into_iter()
                    .map(|it| view! { <li>{it}</li> })
                    .collect_view(),
            )
        })
    };
    view! {
        <aside><ul><Suspense>{items}</Suspense></ul></aside>
        <section><Outlet /></section>
    }
}

#[component]
fn Table(rows: usize) -> impl IntoView {
    let books = Resource::new(
        || (),
        move |()| async move { timeout(LIMIT, InMemory { rows }.books()).await.ok() },
    );
    let row = |book: data::Book| {
        view! {
            <tr>
                <td><a href=format!("/books/{}", book.id)>{book.title}</a></td>
                <td>{book.author}</td>
                <td>{book.cents}</td>
            </tr>
        }
    };
    let rows =
        move || Suspend::new(async move { Some(books.await?.into_iter().map(row).collect_view()) });
    view! { <table><Suspense>{rows}</Suspense></table> }
}
