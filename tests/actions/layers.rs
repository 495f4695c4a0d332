//! Layers around the actions of a scope, and actions that may be repeated.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use tower::limit::ConcurrencyLimitLayer;
use tower::retry::RetryLayer;
use tower::{Layer, ServiceBuilder};
use tower_nav::{
    AroundLayer, BoxError, Ending, Html, Invalid, NavigationRequest, Redirect, Route, Router,
    Scope, Submission, action_fn, around,
};

use crate::support::http::*;
use crate::support::{Retries, Trace, error, ms, refuse, sleep};

/// Its first `failures` commits fail.
fn transaction(trace: &Trace, failures: u8) -> AroundLayer<Redirect> {
    let (trace, commits) = (trace.clone(), Arc::new(AtomicU8::new(0)));
    around(async move |nav, next| {
        trace.push("begin");
        sleep(10).await;
        let result = next.run(nav).await;
        sleep(10).await;
        trace.push(match &result {
            Ok(_) if commits.fetch_add(1, Relaxed) < failures => return Err(error(503)),
            Ok(_) => "commit".to_owned(),
            Err(error) if error.is::<Invalid>() => "invalid".to_owned(),
            Err(error) => format!("{:?}", Ending::of(&**error)),
        });
        result
    })
}

/// Sets a cookie with the number of its call, and fails as often as the form says.
fn counting(
    trace: &Trace,
) -> impl Fn(NavigationRequest, Submission) -> std::future::Ready<Result<(), BoxError>> + Clone + use<>
{
    let (trace, calls) = (trace.clone(), Arc::new(AtomicU8::new(0)));
    move |nav, form| {
        let (call, trace) = (calls.fetch_add(1, Relaxed), trace.clone());
        nav.append_header(name("set-cookie"), value(&format!("call={call}")));
        nav.after_action(move |ending| trace.push(format!("{call} {ending:?}")));
        let failures = form.value("failures").map_or(0, |it| it.parse().unwrap());
        std::future::ready(if call < failures {
            Err(error(502))
        } else {
            Ok(())
        })
    }
}

#[tokio::test(start_paused = true)]
async fn the_layer_sees_the_actions_own_result_and_nothing_else() {
    let trace = Trace::default();
    let route = html("")
        .named_action("save", async |_, ()| Ok(()))
        .named_action("move", async |_, ()| Ok(Redirect::to("/")))
        .named_action("refuse", async |_, ()| refuse())
        .named_action(
            "parse",
            async |_, _: std::collections::BTreeMap<String, u8>| Ok(()),
        )
        .named_action("raise", async |_, ()| {
            Err::<(), _>(Redirect::to("/login").into())
        })
        .named_action("fail", async |_, ()| Err::<(), _>(error(409)))
        .named_action("panic", async |_, ()| -> Result<(), _> {
            panic!("on purpose")
        });
    let builder = Router::builder()
        .nest_lazy("/in", move || Scope::new().route("/", route.clone()))
        .action_layer(transaction(&trace, 0));
    let service = service(builder);

    for (action, status, seen) in [
        ("save", 303, "commit"),
        ("move", 303, "commit"),
        ("refuse", 422, "invalid"),
        ("parse", 422, "invalid"),
        ("raise", 303, "Redirected(303)"),
        ("fail", 409, "Failed(409)"),
        ("panic", 500, "Failed(500)"),
    ] {
        assert_eq!(
            post(&service, "/in", &format!("_action={action}&n=x"))
                .await
                .status,
            status
        );
        assert_eq!(trace.take(), ["begin", seen]);
    }
    assert_eq!(
        (
            get(&service, "/in").await.status,
            post(&service, "/in", "_action=none").await.status
        ),
        (200, 400)
    );
    assert_eq!(trace.take(), [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn layers_nest_from_the_root_inward_and_a_scopes_limit_is_shared() {
    let trace = Trace::default();
    let noting = |name: &'static str| {
        let trace = trace.clone();
        around(async move |nav, next| {
            trace.push(name);
            next.run(nav).await
        })
    };
    let route = html("")
        .action(trace.action(|| Ok(())))
        .action_layer(noting("route"));
    let scope = Scope::new()
        .action_layer(ConcurrencyLimitLayer::new(1))
        .action_layer(noting("scope"));
    let builder = Router::builder().merge(scope.route("/a", route.clone()).route("/b", route));
    let service = service(builder);

    tokio::join!(post(&service, "/a", ""), post(&service, "/b", ""));
    assert_eq!(trace.take(), ["scope", "route", "begun", "ended"].repeat(2));
}

#[tokio::test(start_paused = true)]
async fn the_layer_goes_on_to_its_end_wherever_the_visitor_hangs_up() {
    let trace = Trace::default();
    let builder = Router::builder().action_layer(transaction(&trace, 0));
    let service = service(builder.route("/", html("").action(trace.action(|| Ok(())))));
    for patience in [5, 50, 115] {
        assert!(
            tokio::time::timeout(ms(patience), post(&service, "/", ""))
                .await
                .is_err()
        );
        sleep(200).await;
        assert_eq!(trace.take(), ["begin", "begun", "ended", "commit"]);
    }
}

#[tokio::test(start_paused = true)]
async fn if_the_commit_fails_nothing_that_the_success_wrote_is_sent() {
    let apologise = || {
        around(async |nav, next| {
            nav.append_header(name("set-cookie"), value("outer=1"));
            next.run(nav).await
        })
    };
    for is_service in [false, true] {
        let trace = Trace::default();
        let route = match is_service {
            true => html("").action_service(action_fn(counting(&trace))),
            false => html("").action(counting(&trace)),
        };
        let builder = Router::builder()
            .action_layer(apologise())
            .action_layer(transaction(&trace, 1));
        let service = service(builder.route("/", route));

        let failed = post(&service, "/", "").await;
        assert_eq!(
            (failed.status, failed.header("set-cookie")),
            (503, vec!["outer=1"])
        );
        assert_eq!(
            post(&service, "/", "").await.header("set-cookie"),
            ["outer=1", "call=1"]
        );
        // An action's own failure keeps its cookies, as it does with no layer.
        assert_eq!(
            post(&service, "/", "failures=9").await.header("set-cookie"),
            ["outer=1", "call=2"]
        );
        assert_eq!(
            trace.take(),
            [
                "begin",
                "0 Undone",
                "begin",
                "commit",
                "1 Succeeded",
                "begin",
                "Failed(502)",
                "2 Failed"
            ]
        );
    }
}

/// The status, the cookies and the hooks that ran, with a retry in each place where one can be.
async fn retried(is_repeatable: bool, failed_commits: u8, form: &str) -> Vec<String> {
    let mut results = Vec::new();
    for place in ["route", "action_layer", "stack", "service"] {
        let (trace, retry) = (Trace::default(), RetryLayer::new(Retries(2)));
        let (action, transaction) = (
            action_fn(counting(&trace)),
            transaction(&Trace::default(), failed_commits),
        );
        let action = if is_repeatable {
            action.repeatable()
        } else {
            action
        };
        let route: Route<Html> = match place {
            "route" => html("")
                .layer(retry)
                .action_layer(transaction)
                .action_service(action),
            "action_layer" => html("")
                .action_layer(retry)
                .action_layer(transaction)
                .action_service(action),
            "stack" => html("")
                .action_layer(ServiceBuilder::new().layer(retry).layer(transaction))
                .action_service(action),
            _ if failed_commits > 0 => continue,
            _ => html("").action_service(retry.layer(action)),
        };
        let reply = post(&service(Router::builder().route("/", route)), "/", form).await;
        results.push(format!(
            "{} {:?} {:?}",
            reply.status,
            reply.header("set-cookie"),
            trace.take().iter().max()
        ));
    }
    results
}

#[tokio::test(start_paused = true)]
async fn a_retry_runs_an_action_again_only_if_that_is_repeatable() {
    assert_eq!(
        retried(false, 0, "failures=1").await,
        [r#"502 ["call=0"] Some("0 Failed")"#; 4]
    );
    assert_eq!(
        retried(true, 0, "failures=1").await,
        [r#"303 ["call=1"] Some("1 Succeeded")"#; 4]
    );
    assert_eq!(
        retried(true, 0, "failures=9").await,
        [r#"502 ["call=2"] Some("2 Failed")"#; 4]
    );
    assert_eq!(
        retried(true, 0, "").await,
        [r#"303 ["call=0"] Some("0 Succeeded")"#; 4]
    );
}

#[tokio::test(start_paused = true)]
async fn after_a_failed_commit_a_retry_saves_the_action_or_fails() {
    assert_eq!(
        retried(true, 1, "").await,
        [r#"303 ["call=1"] Some("1 Succeeded")"#; 3]
    );
    assert_eq!(
        retried(false, 1, "").await,
        [503, 500, 500].map(|it| format!(r#"{it} [] Some("0 Undone")"#))
    );
}

#[tokio::test(start_paused = true)]
async fn a_repeatable_action_is_not_run_beside_itself_or_after_it_has_refused_its_form() {
    let trace = Trace::default();
    let fails_once = Arc::new(AtomicU8::new(0));
    let route = Route::show(move |_| match fails_once.fetch_add(1, Relaxed) {
        0 => Err(error(503)),
        _ => Ok(Html::default()),
    });
    let route = route
        .layer(ServiceBuilder::new().retry(Retries(3)).timeout(ms(60)))
        .action_service(action_fn(trace.action(refuse)).repeatable());
    assert_eq!(
        post(&service(Router::builder().route("/", route)), "/", "")
            .await
            .status,
        422
    );
    assert_eq!(trace.take(), ["begun", "ended"]);
}

#[tokio::test]
async fn outside_an_action_a_hook_runs_at_once() {
    let (nav, trace) = (NavigationRequest::parse("/").unwrap(), Trace::default());
    let own = trace.clone();
    nav.with_submission([("a", "1")])
        .after_action(move |_| own.push("ran"));
    assert_eq!(trace.take(), ["ran"]);
}

#[tokio::test(start_paused = true)]
async fn a_layer_that_makes_a_redirect_of_a_failure_does_not_make_it_a_success() {
    let excuse = || around(async |nav, next| next.run(nav).await.or(Ok(Redirect::to("/later"))));
    for (form, ending, cookies) in [("", "0 Undone", 0), ("failures=1", "0 Failed", 1)] {
        for is_one_stack in [false, true] {
            let (trace, transaction) = (Trace::default(), transaction(&Trace::default(), 1));
            let route = html("").action(counting(&trace));
            let route = match is_one_stack {
                true => {
                    route.action_layer(ServiceBuilder::new().layer(excuse()).layer(transaction))
                }
                false => route.action_layer(excuse()).action_layer(transaction),
            };
            let reply = post(&service(Router::builder().route("/", route)), "/", form).await;
            assert_eq!(
                (reply.header("location"), reply.header("set-cookie").len()),
                (vec!["/later"], cookies)
            );
            assert_eq!(trace.take(), [ending]);
        }
    }
}

#[tokio::test]
async fn an_action_that_calls_a_repeatable_one_is_not_repeatable_for_that() {
    let trace = Trace::default();
    let save = action_fn(counting(&trace)).repeatable();
    let route = html("")
        .layer(RetryLayer::new(Retries(2)))
        .action(async move |nav, ()| nav.call(save).await);
    assert_eq!(
        post(
            &service(Router::builder().route("/", route)),
            "/",
            "failures=1"
        )
        .await
        .status,
        502
    );
    assert_eq!(trace.take(), ["0 Failed"]);
}
