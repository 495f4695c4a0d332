//! Very many of one thing. `cargo bench --bench pipeline` shows how their cost grows.

use std::sync::Arc;

use futures_util::FutureExt;
use tower_nav::server::Assets;
use tower_nav::{Html, Layout, NavigationRequest, Page, Route, Router, step_fn};

use crate::support::http::{get, name, request, send, service, value};

const MANY: usize = 10_000;

#[tokio::test]
async fn every_call_and_every_once_keeps_its_cookie_in_order() {
    let route = Route::fetch(async |nav| {
        for n in 0..MANY {
            let set = move |nav: NavigationRequest| async move {
                nav.append_header(name("set-cookie"), value(&format!("n{n}=1")));
            };
            match n % 2 {
                0 => nav.call(step_fn(move |nav| set(nav).map(Ok))).await?,
                _ => nav.once(&Arc::new(n), set).await,
            }
        }
        Ok(())
    });
    let service = service(Router::builder().route("/", route.show(|_, ()| Html::default())));

    let expected = Vec::from_iter((0..MANY).map(|n| format!("n{n}=1")));
    assert_eq!(get(&service, "/").await.header("set-cookie"), expected);
}

#[tokio::test]
async fn links_and_meta_tags_are_each_there_once() {
    let with_head = |view, content: &str| {
        (0..MANY).fold(Page::new(view), |page, n| {
            page.with_stylesheet(format!("/{n}.css"))
                .with_meta(format!("n{n}"), content)
        })
    };
    let route = Route::show(move |_| {
        let page = with_head(Html::default(), "page").with_stylesheet("/9999.css");
        page.with_meta("n3", "again").with_meta("n9000", "again")
    });
    let layout = Layout::show(move |_, content| with_head(content, "layout"));
    let reply = get(
        &service(Router::builder().layout(layout).route("/", route)),
        "/",
    )
    .await;

    let links = Vec::from_iter((0..MANY).map(|n| format!("/{n}.css")));
    assert_eq!(reply.attributes("link", "href"), links);
    let mut contents = vec!["page"; MANY - 2];
    contents.extend(["again"; 2]);
    assert_eq!(reply.attributes("meta[name^=n]", "content"), contents);
}

#[tokio::test]
async fn a_file_among_many_is_found_and_can_be_replaced() {
    let add = |assets: Assets, n: usize| assets.file(&format!("{n}.txt"), n.to_string());
    let assets = (0..MANY)
        .fold(Assets::new("/assets"), add)
        .file("7.txt", "new");

    for (file, content) in [("7.txt", "new"), ("9999.txt", "9999")] {
        assert_eq!(
            send(&assets, request("GET", &assets.url(file)))
                .await
                .text(),
            content
        );
    }
}
