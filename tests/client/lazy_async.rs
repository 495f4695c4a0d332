use tower_nav::{Route, RouterBuilder, Scope};

use crate::rig::{Client, Gate, Log, echo, site};

/// The load of `/admin` succeeds if its gate is released with `true`.
fn admin(log: &Log, gate: &Gate<bool>) -> RouterBuilder<String> {
    let (log, gate) = (log.clone(), gate.clone());
    site().nest_lazy_async("/admin", async move || {
        log.push("load");
        if !gate.wait("load").await {
            return Err("offline".into());
        }
        let (open, close) = (log.clone(), log.clone());
        let open = async move |_| {
            open.push("open");
            Ok(7_u8)
        };
        Ok(Scope::new()
            .state_with_close(open, move |_| close.push("close"))
            .prepare(async move |nav| {
                log.push(format!("prepare {}", nav.get::<u8>()?));
                Ok(())
            })
            .route(
                "/users",
                Route::show(|nav| Ok(nav.get::<u8>()?.to_string())),
            )
            .route(
                "/draft",
                echo().can_leave(async |_, to| to.is_some_and(|it| it.path() == "/")),
            ))
    })
}

#[test]
fn the_old_page_stays_while_it_loads_and_then_state_and_leave_guards_work() {
    let (log, gate) = (Log::default(), Gate::new());
    let mut client = Client::start(admin(&log, &gate));
    assert_eq!(
        (client.push("/admin/users"), client.view()),
        ("Pending", "/".into())
    );
    gate.release(0, true);
    assert_eq!(client.view(), "7");
    assert_eq!(client.push("/admin/draft"), "Shown");
    assert_eq!([client.push("/a"), client.push("/")], ["Blocked", "Shown"]);
    assert_eq!(
        log.take(),
        ["load", "open", "prepare 7", "prepare 7", "close"]
    );
}

#[test]
fn a_failed_load_leaves_the_page_and_the_next_navigation_tries_again() {
    let (log, gate) = (Log::default(), Gate::new());
    let mut client = Client::start(admin(&log, &gate));
    for (is_online, kind, stack) in [
        (false, "Failed", "[/]"),
        (true, "Shown", "/ [/admin/users]"),
    ] {
        let mut navigation = client.navigator.push("/admin/users");
        client.settle();
        gate.release(0, is_online);
        assert_eq!(
            (client.kind(&mut navigation), client.stack()),
            (kind, stack.into())
        );
    }
}
