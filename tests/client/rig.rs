//! What the tests share: a client that is driven by hand, a log, and gates that hold steps back.

use std::pin::Pin;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Context, Wake, Waker};
use std::time::Duration;

use futures_util::FutureExt;
use tokio::sync::oneshot;
use tower_nav::navigator::{
    Completion, Driver, History, MemoryHistory, MemoryStore, Navigation, NavigatorBuilder, Store,
};
use tower_nav::{BoxError, Navigator, Route, Router, RouterBuilder};
use tracing::subscriber::DefaultGuard;

pub(crate) struct Client {
    pub(crate) navigator: Navigator<String>,
    pub(crate) history: MemoryHistory,
    driver: Option<Driver<String>>,
    woken: Arc<Woken>,
    _quiet: DefaultGuard,
}

struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::SeqCst);
    }
}

impl Client {
    pub(crate) fn start(router: RouterBuilder<String>) -> Self {
        Self::start_at("/", router, |builder| builder)
    }

    pub(crate) fn start_at(
        url: &str,
        router: RouterBuilder<String>,
        configure: impl FnOnce(NavigatorBuilder<String>) -> NavigatorBuilder<String>,
    ) -> Self {
        Self::on(
            MemoryHistory::new(url.parse().unwrap()),
            router.build().unwrap(),
            configure,
        )
    }

    pub(crate) fn on(
        history: MemoryHistory,
        router: Router<String>,
        configure: impl FnOnce(NavigatorBuilder<String>) -> NavigatorBuilder<String>,
    ) -> Self {
        let (navigator, driver) =
            configure(Navigator::builder(router).history(history.clone())).build();
        let woken = Arc::new(Woken(AtomicBool::new(true)));
        let quiet = tracing::subscriber::set_default(tracing_subscriber::registry());
        let mut client = Self {
            navigator,
            history,
            driver: Some(driver),
            woken,
            _quiet: quiet,
        };
        client.settle();
        client
    }

    /// Polls only when woken, so that a lost wake-up fails a test.
    pub(crate) fn settle(&mut self) {
        let waker = Waker::from(self.woken.clone());
        while self.woken.0.swap(false, Ordering::SeqCst) {
            let Some(driver) = &mut self.driver else {
                return;
            };
            if Pin::new(driver)
                .poll(&mut Context::from_waker(&waker))
                .is_ready()
            {
                self.driver = None;
            }
        }
    }

    pub(crate) fn is_running(&self) -> bool {
        self.driver.is_some()
    }

    /// The kind of a navigation's completion, or `Pending`.
    pub(crate) fn kind(&mut self, navigation: &mut Navigation) -> &'static str {
        self.settle();
        navigation.now_or_never().as_ref().map_or("Pending", kind)
    }

    pub(crate) fn run(
        &mut self,
        ask: impl FnOnce(&Navigator<String>) -> Navigation,
    ) -> &'static str {
        let mut navigation = ask(&self.navigator);
        self.kind(&mut navigation)
    }

    pub(crate) fn push(&mut self, url: &str) -> &'static str {
        self.run(|navigator| navigator.push(url))
    }

    pub(crate) fn visit(&mut self, urls: &[&str]) {
        for url in urls {
            self.push(url);
        }
    }

    pub(crate) fn traverse(&mut self, delta: i64) {
        self.history.traverse(delta);
        self.settle();
    }

    pub(crate) fn view(&mut self) -> String {
        self.settle();
        self.navigator
            .state()
            .page()
            .map(|page| page.view().clone())
            .unwrap_or_default()
    }

    /// The entries, with the current one in brackets.
    pub(crate) fn stack(&mut self) -> String {
        self.settle();
        let index = self.history.current().index();
        let entries = (0..).zip(self.history.entries());
        let entries = entries.map(|(n, url)| {
            if n == index {
                format!("[{url}]")
            } else {
                url.to_string()
            }
        });
        entries.collect::<Vec<_>>().join(" ")
    }
}

pub(crate) fn kind(completion: &Completion) -> &'static str {
    match completion {
        Completion::Shown => "Shown",
        Completion::Redirected(_) => "Redirected",
        Completion::Blocked => "Blocked",
        Completion::Cancelled => "Cancelled",
        Completion::Superseded => "Superseded",
        Completion::Failed(_) => "Failed",
        other => panic!("unknown completion {other:?}"),
    }
}

/// A route that shows its own URL.
pub(crate) fn echo() -> Route<String> {
    Route::show(|nav| nav.location().to_string())
}

/// A router with `/` and `/:page`, which show their URLs.
pub(crate) fn site() -> RouterBuilder<String> {
    Router::builder().route("/", echo()).route("/:page", echo())
}

#[derive(Clone, Default)]
pub(crate) struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub(crate) fn push(&self, line: impl Into<String>) {
        self.0.lock().unwrap().push(line.into());
    }

    pub(crate) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// Calls `build` with a clone, for a closure to keep.
    pub(crate) fn with<T>(&self, build: impl FnOnce(Self) -> T) -> T {
        build(self.clone())
    }
}

/// Holds each step that waits at it, until the test lets it through with a `T`.
pub(crate) struct Gate<T = ()>(Arc<Mutex<Vec<Waiter<T>>>>);

type Waiter<T> = (String, oneshot::Sender<T>);

impl<T> Gate<T> {
    pub(crate) fn new() -> Self {
        Self(Arc::default())
    }

    pub(crate) async fn wait(self, label: impl ToString + Send) -> T {
        let (sender, receiver) = oneshot::channel();
        self.0.lock().unwrap().push((label.to_string(), sender));
        receiver
            .await
            .expect("the gate is kept as long as the client")
    }

    /// The steps that wait and have not been dropped.
    pub(crate) fn waiting(&self) -> Vec<String> {
        let mut waiters = self.0.lock().unwrap();
        waiters.retain(|(_, sender)| !sender.is_closed());
        waiters.iter().map(|(label, _)| label.clone()).collect()
    }

    pub(crate) fn release(&self, index: usize, value: T) {
        assert!(index < self.waiting().len(), "no step waits there");
        let (_, sender) = self.0.lock().unwrap().remove(index);
        assert!(sender.send(value).is_ok());
    }
}

impl Gate {
    pub(crate) fn open(&self) {
        self.release(0, ());
    }

    /// A route that shows its URL once its fetch is let through.
    pub(crate) fn route(&self) -> Route<String> {
        let gate = self.clone();
        Route::fetch(async move |nav| {
            gate.wait(nav.location().clone()).await;
            Ok(nav.location().to_string())
        })
        .show(|_, url| url)
    }
}

impl<T> Clone for Gate<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A store with a clock to set, which can be made to refuse writes.
#[derive(Clone, Default)]
pub(crate) struct TestStore {
    pub(crate) memory: MemoryStore,
    pub(crate) seconds: Arc<AtomicU64>,
    pub(crate) is_full: Arc<AtomicBool>,
}

impl Store for TestStore {
    fn get(&self, key: &str) -> Option<String> {
        self.memory.get(key)
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), BoxError> {
        if self.is_full.load(Ordering::SeqCst) {
            Err("full".into())
        } else {
            self.memory.set(key, value)
        }
    }

    fn remove(&mut self, key: &str) {
        self.memory.remove(key);
    }

    fn keys(&self) -> Vec<String> {
        self.memory.keys()
    }

    fn now(&self) -> Duration {
        Duration::from_secs(self.seconds.load(Ordering::SeqCst))
    }
}

pub(crate) const NONE: [&str; 0] = [];
