//! One scenario on a history in memory and on each of the browser's, compared after every step.

use std::sync::Arc;

use tower_nav::navigator::{History, MemoryHistory};
use tower_nav::{Location, Navigator};

use crate::fixture::{App, Mode, in_modes};

#[derive(Clone, Copy, Debug)]
enum Step {
    Push(&'static str),
    Replace(&'static str),
    PushUrl(&'static str),
    Go(i64),
    Refresh,
}

use Step::{Go, Push, PushUrl, Refresh, Replace};

const SCENARIO: &[Step] = &[
    Push("/books/1"),
    Push("/books/1"),
    Push("2?tab=a b"),
    Push("#end"),
    Go(-1),
    Replace("/search?q=ä"),
    Go(1),
    Go(1),
    Go(-3),
    Push("/moved"),
    PushUrl("/books/4"),
    Refresh,
    Go(-1),
    Replace("/moved"),
    Push("/books/5/"),
    Go(-2),
    Go(2),
];

in_modes! {
    [path: Path, base: Base, hash: Hash]

    fn a_browser_history_behaves_like_one_in_memory(mode) {
        let app = App::open(mode, "/");
        let history = MemoryHistory::new(Location::parse(&[mode.base(), "/"].concat()).unwrap());
        let router = browser_test_app::router(mode.base(), Arc::new(|_, _| String::new()));
        let (navigator, driver) = Navigator::builder(router).history(history.clone()).build();
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        runtime.spawn(driver);
        runtime.block_on(navigator.refresh());

        for &step in SCENARIO {
            let (script, navigation) = match step {
                Push(url) => (format!("app.push('{url}')"), navigator.push(url)),
                Replace(url) => (format!("app.replace('{url}')"), navigator.replace(url)),
                PushUrl(url) => (format!("app.push_url('{url}')"), navigator.push_url(url)),
                Go(delta) => (format!("app.go({delta})"), navigator.go(delta)),
                Refresh => ("app.refresh()".into(), navigator.refresh()),
            };
            let completion = format!("{:?}", runtime.block_on(navigation));
            assert_eq!(app.eval(&script), completion.split('(').next().unwrap(), "{step:?}");

            let entries = history.entries();
            let paths: Vec<_> = entries.iter().map(|it| &it.as_str()[mode.base().len()..]).collect();
            let index = usize::try_from(history.current().index()).unwrap();
            app.has_history(&paths, index);
            app.shows(navigator.state().page().unwrap().title().unwrap(), paths[index]);
        }
    }
}
