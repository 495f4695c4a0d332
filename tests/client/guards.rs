use tower_nav::{Cancel, Navigator, Redirect, Route, StatusCode};

use crate::rig::{Client, Gate, NONE, echo, site};

fn form(gate: &Gate<bool>) -> Route<String> {
    let gate = gate.clone();
    echo().can_leave(async move |from, to| {
        let to = to.map_or("closing".to_owned(), |to| to.to_string());
        gate.wait(format!("{} to {to}", from.location())).await
    })
}

#[test]
fn a_route_s_guard_can_hold_up_and_refuse_a_push() {
    let gate = Gate::new();
    let mut client = Client::start_at("/form", site().route("/form", form(&gate)), |it| it);
    for (answer, kind, stack) in [(false, "Blocked", "[/form]"), (true, "Shown", "/form [/a]")] {
        let mut navigation = client.navigator.push("/a");
        assert_eq!(client.kind(&mut navigation), "Pending");
        assert_eq!(gate.waiting(), ["/form to /a"]);
        gate.release(0, answer);
        assert_eq!(
            (client.kind(&mut navigation), client.stack().as_str()),
            (kind, stack)
        );
    }
    assert_eq!(client.push("/b"), "Shown", "the guard went with its page");
}

#[test]
fn a_refused_traversal_returns_to_the_same_entry_however_far_it_went() {
    let gate = Gate::new();
    let mut client = Client::start(site().route("/form", form(&gate)));
    client.visit(&["/a", "/b", "/c", "/d", "/e"]);
    client.traverse(-2);
    client.run(|it| it.replace("/form"));
    for delta in [-1, -3, 1, 2] {
        client.traverse(delta);
        gate.release(0, false);
        assert_eq!(
            (client.stack().as_str(), client.view().as_str()),
            ("/ /a /b [/form] /d /e", "/form")
        );
    }
}

#[test]
fn a_traversal_that_a_step_cancels_is_undone() {
    let mut client =
        Client::start(site().route("/no", echo().before(async |_| Err(Cancel.into()))));
    client.run(|it| it.push_url("/no"));
    client.push("/a");
    assert_eq!(client.run(Navigator::back), "Cancelled");
    assert_eq!(client.stack(), "/ /no [/a]");
}

#[test]
fn a_push_that_overtakes_a_traversal_goes_on_from_the_displayed_page() {
    let gate = Gate::new();
    let mut client = Client::start_at("/slow", site().route("/slow", gate.route()), |it| it);
    gate.open();
    client.settle();
    client.push("/a");
    client.traverse(-1);
    client.push("/b");
    assert_eq!(client.stack(), "/slow /a [/b]");
}

#[test]
fn guards_can_be_added_and_removed_at_run_time() {
    let mut client = Client::start(site());
    let guard = client.navigator.add_leave_guard(async |_, _| false);
    assert_eq!(
        (client.push("/a"), client.navigator.can_close()),
        ("Blocked", false)
    );
    drop(guard);
    assert_eq!(
        (client.push("/a"), client.navigator.can_close()),
        ("Shown", true)
    );
}

#[test]
fn closing_takes_a_guard_that_is_not_ready_as_a_refusal() {
    let gate = Gate::new();
    let client = Client::start_at("/form", site().route("/form", form(&gate)), |it| it);
    assert!(!client.navigator.can_close());
    assert_eq!(gate.waiting(), NONE);
}

#[test]
fn guards_are_asked_once_for_a_chain_and_not_when_the_page_is_not_left() {
    let gate = Gate::new();
    let old = echo().before(async |_| Err(Redirect::to("/new").into()));
    let mut client = Client::start_at(
        "/form",
        site().route("/form", form(&gate)).route("/old", old),
        |it| it,
    );
    let kinds = [
        client.run(Navigator::refresh),
        client.push("#part"),
        client.run(|it| it.replace_url("?a")),
    ];
    assert_eq!(kinds, ["Shown"; 3]);

    let mut navigation = client.navigator.push("/old");
    client.settle();
    gate.release(0, true);
    assert_eq!(client.kind(&mut navigation), "Redirected");
}

#[test]
fn an_error_page_does_not_have_the_guard_of_the_route_that_failed() {
    let broken = echo()
        .before(async |_| Err("down".into()))
        .can_leave(async |_, _| false);
    let router = site()
        .route("/x", broken)
        .error_view(StatusCode::INTERNAL_SERVER_ERROR, |_, _| String::new());
    let mut client = Client::start(router);
    assert_eq!([client.push("/x"), client.push("/a")], ["Shown", "Shown"]);
}

#[test]
fn a_guard_that_panics_fails_the_navigation_and_not_the_navigator() {
    let mut client = Client::start(site());
    let guard = client
        .navigator
        .add_leave_guard(async |_, _| panic!("in a guard"));
    assert_eq!(client.push("/a"), "Failed");
    drop(guard);
    assert_eq!(client.push("/a"), "Shown");
}
