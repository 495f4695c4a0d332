//! The app under test, all of whose steps and traversals wait for the test.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};

use tower_nav::navigator::{Change, Entry, History, MemoryHistory, Screen};
use tower_nav::{
    BoxError, Cancel, Cause, Invalid, Layout, Location, NavigationError, NavigationRequest, Page,
    Redirect, Route, Router, Scope, StatusCode, Submission,
};

use crate::rig::{Client, Gate, Log};

pub(super) const URLS: [&str; 8] = [
    "/",
    "/?q",
    "/shop/a",
    "/shop/b",
    "/u/1/a",
    "/u/2/a",
    "/u/1/posts/a",
    "/u/2/posts/a",
];

pub(super) fn scopes_of(url: &str) -> Vec<String> {
    let inner = match url.split('/').collect::<Vec<_>>()[1..] {
        ["shop", _] => vec!["shop".to_owned()],
        ["u", id, _] => vec![format!("user{id}")],
        ["u", id, "posts", _] => vec![format!("user{id}"), "posts".to_owned()],
        _ => Vec::new(),
    };
    [vec!["root".to_owned()], inner].concat()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Pass,
    Redirect(&'static str),
    Cancel,
    ErrorPage,
    Fail,
}

/// How an action ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reply {
    Success(Option<&'static str>),
    Invalid,
    /// With no redirect and no pass.
    Error(Verdict),
}

impl Verdict {
    fn into_result(self) -> Result<(), BoxError> {
        match self {
            Self::Pass => Ok(()),
            Self::Redirect(to) => Err(Redirect::to(to).into()),
            Self::Cancel => Err(Cancel.into()),
            Self::ErrorPage => Err(NavigationError::new(StatusCode::FORBIDDEN).into()),
            Self::Fail => Err("there is no view for this".into()),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Asker {
    Navigator,
    Visitor,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct State {
    pub(super) label: String,
    pub(super) by_preload: bool,
}

#[derive(Clone)]
pub(super) struct World {
    pub(super) guard: Gate<bool>,
    /// Each route's filter, which decides how the navigation goes.
    pub(super) filter: Gate<Verdict>,
    /// The actions, each with the number of its navigation.
    pub(super) actions: Gate<Reply>,
    /// Fetches and states, which only take their time.
    pub(super) delays: Gate,
    pub(super) traversals: Arc<Mutex<VecDeque<(i64, Asker)>>>,
    /// What is shown, and when a refresh or an action begins.
    pub(super) screen: Log,
    open: Arc<Mutex<Vec<State>>>,
    serial: Arc<AtomicU64>,
    unfinished: Arc<AtomicI64>,
}

impl World {
    pub(super) fn new() -> Self {
        let (traversals, screen, open, serial, unfinished) = Default::default();
        Self {
            guard: Gate::new(),
            filter: Gate::new(),
            actions: Gate::new(),
            delays: Gate::new(),
            traversals,
            screen,
            open,
            serial,
            unfinished,
        }
    }

    pub(super) fn open_states(&self) -> Vec<State> {
        self.open.lock().unwrap().clone()
    }

    pub(super) fn unfinished(&self) -> i64 {
        self.unfinished.load(SeqCst)
    }

    pub(super) fn start(&self, router: Router<String>) -> Client {
        let memory = MemoryHistory::default();
        let (started, completed, guard) = (
            self.unfinished.clone(),
            self.unfinished.clone(),
            self.guard.clone(),
        );
        let client = Client::on(memory.clone(), router, |builder| {
            builder
                .history(Slow(memory, self.clone()))
                .screen(self.clone())
                .on_start(move |_| _ = started.fetch_add(1000, SeqCst))
                .on_complete(move |_| _ = completed.fetch_sub(1000, SeqCst))
        });
        client
            .navigator
            .add_leave_guard(async move |_, to| guard.wait(to.unwrap()).await)
            .detach();
        client
    }

    pub(super) fn router(&self) -> Router<String> {
        let user = self
            .scope::<1>("user")
            .route("/a", self.route())
            .nest("/posts", self.scope::<2>("posts").route("/a", self.route()));
        let root = self
            .scope::<0>("root")
            .route("/", self.route())
            .nest(
                "/shop",
                self.scope::<1>("shop").route("/:item", self.route()),
            )
            .nest("/u/:id", user);
        let (unfinished, screen) = (self.unfinished.clone(), self.screen.clone());
        Router::builder()
            .before(async move |nav| {
                if matches!(nav.cause(), Cause::Refresh | Cause::Load) {
                    screen.push("refreshing");
                }
                unfinished.fetch_add(1, SeqCst);
                nav.on_finish(move |_| _ = unfinished.fetch_sub(1, SeqCst));
                Ok(())
            })
            .nest("", root)
            .error_view(StatusCode::FORBIDDEN, |_, _| "error".to_owned())
            .build()
            .unwrap()
    }

    fn scope<const DEPTH: usize>(&self, name: &'static str) -> Scope<String> {
        #[derive(Clone)]
        struct At<const DEPTH: usize>(State);

        let (world, open, delays) = (self.clone(), self.open.clone(), self.delays.clone());
        let layout = Layout::fetch(async move |_| {
            delays.wait("layout").await;
            Ok(())
        });
        Scope::new()
            .state_with_close(
                async move |nav| {
                    world.delays.clone().wait("state").await;
                    let id = nav
                        .params()
                        .get("id")
                        .filter(|_| name == "user")
                        .unwrap_or("");
                    let label = format!("{name}{id}#{}", world.serial.fetch_add(1, SeqCst));
                    let state = State {
                        label,
                        by_preload: nav.cause() == Cause::Preload,
                    };
                    world.open.lock().unwrap().push(state.clone());
                    Ok(At::<DEPTH>(state))
                },
                move |state| {
                    let mut open = open.lock().unwrap();
                    // Closing twice leaves a mark, since a panic here would be contained.
                    match open.iter().position(|it| *it == state.0) {
                        Some(index) => drop(open.remove(index)),
                        None => open.push(State {
                            label: "closed twice".into(),
                            by_preload: false,
                        }),
                    }
                },
            )
            .layout(layout.show(|frame, content| {
                Ok(format!(
                    "{} {content}",
                    frame.request().get::<At<DEPTH>>()?.0.label
                ))
            }))
    }

    fn route(&self) -> Route<String> {
        let (filter, world) = (self.filter.clone(), self.clone());
        self.delays
            .route()
            .before(async move |nav: NavigationRequest| {
                if nav.cause() == Cause::Preload {
                    return Ok(());
                }
                filter.wait(nav.location().clone()).await.into_result()
            })
            .action(async move |_, form: Submission| {
                let number = form.value("number").unwrap();
                world.unfinished.fetch_add(1_000_000, SeqCst);
                world.screen.push(format!("action {number}"));
                let reply = world.actions.wait(number).await;
                world.unfinished.fetch_sub(1_000_000, SeqCst);
                match reply {
                    Reply::Success(to) => Ok(to.map(Redirect::to)),
                    Reply::Invalid => Err(Invalid::default().into()),
                    Reply::Error(verdict) => verdict.into_result().map(|()| None),
                }
            })
    }
}

impl Screen<String> for World {
    fn show(&mut self, page: &Page<String>, _: &Location, change: Change) {
        self.screen.push(if matches!(change, Change::Page(_)) {
            page.view()
        } else {
            "same page"
        });
    }

    fn failed(&mut self, _: &NavigationError) {
        self.screen.push("failed");
    }
}

/// A memory history whose traversals wait in the world's queue.
struct Slow(MemoryHistory, World);

impl History for Slow {
    fn current(&self) -> Entry {
        self.0.current()
    }

    fn push(&mut self, location: &Location) -> Result<(), BoxError> {
        self.0.push(location)
    }

    fn replace(&mut self, location: &Location) -> Result<(), BoxError> {
        self.0.replace(location)
    }

    fn go(&mut self, delta: i64) {
        self.1
            .traversals
            .lock()
            .unwrap()
            .push_back((delta, Asker::Navigator));
    }

    fn poll_traversal(&mut self, cx: &mut Context<'_>) -> Poll<Entry> {
        self.0.poll_traversal(cx)
    }

    fn leave(&mut self, url: &str, replace: bool) {
        self.0.leave(url, replace);
    }
}
