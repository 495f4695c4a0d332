//! `Flash::show`.

use tower_nav::Invalid;

use super::*;

fn site(upstream: Upstream) -> Router<Html> {
    let layout = Layout::fetch_service(upstream).show(|frame, content: Html| {
        let flash = Flash::received(frame.request());
        let flash = Html::text(flash.as_ref().map_or("-", Flash::text));
        Html::from_iter([content, ":".into(), flash])
    });
    let welcome = text("welcome").after(async |nav, page| {
        Flash::info("Hello").show(&nav);
        Ok(page)
    });
    let failing = |then: fn() -> BoxError| {
        let fail = async |_| Err(failure(503));
        text("").before(fail).on_error(async move |nav, _| {
            Flash::error("Sorry").show(&nav);
            Err(then())
        })
    };
    let refuse = async |nav, ()| -> Result<(), BoxError> {
        Flash::warning("Check it").show(&nav);
        Err(Invalid::field("name", "No.").into())
    };
    Router::builder()
        .layer(FlashLayer::new())
        .layout(layout)
        .route("/", text("home").action(refuse))
        .route("/welcome", welcome.clone())
        .route("/twice", welcome.before(save))
        .route("/stay", failing(|| Cancel.into()))
        .route("/fail", failing(|| failure(503)))
        .route("/leave", failing(|| Redirect::to("/").into()))
        .build()
        .unwrap()
}

#[tokio::test(start_paused = true)]
async fn an_after_filters_message_is_on_the_page_being_made_and_on_no_other() {
    let router = site(Upstream::counting());
    let answer = get(&router, "/welcome").await;
    assert_eq!(
        (answer.text(), answer.header("set-cookie")),
        ("welcome:Hello".into(), None)
    );
    assert_eq!(answer.header("cache-control"), Some("no-store"));

    let navigator = client(&router, "/welcome").await;
    assert_eq!(shown(&navigator), "welcome:Hello");
    navigator.push("/").await;
    assert_eq!(shown(&navigator), "home:-");
}

#[tokio::test(start_paused = true)]
async fn it_takes_the_place_of_one_that_was_waiting() {
    let router = site(Upstream::counting());
    let answer = get_with(
        &router,
        "/welcome",
        &[("cookie", "tower_nav_flash=1.info.Old")],
    )
    .await;
    assert_eq!(answer.text(), "welcome:Hello");
    assert!(answer.header("set-cookie").unwrap().contains("Max-Age=0"));

    let navigator = client(&router, "/").await;
    Flash::info("Old").send_to(&navigator);
    for (url, expected) in [("/welcome", "welcome:Hello"), ("/", "home:-")] {
        navigator.push(url).await;
        assert_eq!(shown(&navigator), expected);
    }
}

#[tokio::test(start_paused = true)]
async fn a_handlers_message_is_on_the_page_that_stays_with_nothing_fetched() {
    for url in ["/stay", "/fail"] {
        let upstream = Upstream::counting();
        let navigator = client(&site(upstream.clone()), "/").await;
        navigator.push(url).await;
        assert_eq!(
            (shown(&navigator), upstream.calls()),
            ("home:Sorry".into(), 1)
        );
        navigator.refresh().await;
        assert_eq!(shown(&navigator), "home:-");
    }
}

#[tokio::test(start_paused = true)]
async fn where_no_page_can_have_it_it_waits_for_the_next() {
    let router = site(Upstream::counting());
    for url in ["/stay", "/fail", "/leave"] {
        let answer = get(&router, url).await;
        assert!(
            answer.header("set-cookie").unwrap().contains("Sorry"),
            "{url}"
        );
        let navigator = client(&router, url).await;
        if url != "/leave" {
            navigator.push("/").await;
        }
        assert_eq!(shown(&navigator), "home:Sorry", "{url}");
    }
}

#[tokio::test(start_paused = true)]
async fn an_actions_message_is_on_its_refused_form_once() {
    let navigator = client(&site(Upstream::counting()), "/").await;
    navigator.submit("/", [("name", "")]).await;
    assert_eq!(shown(&navigator), "home:Check it");
    navigator.refresh().await;
    assert_eq!(shown(&navigator), "home:-");
}

#[tokio::test(start_paused = true)]
async fn it_takes_the_place_of_one_that_the_same_navigation_sent() {
    let router = site(Upstream::counting());
    let answer = get(&router, "/twice").await;
    assert_eq!(
        (answer.text(), answer.header("set-cookie")),
        ("welcome:Hello".into(), None)
    );
    let navigator = client(&router, "/twice").await;
    navigator.push("/").await;
    assert_eq!(shown(&navigator), "home:-");
}

#[tokio::test(start_paused = true)]
async fn that_of_a_layouts_fetch_shows_once_though_the_layout_is_kept() {
    let upstream = Upstream::new(|_, nav| {
        Flash::info("First").show(nav);
        Ok(String::new())
    });
    let navigator = client(&site(upstream), "/").await;
    assert_eq!(shown(&navigator), "home:First");
    Flash::info("Second").send_to(&navigator);
    for (url, expected) in [("/?2", "home:Second"), ("/?3", "home:-")] {
        navigator.push(url).await;
        assert_eq!(shown(&navigator), expected);
    }
}
