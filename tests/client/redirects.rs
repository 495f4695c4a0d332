use futures_util::FutureExt;
use tower_nav::navigator::Completion;
use tower_nav::{Redirect, Route};

use crate::rig::{Client, echo, site};

fn redirect(to: Redirect) -> Route<String> {
    echo().before(async move |_| Err(to.into()))
}

#[test]
fn redirects_are_followed_and_leave_no_entries() {
    let router = site()
        .route("/1", redirect(Redirect::to("/2")))
        .route("/2", redirect(Redirect::to("/end")));
    let mut client = Client::start_at("/1", router, |it| it);
    assert_eq!(client.stack(), "[/end]");
    client.push("/a");
    assert_eq!(client.push("/1#part"), "Redirected");
    assert_eq!(client.stack(), "/end /a [/end#part]");
    assert_eq!(client.push("/b/"), "Redirected");
    assert_eq!(client.stack(), "/end /a /end#part [/b]");
}

#[test]
fn a_redirect_on_a_traversal_replaces_that_entry() {
    let mut client = Client::start(site().route("/old", redirect(Redirect::to("/new"))));
    client.run(|it| it.push_url("/old"));
    client.push("/a");
    client.traverse(-1);
    assert_eq!(
        (client.view().as_str(), client.stack().as_str()),
        ("/new", "/ [/new] /a")
    );
}

#[test]
fn a_redirect_can_ask_for_an_entry_of_its_own() {
    let mut client = Client::start_at(
        "/old",
        site().route("/old", redirect(Redirect::to("/new").push())),
        |it| it,
    );
    assert_eq!(client.stack(), "/old [/new]");
}

#[test]
fn a_loop_is_an_error_that_shows_the_chain() {
    let router = site()
        .route("/a", redirect(Redirect::to("/b")))
        .route("/b", redirect(Redirect::to("/a")));
    let mut client = Client::start_at("/", router, |it| it.max_redirects(3));
    let navigation = client.navigator.push("/a");
    client.settle();
    let Some(Completion::Failed(error)) = navigation.now_or_never() else {
        panic!("did not fail")
    };
    assert!(
        error
            .to_string()
            .ends_with("more than 3 redirects: /a -> /b -> /a -> /b -> /a"),
        "{error}"
    );
    assert_eq!(client.stack(), "[/]");
}

#[test]
fn twenty_redirects_are_followed_by_default_and_no_more() {
    let countdown = echo().before(async |nav| match nav.param::<u32>("n")? {
        0 => Ok(()),
        n => Err(Redirect::to(format!("/n/{}", n - 1)).into()),
    });
    let mut client = Client::start(site().route("/n/:n", countdown));
    assert_eq!(
        [client.push("/n/20"), client.push("/n/21")],
        ["Redirected", "Failed"]
    );
}

#[test]
fn only_an_external_redirect_leaves_the_app() {
    let router = site()
        .route("/sneak", redirect(Redirect::to("https://other.test/")))
        .route("/out", redirect(Redirect::external("https://other.test/")));
    let mut client = Client::start(router);
    assert_eq!(
        (client.push("/sneak"), client.history.left_for()),
        ("Failed", None)
    );
    assert_eq!(client.push("/out"), "Redirected");
    assert_eq!(client.history.left_for().unwrap(), "https://other.test/");
    assert_eq!(client.stack(), "[/]");
}
