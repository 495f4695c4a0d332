use futures_util::future::join_all;
use tower::buffer::BufferLayer;
use tower_nav::{BoxError, Layout, NavigationRequest, Page, Route, Router, Slot};

use crate::support::{error, sleep, status, visit};

#[derive(Clone)]
struct Data(u64);

#[derive(Clone)]
struct State(u64);

#[derive(Clone, Default)]
struct Theme(u64);

/// The visitor's number, after a wait that shuffles the visitors anew for each step.
async fn visitor(nav: &NavigationRequest, step: u64) -> Result<u64, BoxError> {
    let number: u64 = nav.param("visitor")?;
    sleep(fastrand::Rng::with_seed(number * 10 + step).u64(..50)).await;
    Ok(number)
}

#[tokio::test(start_paused = true)]
async fn a_thousand_concurrent_visitors_never_see_each_others_data() {
    let layout = Layout::fetch(async |nav| visitor(&nav, 0).await).show(|frame, content| {
        let nav = frame.request();
        let (data, state, theme) = (
            nav.get::<Data>()?,
            nav.get::<State>()?,
            nav.layout_data::<Theme>(),
        );
        let (fetched, slot) = (frame.data(), frame.slot("side").unwrap());
        Ok(format!(
            "{content} {fetched} {slot} {} {} {}",
            data.0, state.0, theme.0
        ))
    });
    let route = Route::fetch(async |nav| match visitor(&nav, 1).await? {
        number if number % 10 == 0 => Err(error(404)),
        number => Ok(number),
    })
    .show(|_, number| Page::new(number.to_string()).with_layout_data(Theme(number)));
    let router = Router::builder()
        .layer(BufferLayer::new(16))
        .before(async |nav| {
            visitor(&nav, 2)
                .await
                .map(|number| nav.insert(Data(number)))
        })
        .state(async |nav| visitor(&nav, 3).await.map(State))
        .slot(
            "side",
            Slot::fetch(async |nav| visitor(&nav, 4).await).show(|_, number| number.to_string()),
        )
        .layout(layout)
        .route("/:visitor", route)
        .error_view(status(404), |_, _| "none".to_owned())
        .build()
        .unwrap();

    let visits = (1..=1000).map(|n| tokio::spawn(visit(&router, &format!("/{n}"))));
    for (n, ended) in (1..).zip(join_all(visits).await) {
        let expected = match n % 10 {
            0 => format!("404 none {n} {n} {n} {n} 0"),
            _ => format!("200 {n} {n} {n} {n} {n} {n}"),
        };
        assert_eq!(ended.unwrap(), expected);
    }
}
