use super::*;

#[tokio::test(start_paused = true)]
async fn a_message_survives_a_redirect_and_shows_once() {
    let navigator = client(&site(), "/other").await;
    navigator.push("/save?then=/").await;
    assert_eq!(shown(&navigator), "success: Saved");
    navigator.push("/other").await;
    assert_eq!(shown(&navigator), "-");
    navigator.back().await;
    assert_eq!(shown(&navigator), "-");
}

#[tokio::test(start_paused = true)]
async fn it_waits_through_further_redirects_and_shows_on_an_error_page() {
    let navigator = client(&site(), "/").await;
    for then in ["/moved", "/nope", "/other"] {
        navigator.push(format!("/save?then={then}")).await;
        assert_eq!(shown(&navigator), "success: Saved", "{then}");
        navigator.refresh().await;
        assert_eq!(shown(&navigator), "-", "{then}");
    }
}

#[tokio::test(start_paused = true)]
async fn an_error_handler_can_send_one() {
    assert_eq!(shown(&client(&site(), "/broken").await), "error: Sorry");
}

#[tokio::test(start_paused = true)]
async fn a_preload_a_cancel_and_an_overtaken_navigation_do_not_use_it_up() {
    let navigator = client(&site(), "/").await;
    Flash::info("Hello").send_to(&navigator);
    navigator.preload("/other");
    navigator.push("/stay").await;
    drop(navigator.push("/slow"));
    pass(10).await;
    navigator.push("/other").await;
    assert_eq!(shown(&navigator), "info: Hello");
}

#[tokio::test(start_paused = true)]
async fn a_preload_and_an_overtaken_navigation_send_nothing() {
    let navigator = client(&site(), "/").await;
    navigator.preload("/save?then=/");
    drop(navigator.push("/save/slowly"));
    pass(10).await;
    navigator.push("/other").await;
    assert_eq!(shown(&navigator), "-");
}

#[tokio::test(start_paused = true)]
async fn what_a_preloaded_fetch_sent_goes_out_when_its_link_is_followed() {
    let navigator = client(&site(), "/").await;
    navigator.preload("/save/in-fetch");
    pass(10).await;
    navigator.push("/save/in-fetch").await;
    assert_eq!(shown(&navigator), "-");
    navigator.push("/").await;
    assert_eq!(shown(&navigator), "success: Saved");
}

#[tokio::test(start_paused = true)]
async fn one_sent_while_another_is_on_its_way_is_kept_for_the_next_page() {
    let navigator = client(&site(), "/").await;
    Flash::info("Hello").send_to(&navigator);
    let slow = navigator.push("/slow");
    pass(10).await;
    Flash::info("Hello").send_to(&navigator);
    slow.await;
    navigator.push("/").await;
    assert_eq!(shown(&navigator), "info: Hello");
}

#[tokio::test(start_paused = true)]
async fn sessions_on_one_router_do_not_see_each_others_messages() {
    let router = site();
    let ada = client(&router, "/save").await;
    assert_eq!(shown(&client(&router, "/").await), "-");
    assert_eq!(get(&router, "/").await.text(), "-");
    ada.push("/").await;
    assert_eq!(shown(&ada), "success: Saved");
}

#[tokio::test(start_paused = true)]
async fn the_first_load_shows_what_the_server_showed_and_then_it_is_gone() {
    let cookie = [("cookie", "tower_nav_flash=1.warning.Careful")];
    let served = get_with(&site(), "/", &cookie).await;
    let navigator = client_with_hand_off(&site(), "/", &served.hand_off()).await;
    assert_eq!(shown(&navigator), "warning: Careful");
    navigator.refresh().await;
    assert_eq!(shown(&navigator), "-");
}

#[tokio::test(start_paused = true)]
async fn an_error_page_that_does_not_get_it_does_not_use_it_up() {
    let show = |nav| Html::text(Flash::received(&nav).as_ref().map_or("-", Flash::text));
    let router = Router::builder()
        .layer(FlashLayer::new())
        .before(async |nav| nav.query::<u32>("page").map(drop).map_err(Into::into))
        .route("/", Route::show(show))
        .error_view(StatusCode::BAD_REQUEST, move |nav, _| show(nav));
    let navigator = client(&router.build().unwrap(), "/").await;
    Flash::info("Hello").send_to(&navigator);
    for (url, expected) in [("/?page=x", "-"), ("/", "Hello")] {
        navigator.push(url).await;
        assert_eq!(shown(&navigator), expected);
    }
}
